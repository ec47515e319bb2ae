import type { FaultCause } from '../exceptions/faults';

/** A value that is not known until the code runs. */
export interface Symbolic {
  readonly symbolic: true;
}

/** 32 bits. A number is always in signed form. */
export type Value = number | Symbolic;
export type AccessSize = 1 | 2 | 4;

export const AccessMode = { Normal: 0, Unprivileged: 1, Aligned: 2 } as const;
export type AccessMode = (typeof AccessMode)[keyof typeof AccessMode];

/** Arithmetic on 32 bits. Shift counts are taken modulo 32, and comparisons give 0 or 1. */
export interface Arithmetic {
  add(a: Value, b: Value): Value;
  sub(a: Value, b: Value): Value;
  mul(a: Value, b: Value): Value;
  mulHighUnsigned(a: Value, b: Value): Value;
  mulHighSigned(a: Value, b: Value): Value;
  /** `b` must not be 0. */
  divUnsigned(a: Value, b: Value): Value;
  and(a: Value, b: Value): Value;
  or(a: Value, b: Value): Value;
  xor(a: Value, b: Value): Value;
  shl(a: Value, count: Value): Value;
  shr(a: Value, count: Value): Value;
  sar(a: Value, count: Value): Value;
  ror(a: Value, count: Value): Value;
  clz(a: Value): Value;
  eq(a: Value, b: Value): Value;
  ne(a: Value, b: Value): Value;
  ltUnsigned(a: Value, b: Value): Value;
  geUnsigned(a: Value, b: Value): Value;
  ltSigned(a: Value, b: Value): Value;
  geSigned(a: Value, b: Value): Value;
  select(condition: Value, ifSet: Value, ifClear: Value): Value;
}

/** What only the core itself can do. Translated code hands such an instruction to the interpreter. */
export interface CoreServices {
  fault(cause: FaultCause): never;
  divideByZero(): void;
  supervisorCall(): void;
  /** Ends a BLX whose target looks like EXC_RETURN. A call is never an exception return. */
  callReturnCode(target: number): never;
  breakpoint(comment: number): void;
  waitForInterrupt(): void;
  waitForEvent(): void;
  sendEvent(): void;
  setFaultMask(value: number): void;
  setControl(value: number): void;
  setMainStack(value: number): void;
  /** The stack pointer is being loaded afresh. */
  startStack(value: number): void;
  stackGrew(sp: number): void;
}

export type CoreAction = (core: CoreServices, argument: number) => void;

/**
 * The micro-operations that an instruction's semantics are written in. The interpreter performs them, the translator
 * emits WebAssembly for them, and the unwinder traces them.
 *
 * A memory access and `rarely` may abandon the instruction, so they come before it sets any slot.
 */
export interface Operations extends Arithmetic {
  get(slot: number): Value;
  set(slot: number, value: Value): void;
  /** Whether the flags meet a condition code. */
  condition(code: number): Value;
  /** A hint that the flags were just set by `a - b`, so that a condition can compare the two directly. */
  compared(a: Value, b: Value): void;
  load(address: Value, size: AccessSize, signed: boolean, mode: AccessMode): Value;
  store(address: Value, size: AccessSize, value: Value, mode: AccessMode): void;
  loadWords(address: Value, count: number): Value[];
  storeWords(address: Value, values: Value[]): void;
  when(condition: Value, body: (m: Operations) => void): void;
  /** Continues at `target`, which is even, after this instruction. */
  branch(target: Value): void;
  /** The same with bit 0 as the Thumb bit. In a handler, it may be an exception return. */
  branchExchange(target: Value): void;
  /** Adds cycles to the instruction's fixed cost. */
  charge(cycles: Value, atMost: number): void;
  /** A mask is changing, so a pending exception may be taken after this instruction. */
  checkExceptions(): void;
  /** If the condition holds, calls `action`. Translated code exits to the interpreter for it. */
  rarely(condition: Value, action: CoreAction, argument?: Value): void;
}
