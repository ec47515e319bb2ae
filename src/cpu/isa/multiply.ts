import type { Fields } from './encoding';
import { names, read, write, type Instruction, type InstructionPosition } from './instruction';
import type { CoreAction, Operations, Value } from './operations';

export function multiplyAccumulate(at: InstructionPosition, subtracts: boolean, f: Fields): Instruction {
  const { d, n, m: rm, a } = f;
  return {
    mnemonic: subtracts ? 'mls' : 'mla',
    operands: () => names(d, n, rm, a),
    cycles: 2,
    execute(m) {
      const product = m.mul(read(m, at, n), read(m, at, rm));
      write(m, d, subtracts ? m.sub(read(m, at, a), product) : m.add(read(m, at, a), product));
    },
  };
}

/** The manual gives 3 to 5 cycles, or 4 to 7 with the sum, by the size of the operands. Halfwords count as small. */
export function longMultiply(at: InstructionPosition, signed: boolean, accumulates: boolean, f: Fields): Instruction {
  const { t: rdLow, u: rdHigh, n, m: rm } = f;
  const extraCycles = accumulates ? 3 : 2;
  const isLarge = (m: Operations, value: Value): Value => m.geUnsigned(signed ? m.add(value, 0x8000) : value, 0x10000);
  return {
    mnemonic: (signed ? 's' : 'u') + (accumulates ? 'mlal' : 'mull'),
    operands: () => names(rdLow, rdHigh, n, rm),
    cycles: accumulates ? 4 : 3,
    extraCycles,
    execute(m) {
      const a = read(m, at, n);
      const b = read(m, at, rm);
      let low = m.mul(a, b);
      let high = signed ? m.mulHighSigned(a, b) : m.mulHighUnsigned(a, b);
      if (accumulates) {
        const addend = read(m, at, rdLow);
        low = m.add(low, addend);
        high = m.add(m.add(high, read(m, at, rdHigh)), m.ltUnsigned(low, addend));
      }
      const largeA = isLarge(m, a);
      const largeB = isLarge(m, b);
      m.charge(m.add(m.add(largeA, largeB), accumulates ? m.and(largeA, largeB) : 0), extraCycles);
      write(m, rdLow, low);
      write(m, rdHigh, high);
    },
  };
}

const divideByZero: CoreAction = (core) => core.divideByZero();

/** The manual gives 2 to 12 cycles, ending early by the size of the quotient. This takes four of its bits a cycle. */
export function divide(at: InstructionPosition, signed: boolean, { d, n, m: rm }: Fields): Instruction {
  const magnitude = (m: Operations, value: Value): Value =>
    signed ? m.select(m.ltSigned(value, 0), m.sub(0, value), value) : value;
  return {
    mnemonic: signed ? 'sdiv' : 'udiv',
    operands: () => names(d, n, rm),
    cycles: 2,
    extraCycles: 10,
    execute(m) {
      const dividend = read(m, at, n);
      const divisor = read(m, at, rm);
      m.rarely(m.eq(divisor, 0), divideByZero);
      const top = magnitude(m, dividend);
      const bottom = magnitude(m, divisor);
      const size = m.select(divisor, m.divUnsigned(top, m.select(divisor, bottom, 1)), 0);
      m.charge(m.select(size, m.add(m.shr(m.sub(m.clz(bottom), m.clz(top)), 2), 3), 0), 10);
      write(m, d, signed ? m.select(m.ltSigned(m.xor(dividend, divisor), 0), m.sub(0, size), size) : size);
    },
  };
}
