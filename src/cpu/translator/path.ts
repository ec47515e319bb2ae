import type { Value } from '../isa/operations';
import { WORD_COUNT } from './convention';
import type { Expression } from './expression';

/** Constant offsets from `base` that are known to lie in SRAM, and so does all between them. */
export interface CheckedRange {
  readonly base: Expression;
  readonly start: number;
  readonly end: number;
}

/** What is known at one point of translated code, given the path that led there. */
export class Path {
  /** What each slot holds, where that needs no load. */
  values = new Array<Value | undefined>(WORD_COUNT).fill(undefined);
  /** A bit for each slot whose value has yet to be stored. */
  dirty = 0;
  /** Done, but not yet taken off the fuel. */
  cycles = 0;
  instructions = 0;
  /** At least this many cycles are left. */
  credit = 0;
  /** The operands of the last subtraction that set the flags, and a bit for each slot that is still as it left it. */
  compared: readonly [Value, Value] = [0, 0];
  comparedFlags = 0;
  checked: readonly CheckedRange[] = [];
  /** The granule that is known to be executable. */
  executable = -1;

  fork(): Path {
    const copy = Object.assign(new Path(), this);
    copy.values = this.values.slice();
    return copy;
  }
}

export function* slotsIn(mask: number): Generator<number> {
  for (let left = mask; left !== 0; left &= left - 1) yield 31 - Math.clz32(left & -left);
}
