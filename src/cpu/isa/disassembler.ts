import { advanceIt, CONDITION_NAMES } from './conditions';
import { decode, instructionSize } from './decoder';
import type { Instruction } from './instruction';

export interface Disassembled extends Pick<Instruction, 'flow' | 'jump' | 'target' | 'bkpt'> {
  readonly address: number;
  readonly size: 2 | 4;
  /** With its condition and width: `addeq.w`. */
  readonly mnemonic: string;
  readonly operands: string;
  /** Pass this when disassembling the instruction that follows. */
  readonly nextItState: number;
}

export function disassemble(address: number, first: number, second: number, itState = 0): Disassembled {
  const instruction = decode(address, first, second, itState !== 0);
  const condition = itState === 0 || instruction.unconditional ? '' : CONDITION_NAMES[itState >> 4];
  return {
    address,
    size: instructionSize(first),
    mnemonic: instruction.mnemonic + condition + (instruction.suffix ?? ''),
    operands: instruction.operands(),
    flow: instruction.flow,
    jump: instruction.jump && (itState === 0 ? instruction.jump : 'conditional'),
    target: instruction.target,
    bkpt: instruction.bkpt,
    nextItState: instruction.startsIt ?? advanceIt(itState),
  };
}
