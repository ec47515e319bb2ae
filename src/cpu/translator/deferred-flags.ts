import { FLAG_C, FLAG_N, FLAG_V, FLAG_Z } from '../register-file';
import { carryOfDifference, overflowOfDifference } from '../isa/data-processing';
import type { Arithmetic, Value } from '../isa/operations';
import { Mailbox } from './convention';

/*
 * Flags are stored far more often than they are read. So in place of the flags of a comparison, translated code stores
 * its two operands, and `Mailbox.Deferred` tells which slots are out of date: a byte for N and Z, one for C, one for V.
 */

export const FLAGS = (1 << FLAG_N) | (1 << FLAG_Z) | (1 << FLAG_C) | (1 << FLAG_V);

/** The flags of each byte. */
export const FLAG_GROUPS: readonly (readonly number[])[] = [[FLAG_N, FLAG_Z], [FLAG_C], [FLAG_V]];

export const Deferral = {
  None: 0,
  /** The flag comes from the stored operands. */
  Compared: 1,
  /** Z comes from the result in N's slot. */
  SameResult: 2,
} as const;

/** The true value of a flag's slot, from the words as they are stored. */
export function flagValue(m: Arithmetic, word: (index: number) => Value, flag: number): Value {
  const byte = flag === FLAG_V ? 2 : flag === FLAG_C ? 1 : 0;
  const deferral = m.shr(word(Mailbox.Deferred), 8 * byte);
  const [a, b] = [word(Mailbox.Minuend), word(Mailbox.Subtrahend)];
  const compared = byte === 0 ? m.sub(a, b) : (byte === 1 ? carryOfDifference : overflowOfDifference)(m, a, b);
  const stored =
    flag === FLAG_Z ? m.select(m.and(deferral, Deferral.SameResult), word(FLAG_N), word(flag)) : word(flag);
  return m.select(m.and(deferral, Deferral.Compared), compared, stored);
}

/** Brings the slots up to date, as `flagValue` would. It is written out, since it runs before every event. */
export function settleFlags(words: Int32Array): void {
  const deferred = words[Mailbox.Deferred];
  if (deferred === 0) return;
  const a = words[Mailbox.Minuend];
  const b = words[Mailbox.Subtrahend];
  if (deferred & Deferral.Compared) words[FLAG_N] = a - b;
  if (deferred & 0xff) words[FLAG_Z] = words[FLAG_N];
  if (deferred & 0xff00) words[FLAG_C] = a >>> 0 >= b >>> 0 ? 1 : 0;
  if (deferred & 0xff0000) words[FLAG_V] = (a ^ b) & (a ^ (a - b));
  words[Mailbox.Deferred] = 0;
}
