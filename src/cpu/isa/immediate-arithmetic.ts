import type { Arithmetic } from './operations';

/** Arithmetic on known numbers: the interpreter's, and the translator's for folding constants. */
export class ImmediateArithmetic implements Arithmetic {
  add(a: number, b: number): number {
    return (a + b) | 0;
  }
  sub(a: number, b: number): number {
    return (a - b) | 0;
  }
  mul(a: number, b: number): number {
    return Math.imul(a, b);
  }
  mulHighUnsigned(a: number, b: number): number {
    // By halves of `b`, so that each product is exact in a double.
    const low = Math.floor(((a >>> 0) * (b & 0xffff)) / 0x10000);
    return Math.floor(((a >>> 0) * (b >>> 16) + low) / 0x10000) | 0;
  }
  mulHighSigned(a: number, b: number): number {
    return (this.mulHighUnsigned(a, b) - ((a >> 31) & b) - ((b >> 31) & a)) | 0;
  }
  divUnsigned(a: number, b: number): number {
    return ((a >>> 0) / (b >>> 0)) | 0;
  }
  and(a: number, b: number): number {
    return a & b;
  }
  or(a: number, b: number): number {
    return a | b;
  }
  xor(a: number, b: number): number {
    return a ^ b;
  }
  shl(a: number, count: number): number {
    return a << count;
  }
  shr(a: number, count: number): number {
    return (a >>> count) | 0;
  }
  sar(a: number, count: number): number {
    return a >> count;
  }
  ror(a: number, count: number): number {
    return (a >>> count) | (a << -count);
  }
  clz(a: number): number {
    return Math.clz32(a);
  }
  eq(a: number, b: number): number {
    return a === b ? 1 : 0;
  }
  ne(a: number, b: number): number {
    return a !== b ? 1 : 0;
  }
  ltUnsigned(a: number, b: number): number {
    return a >>> 0 < b >>> 0 ? 1 : 0;
  }
  geUnsigned(a: number, b: number): number {
    return a >>> 0 >= b >>> 0 ? 1 : 0;
  }
  ltSigned(a: number, b: number): number {
    return a < b ? 1 : 0;
  }
  geSigned(a: number, b: number): number {
    return a >= b ? 1 : 0;
  }
  select(condition: number, ifSet: number, ifClear: number): number {
    return condition !== 0 ? ifSet : ifClear;
  }
}
