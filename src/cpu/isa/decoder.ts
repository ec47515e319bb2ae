import { fieldsOf, type Encoding } from './encoding';
import type { Instruction, InstructionPosition } from './instruction';
import { faulting } from './system';
import { THUMB16 } from './thumb16';
import { THUMB32 } from './thumb32';

/** The size of the instruction that starts with this halfword. */
export function instructionSize(first: number): 2 | 4 {
  return first >= 0xe800 ? 4 : 2;
}

/** `bits` has the first halfword of a 32-bit instruction on top. */
export function findEncoding(bits: number, size: 2 | 4): Encoding | undefined {
  return (size === 4 ? THUMB32 : THUMB16).find(({ mask, match }) => (bits & mask) === match);
}

/** `second` is looked at only if the instruction has 32 bits. Bits that are no instruction decode to one that faults. */
export function decode(address: number, first: number, second: number, inItBlock: boolean): Instruction {
  const size = instructionSize(first);
  const bits = size === 4 ? (first << 16) | second : first;
  const at: InstructionPosition = { address, size, pc: (address + 4) | 0, inItBlock };
  const found = findEncoding(bits, size);
  return (
    found?.build(fieldsOf(found, bits), at) ??
    faulting('undefined', `0x${(bits >>> 0).toString(16).padStart(size * 2, '0')}`, 'UNDEF')
  );
}

/** Only a branch, a call, a literal or a named PC ties an instruction to the place where it was decoded. */
export function dependsOnAddress({ target, flow, mnemonic, operands }: Instruction): boolean {
  return target !== undefined || flow === 'call' || mnemonic.startsWith('tb') || operands().includes('pc');
}
