import { FLAG_Q } from '../register-file';
import type { Fields } from './encoding';
import { name, names, read, wideSuffix, write, type Instruction, type InstructionPosition } from './instruction';
import type { Operations, Value } from './operations';
import type { Operand } from './shifter';

type Transform = (m: Operations, value: Value) => Value;

/** Swaps the groups of bits under `mask` with their neighbours `distance` above. */
const swapGroups = (m: Operations, value: Value, mask: number, distance: number): Value =>
  m.or(m.and(m.shr(value, distance), mask), m.shl(m.and(value, mask), distance));

const swapInHalves: Transform = (m, value) => swapGroups(m, value, 0x00ff00ff, 8);
const reverseBytes: Transform = (m, value) => m.ror(swapInHalves(m, value), 16);

export const TRANSFORMS = {
  sxth: (m, value) => m.sar(m.shl(value, 16), 16),
  sxtb: (m, value) => m.sar(m.shl(value, 24), 24),
  uxth: (m, value) => m.and(value, 0xffff),
  uxtb: (m, value) => m.and(value, 0xff),
  rev: reverseBytes,
  rev16: swapInHalves,
  revsh: (m, value) => m.sar(reverseBytes(m, value), 16),
  rbit: (m, value) =>
    reverseBytes(m, swapGroups(m, swapGroups(m, swapGroups(m, value, 0x55555555, 1), 0x33333333, 2), 0x0f0f0f0f, 4)),
  clz: (m, value) => m.clz(value),
} satisfies Record<string, Transform>;

export function transform(at: InstructionPosition, mnemonic: keyof typeof TRANSFORMS, f: Fields): Instruction {
  const { d, m: rm } = f;
  const rotation = 8 * f.i;
  const apply: Transform = TRANSFORMS[mnemonic];
  return {
    mnemonic,
    suffix: mnemonic === 'rbit' || mnemonic === 'clz' ? '' : wideSuffix(at),
    operands: () => names(d, rm) + (rotation ? `, ror #${rotation}` : ''),
    cycles: 1,
    execute: (m) => write(m, d, apply(m, m.ror(read(m, at, rm), rotation))),
  };
}

export function moveTop(at: InstructionPosition, d: number, half: number): Instruction {
  return {
    mnemonic: 'movt',
    operands: () => `${name(d)}, #${half}`,
    cycles: 1,
    execute: (m) => write(m, d, m.or(m.and(read(m, at, d), 0xffff), half << 16)),
  };
}

export function extractField(at: InstructionPosition, signed: boolean, f: Fields): Instruction | undefined {
  const { d, n, i: lsb } = f;
  const width = f.w + 1;
  if (lsb + width > 32) return undefined;
  return {
    mnemonic: signed ? 'sbfx' : 'ubfx',
    operands: () => `${names(d, n)}, #${lsb}, #${width}`,
    cycles: 1,
    execute(m) {
      const atTop = m.shl(read(m, at, n), 32 - lsb - width);
      write(m, d, signed ? m.sar(atTop, 32 - width) : m.shr(atTop, 32 - width));
    },
  };
}

/** BFI, or without `n` BFC. */
export function insertField(at: InstructionPosition, f: Fields, n?: number): Instruction | undefined {
  const { d, i: lsb, w: msb } = f;
  if (msb < lsb) return undefined;
  const width = msb - lsb + 1;
  const mask = (-1 >>> (32 - width)) << lsb;
  return {
    mnemonic: n === undefined ? 'bfc' : 'bfi',
    operands: () => `${n === undefined ? name(d) : names(d, n)}, #${lsb}, #${width}`,
    cycles: 1,
    execute(m) {
      const field = n === undefined ? 0 : m.and(m.shl(read(m, at, n), lsb), mask);
      write(m, d, m.or(m.and(read(m, at, d), ~mask), field));
    },
  };
}

export function saturate(signed: boolean, d: number, width: number, operand: Operand): Instruction {
  const highest = 2 ** (signed ? width - 1 : width) - 1;
  const lowest = signed ? ~highest : 0;
  return {
    mnemonic: signed ? 'ssat' : 'usat',
    operands: () => `${name(d)}, #${width}, ${operand.text()}`,
    cycles: 1,
    execute(m) {
      const value = operand.value(m, false);
      const result = m.select(m.ltSigned(value, lowest), lowest, m.select(m.ltSigned(highest, value), highest, value));
      m.set(FLAG_Q, m.or(m.get(FLAG_Q), m.ne(result, value)));
      write(m, d, result);
    },
  };
}
