/** What a Thumb instruction does to the stack and to the flow of control: all that unwinding needs of it. */
import type { Memory } from '../types/types';

export const SP = 13;
export const LR = 14;
export const PC = 15;
export const CALLEE_SAVED = [4, 5, 6, 7, 8, 9, 10, 11];

export type Effect =
  /** `writes` lists the registers that it changes, where that is known. */
  | { readonly kind: 'other'; readonly writes?: readonly number[] }
  | { readonly kind: 'push' | 'pop'; readonly registers: readonly number[]; readonly bytes: number }
  /** `to = from + amount`. The amount is undefined when it is in a register. */
  | { readonly kind: 'add'; readonly to: number; readonly from: number; readonly amount: number | undefined }
  | { readonly kind: 'branch'; readonly target: number; readonly conditional: boolean }
  | { readonly kind: 'call'; readonly target: number | undefined }
  /** Through the table that follows, whose entries have this many bytes. */
  | { readonly kind: 'switch'; readonly entrySize: number }
  | { readonly kind: 'it'; readonly count: number }
  /** A return, a computed jump or a trap. */
  | { readonly kind: 'leave' };

export interface Instruction {
  readonly size: number;
  readonly effect: Effect;
}

const OTHER: Effect = { kind: 'other' };
const LEAVE: Effect = { kind: 'leave' };

export function readUnsigned(memory: Memory, address: number, size: number): number | undefined {
  return address < 0 ? undefined : memory.read(address, size)?.reduceRight((value, byte) => value * 256 + byte, 0);
}

const signExtend = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);

function transfer(kind: 'push' | 'pop', mask: number): Effect {
  const registers = Array.from({ length: 16 }, (_, i) => i).filter((i) => mask & (1 << i));
  return { kind, registers, bytes: 4 * registers.length };
}

const add = (to: number, from: number, amount: number | undefined): Effect =>
  to === PC ? LEAVE : { kind: 'add', to, from, amount };

function narrow(op: number, next: number): Effect {
  const high = ((op >> 4) & 8) | (op & 7);
  if ((op & 0xfe00) === 0xb400) return transfer('push', (op & 0xff) | ((op & 0x100) << 6));
  if ((op & 0xfe00) === 0xbc00) return transfer('pop', (op & 0xff) | ((op & 0x100) << 7));
  if ((op & 0xff00) === 0xb000) return add(SP, SP, (op & 0x7f) * (op & 0x80 ? -4 : 4));
  if ((op & 0xf800) === 0xa800) return add((op >> 8) & 7, SP, (op & 0xff) * 4);
  if ((op & 0xf000) === 0x3000) return add((op >> 8) & 7, (op >> 8) & 7, (op & 0xff) * (op & 0x800 ? -1 : 1));
  if ((op & 0xfc00) === 0x1c00) return add(op & 7, (op >> 3) & 7, ((op >> 6) & 7) * (op & 0x200 ? -1 : 1));
  if ((op & 0xff00) === 0x4600) return add(high, (op >> 3) & 15, 0);
  if ((op & 0xffc0) === 0) return add(op & 7, op >> 3, 0);
  if ((op & 0xff00) === 0x4400) return add(high, high, undefined);
  if ((op & 0xff00) === 0x4700) return op & 0x80 ? { kind: 'call', target: undefined } : LEAVE;
  if ((op & 0xf500) === 0xb100) {
    return { kind: 'branch', target: next + (((op >> 3) & 0x40) | ((op >> 2) & 0x3e)), conditional: true };
  }
  if ((op & 0xff00) === 0xbf00 && op & 15) return { kind: 'it', count: 4 - (31 - Math.clz32(op & -op)) };
  if ((op & 0xff00) === 0xde00) return LEAVE;
  if ((op & 0xf000) === 0xd000 && (op & 0xf00) !== 0xf00) {
    return { kind: 'branch', target: next + 2 * signExtend(op, 8), conditional: true };
  }
  if ((op & 0xf800) === 0xe000) return { kind: 'branch', target: next + 2 * signExtend(op, 11), conditional: false };
  return narrowOther(op);
}

/** By the top five bits: where the destination is, with `-` for a store or comparison and `?` for any other group. */
const NARROW_DESTINATIONS = '00008-88?8??-0-0-0-88';

const writing = (...writes: number[]): Effect => ({ kind: 'other', writes });

function narrowOther(op: number): Effect {
  const isComparison = [0x4200, 0x4280, 0x42c0].includes(op & 0xffc0) || (op & 0xff00) === 0x4500;
  const isStore = op >= 0x5000 && op < 0x5600;
  if (isComparison || isStore || op === 0xbf00) return writing();
  if ((op & 0xfc00) === 0x4000 || (op & 0xf000) === 0x5000 || (op & 0xf700) === 0xb200) return writing(op & 7);
  const shift = NARROW_DESTINATIONS[op >> 11] ?? '?';
  if (shift === '?') return OTHER;
  return { kind: 'other', writes: shift === '-' ? [] : [(op >> Number(shift)) & 7] };
}

