import { FLAG_C, FLAG_V, LR, PC, SP } from '../register-file';
import {
  name,
  names,
  noteStackDepth,
  read,
  REFILL,
  setResultFlags,
  wideSuffix,
  write,
  type Instruction,
  type InstructionPosition,
} from './instruction';
import type { Arithmetic, Operations, Value } from './operations';
import { immediate, type Operand } from './shifter';

export interface AluOperation {
  readonly mnemonic: string;
  /** It takes its carry from the shifter and leaves V alone. */
  readonly logical: boolean;
  /** Whether a 16-bit form exists. */
  readonly narrow: boolean;
  /** With `setFlags`, an arithmetic operation sets C and V. */
  readonly apply: (m: Operations, a: Value, b: Value, setFlags: boolean) => Value;
}

function add(m: Operations, a: Value, b: Value, setFlags: boolean): Value {
  const sum = m.add(a, b);
  if (setFlags) {
    m.set(FLAG_C, m.ltUnsigned(sum, b));
    m.set(FLAG_V, m.and(m.xor(a, sum), m.xor(b, sum)));
  }
  return sum;
}

function addWithCarry(m: Operations, a: Value, b: Value, setFlags: boolean): Value {
  const sum = m.add(m.add(a, b), m.get(FLAG_C));
  if (setFlags) {
    m.set(FLAG_C, m.shr(m.or(m.and(a, b), m.and(m.or(a, b), not(m, sum))), 31));
    m.set(FLAG_V, m.and(m.xor(a, sum), m.xor(b, sum)));
  }
  return sum;
}

function subtract(m: Operations, a: Value, b: Value, setFlags: boolean): Value {
  if (setFlags) {
    m.set(FLAG_C, carryOfDifference(m, a, b));
    m.set(FLAG_V, overflowOfDifference(m, a, b));
  }
  return m.sub(a, b);
}

export function carryOfDifference(m: Arithmetic, a: Value, b: Value): Value {
  return m.geUnsigned(a, b);
}

export function overflowOfDifference(m: Arithmetic, a: Value, b: Value): Value {
  return m.and(m.xor(a, b), m.xor(a, m.sub(a, b)));
}

const not = (m: Operations, value: Value): Value => m.xor(value, -1);

function operation(mnemonic: string, logical: boolean, apply: AluOperation['apply'], narrow = true): AluOperation {
  return { mnemonic, logical, narrow, apply };
}

export const AND = operation('and', true, (m, a, b) => m.and(a, b));
export const BIC = operation('bic', true, (m, a, b) => m.and(a, not(m, b)));
export const ORR = operation('orr', true, (m, a, b) => m.or(a, b));
export const ORN = operation('orn', true, (m, a, b) => m.or(a, not(m, b)), false);
export const EOR = operation('eor', true, (m, a, b) => m.xor(a, b));
export const MOV = operation('mov', true, (_m, _a, b) => b);
export const MVN = operation('mvn', true, (m, _a, b) => not(m, b));
export const MUL = operation('mul', true, (m, a, b) => m.mul(a, b));
export const ADD = operation('add', false, add);
export const ADC = operation('adc', false, addWithCarry);
export const SUB = operation('sub', false, subtract);
export const SBC = operation('sbc', false, (m, a, b, setFlags) => addWithCarry(m, a, not(m, b), setFlags));
export const RSB = operation('rsb', false, (m, a, b, setFlags) => subtract(m, b, a, setFlags), false);
export const TST = { ...AND, mnemonic: 'tst' };
export const TEQ = { ...EOR, mnemonic: 'teq', narrow: false };
export const CMN = { ...ADD, mnemonic: 'cmn' };
export const CMP = { ...SUB, mnemonic: 'cmp' };

export interface DataProcessing {
  /** Left out by a comparison. */
  readonly d?: number;
  /** Left out by a move. */
  readonly n?: number;
  readonly operand: Operand;
  readonly setFlags: boolean;
  /** Where the usual spelling is not the operation's, as `lsl` for a `mov` with a shift. */
  readonly mnemonic?: string;
  readonly suffix?: string;
  readonly operands?: () => string;
}

export function dataProcessing(at: InstructionPosition, alu: AluOperation, form: DataProcessing): Instruction {
  const { d, n, operand, setFlags } = form;
  const setCarry = setFlags && alu.logical;
  // To add a constant sets the same flags as to subtract its negative, if that is another number.
  const { constant = 0 } = operand;
  const negative = setFlags && alu.apply === add && constant << 1 !== 0 ? -constant : 0;
  const apply = negative === 0 ? alu.apply : subtract;
  const compares = setFlags && apply === subtract;
  const growsStack = d === SP && alu === SUB;
  const keepsStackAligned = d === SP && n === SP && (alu === ADD || alu === SUB) && (operand.constant ?? 1) % 4 === 0;
  return {
    mnemonic: (form.mnemonic ?? alu.mnemonic) + (setFlags && d !== undefined ? 's' : ''),
    suffix: form.suffix ?? (alu.narrow ? wideSuffix(at) : ''),
    operands:
      form.operands ?? (() => [...[d, n].flatMap((r) => (r === undefined ? [] : name(r))), operand.text()].join(', ')),
    cycles: d === PC ? 1 + REFILL.register : 1,
    flow: d === PC && n === undefined && operand.text() === name(LR) ? 'return' : undefined,
    execute(m) {
      const a = n === undefined ? 0 : read(m, at, n);
      const b = negative || operand.value(m, setCarry);
      if (growsStack) noteStackDepth(m, m.sub(a, b));
      const result = apply(m, a, b, setFlags);
      if (setFlags) setResultFlags(m, result);
      if (compares) m.compared(a, b);
      if (keepsStackAligned) m.set(SP, result);
      else if (d !== undefined) write(m, d, result);
    },
  };
}

/** ADR: an address near the instruction. */
export function addressOf(at: InstructionPosition, d: number, offset: number, mnemonic: string): Instruction {
  const target = (at.pc & ~3) + offset;
  const operands = (): string => `${names(d, PC)}, #${Math.abs(offset)}`;
  return {
    ...dataProcessing(at, MOV, { d, operand: immediate(target), setFlags: false, mnemonic, suffix: '', operands }),
    target,
  };
}
