import { FLAG_C } from '../register-file';
import { name, read, type InstructionPosition } from './instruction';
import type { Operations, Value } from './operations';

export const Shift = { LSL: 0, LSR: 1, ASR: 2, ROR: 3 } as const;
export const SHIFT_NAMES: readonly string[] = ['lsl', 'lsr', 'asr', 'ror'];

/** The second operand of a data-processing instruction. */
export interface Operand {
  readonly text: () => string;
  /** With `setCarry`, the shifter's carry goes to the C flag. */
  readonly value: (m: Operations, setCarry: boolean) => Value;
  readonly constant?: number;
}

export function immediate(constant: number): Operand {
  return { text: () => `#${constant >>> 0}`, value: () => constant, constant };
}

/** The 12-bit "modified immediate": a byte that is repeated or rotated. */
export function modifiedImmediate(encoded: number): Operand {
  const byte = encoded & 0xff;
  if (encoded < 0x400) return immediate(Math.imul(byte, [1, 0x00010001, 0x01000100, 0x01010101][encoded >> 8]));
  const constant = (byte | 0x80) << (32 - (encoded >> 7));
  return {
    ...immediate(constant),
    value(m, setCarry) {
      if (setCarry) m.set(FLAG_C, constant >>> 31);
      return constant;
    },
  };
}

export function register(at: InstructionPosition, rm: number): Operand {
  return { text: () => name(rm), value: (m) => read(m, at, rm) };
}

/** As encoded, a count of 0 means no shift for LSL, 32 for LSR and ASR, and RRX for ROR. */
export function shiftedRegister(at: InstructionPosition, rm: number, type: number, encodedCount: number): Operand {
  if (encodedCount === 0 && type === Shift.LSL) return register(at, rm);
  if (encodedCount === 0 && type === Shift.ROR) return rotatedThroughCarry(at, rm);
  const count = encodedCount || 32;
  return {
    text: () => `${name(rm)}, ${SHIFT_NAMES[type]} #${count}`,
    value(m, setCarry) {
      const value = read(m, at, rm);
      if (setCarry) m.set(FLAG_C, m.and(m.shr(value, type === Shift.LSL ? 32 - count : count - 1), 1));
      if (type === Shift.LSL) return m.shl(value, count);
      if (type === Shift.LSR) return count === 32 ? 0 : m.shr(value, count);
      return type === Shift.ASR ? m.sar(value, Math.min(count, 31)) : m.ror(value, count);
    },
  };
}

function rotatedThroughCarry(at: InstructionPosition, rm: number): Operand {
  return {
    text: () => `${name(rm)}, rrx`,
    value(m, setCarry) {
      const value = read(m, at, rm);
      const result = m.or(m.shr(value, 1), m.shl(m.get(FLAG_C), 31));
      if (setCarry) m.set(FLAG_C, m.and(value, 1));
      return result;
    },
  };
}

/** `rn` shifted by the low byte of `rm`. */
export function shiftedByRegister(at: InstructionPosition, rn: number, type: number, rm: number): Operand {
  const shift = (m: Operations, value: Value, count: Value): Value => {
    if (type === Shift.ROR) return m.ror(value, count);
    const inRange = m.ltUnsigned(count, 32);
    if (type === Shift.ASR) return m.sar(value, m.select(inRange, count, 31));
    return m.select(inRange, type === Shift.LSL ? m.shl(value, count) : m.shr(value, count), 0);
  };
  return {
    text: () => `${name(rn)}, ${name(rm)}`,
    value(m, setCarry) {
      const value = read(m, at, rn);
      const count = m.and(read(m, at, rm), 0xff);
      if (setCarry) {
        // The carry is the bit that the last step moves out.
        const before = shift(m, value, m.sub(count, 1));
        m.set(FLAG_C, m.select(count, type === Shift.LSL ? m.shr(before, 31) : m.and(before, 1), m.get(FLAG_C)));
      }
      return shift(m, value, count);
    },
  };
}