function wideBranch(first: number, second: number, next: number): Effect {
  const [s, j1, j2] = [(first >> 10) & 1, (second >> 13) & 1, (second >> 11) & 1];
  if (second & 0x1000) {
    const top = (s << 2) | ((1 ^ j1 ^ s) << 1) | (1 ^ j2 ^ s);
    const target = next + 2 * signExtend((top << 21) | ((first & 0x3ff) << 11) | (second & 0x7ff), 24);
    return second & 0x4000 ? { kind: 'call', target } : { kind: 'branch', target, conditional: false };
  }
  if ((first & 0x380) === 0x380) return OTHER;
  const offset = (s << 19) | (j2 << 18) | (j1 << 17) | ((first & 0x3f) << 11) | (second & 0x7ff);
  return { kind: 'branch', target: next + 2 * signExtend(offset, 20), conditional: true };
}

/** A frame's size is a byte, or a byte rotated: never one of the repeating patterns. */
function expandImmediate(field: number): number {
  return field < 0x400 ? field & 0xff : (0x80 | (field & 0x7f)) << (32 - (field >> 7));
}

/** Knows single loads and stores, and data processing. */
function wideOther(first: number, second: number): Effect {
  const [base, to, loaded] = [first & 15, (second >> 8) & 15, second >> 12];
  if ((first & 0xfe00) === 0xf800) {
    const writesBack = base !== PC && !(first & 0x80) && (second & 0x900) === 0x900;
    return loaded === PC ? OTHER : writing(...(first & 0x10 ? [loaded] : []), ...(writesBack ? [base] : []));
  }
  // A division has all ones where a long multiplication names its second destination.
  if ((first & 0xff80) === 0xfb80) return loaded === PC ? writing(to) : writing(loaded, to);
  const computes =
    [0xea00, 0xf000, 0xf200, 0xf400, 0xf600].includes(first & 0xfe00) || (first >= 0xfa00 && first < 0xfb80);
  return computes ? writing(...(to === PC ? [] : [to])) : OTHER;
}

function wide(first: number, second: number, next: number): Effect {
  const [from, to, loaded] = [first & 15, (second >> 8) & 15, second >> 12];
  if (first === 0xe92d) return transfer('push', second);
  if (first === 0xe8bd) return transfer('pop', second);
  if (first === 0xe96d) return { kind: 'push', registers: [loaded, to], bytes: 4 * (second & 0xff) };
  if (first === 0xe8fd) return { kind: 'pop', registers: [loaded, to], bytes: 4 * (second & 0xff) };
  if (first === 0xf84d && to === 0xd) return { kind: 'push', registers: [loaded], bytes: second & 0xff };
  if (first === 0xf85d && to === 0xb) return { kind: 'pop', registers: [loaded], bytes: second & 0xff };
  if (first === 0xe8df && (second & 0xffe0) === 0xf000) return { kind: 'switch', entrySize: second & 0x10 ? 2 : 1 };
  if ((first & 0xff70) === 0xf850 && loaded === PC) {
    return (first & 0x80) === 0 && (second & 0xff0) === 0x20 ? { kind: 'switch', entrySize: 4 } : LEAVE;
  }
  if ((first & 0xf800) === 0xf000 && second & 0x8000) return wideBranch(first, second, next);
  // With PC as its destination, an addition is a comparison.
  if (to === PC || second & 0x8000) return wideOther(first, second);
  if ((first & 0xffef) === 0xea4f && (second & 0x70f0) === 0) return add(to, second & 15, 0);
  const field = ((first & 0x400) << 1) | ((second >> 4) & 0x700) | (second & 0xff);
  if ((first & 0xfbe0) === 0xf100) return add(to, from, expandImmediate(field));
  if ((first & 0xfbe0) === 0xf1a0) return add(to, from, -expandImmediate(field));
  if ((first & 0xfbf0) === 0xf200) return add(to, from, field);
  if ((first & 0xfbf0) === 0xf2a0) return add(to, from, -field);
  const computes = (first & 0xfe00) === 0xea00 || (first & 0xfa00) === 0xf000;
  return computes && to === SP ? add(SP, from, undefined) : wideOther(first, second);
}

export function instructionAt(memory: Memory, address: number): Instruction | undefined {
  const first = readUnsigned(memory, address, 2);
  // Erased flash.
  if (first === undefined || first === 0xffff) return undefined;
  if (first < 0xe800) return { size: 2, effect: narrow(first, address + 4) };
  const second = readUnsigned(memory, address + 2, 2);
  return second === undefined ? undefined : { size: 4, effect: wide(first, second, address + 4) };
}

/** A load from a literal pool, or ADR. */
export function isPcRelative(memory: Memory, address: number): boolean {
  const first = readUnsigned(memory, address, 2) ?? 0;
  return [0x4800, 0xa000].includes(first & 0xf800) || (first & 0xff7f) === 0xf85f || (first & 0xfb5f) === 0xf20f;
}
