import { LOWEST_EXC_RETURN } from '../exceptions/frame';
import { LR } from '../register-file';
import { CONDITION_NAMES } from './conditions';
import { addressText, name, read, REFILL, wideSuffix, type Instruction, type InstructionPosition } from './instruction';
import type { Addressing } from './load-store';
import { AccessMode, type CoreAction, type Operations, type Value } from './operations';

const callReturnCode: CoreAction = (core, target) => core.callReturnCode(target);
const returnAddress = (at: InstructionPosition): number => (at.address + at.size) | 1;

export function branch(at: InstructionPosition, offset: number, links = false): Instruction {
  const target = (at.pc + offset) | 0;
  return {
    mnemonic: links ? 'bl' : 'b',
    suffix: links ? '' : wideSuffix(at),
    operands: () => addressText(target),
    cycles: 1 + REFILL.direct,
    flow: links ? 'call' : undefined,
    jump: links ? undefined : 'always',
    target,
    execute(m) {
      if (links) m.set(LR, returnAddress(at));
      m.branch(target);
    },
  };
}

function branchWhen(target: number, test: (m: Operations) => Value): Omit<Instruction, 'mnemonic' | 'operands'> {
  const take = (m: Operations): void => {
    m.charge(REFILL.direct, REFILL.direct);
    m.branch(target);
  };
  return { cycles: 1, extraCycles: REFILL.direct, jump: 'conditional', target, execute: (m) => m.when(test(m), take) };
}

export function branchIf(at: InstructionPosition, condition: number, offset: number): Instruction {
  const target = (at.pc + offset) | 0;
  return {
    mnemonic: `b${CONDITION_NAMES[condition]}`,
    suffix: wideSuffix(at),
    operands: () => addressText(target),
    ...branchWhen(target, (m) => m.condition(condition)),
  };
}

export function compareAndBranch(at: InstructionPosition, ifZero: boolean, n: number, offset: number): Instruction {
  const target = at.pc + offset;
  return {
    mnemonic: ifZero ? 'cbz' : 'cbnz',
    operands: () => `${name(n)}, ${addressText(target)}`,
    ...branchWhen(target, (m) => (ifZero ? m.eq(m.get(n), 0) : m.ne(m.get(n), 0))),
  };
}

export function branchToRegister(at: InstructionPosition, rm: number, links: boolean): Instruction {
  return {
    mnemonic: links ? 'blx' : 'bx',
    operands: () => name(rm),
    cycles: 1 + REFILL.register,
    flow: links ? 'call' : rm === LR ? 'return' : undefined,
    execute(m) {
      const target = read(m, at, rm);
      if (links) {
        m.rarely(m.geUnsigned(target, LOWEST_EXC_RETURN), callReturnCode, target);
        m.set(LR, returnAddress(at));
      }
      m.branchExchange(target);
    },
  };
}

export function tableBranch(at: InstructionPosition, size: 1 | 2, entry: Addressing): Instruction {
  return {
    mnemonic: size === 1 ? 'tbb' : 'tbh',
    operands: entry.text,
    // Two to load the entry, and one to add it.
    cycles: 3 + REFILL.loaded,
    execute: (m) => m.branch(m.add(m.shl(m.load(entry.address(m), size, false, AccessMode.Normal), 1), at.pc)),
  };
}

export function ifThen(condition: number, mask: number): Instruction {
  let slots = '';
  for (let rest = mask; (rest & 7) !== 0; rest = (rest << 1) & 15) slots += rest >> 3 === (condition & 1) ? 't' : 'e';
  return {
    mnemonic: `it${slots}`,
    operands: () => CONDITION_NAMES[condition],
    cycles: 1,
    startsIt: (condition << 4) | mask,
    execute: () => undefined,
  };
}
