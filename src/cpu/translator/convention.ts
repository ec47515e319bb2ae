import { SLOT_COUNT } from '../register-file';
import type { Arithmetic, Value } from '../isa/operations';
import type { Signature } from './module';
import { I32, I64 } from './wasm';

/*
 * The calling convention of translated code. A region takes fuel and returns what is left, with the next address in
 * the mailbox. All slots but PC and deferred flags are up to date whenever it returns or calls.
 */

/** Fuel is one 64-bit word: the cycles left, above the count of instructions done. One addition keeps both. */
export const FUEL_SHIFT = 20;
export const FUEL_PER_CYCLE = 2 ** FUEL_SHIFT;
/** The most cycles in one call, so that the count of instructions cannot spill over. */
export const MAX_CYCLES = 1_000_000;

/** Words that follow the register file. They are not state. */
export const Mailbox = {
  /** The next address, with the Thumb bit; or 0 with a `Stop`. */
  Target: SLOT_COUNT,
  /** An `Exit` and its instruction, by `packStop`; or 0. */
  Stop: SLOT_COUNT + 1,
  /** Cycles that an access through the runtime took off the fuel, or `ACCESS_FAILED`. */
  Lost: SLOT_COUNT + 2,
  /** The guard bit that refuses a read at the present privilege. */
  ReadGuard: SLOT_COUNT + 3,
  /** How many calls of the firmware are open on the host's stack. */
  Depth: SLOT_COUNT + 4,
  Instructions: SLOT_COUNT + 5,
  /** Set by a load through the runtime whose value may change before the next event. */
  Unsteady: SLOT_COUNT + 6,
  /** The last computed branch that went where its translation did not expect, and its target. */
  NewBranch: SLOT_COUNT + 7,
  NewTarget: SLOT_COUNT + 8,
  /** Where the vector table lies in linear memory; or 0 while exceptions must be left to JavaScript. */
  Vectors: SLOT_COUNT + 9,
  /** 4 if frames are aligned to 8 bytes, else 0. */
  FramePadding: SLOT_COUNT + 10,
  /** The target after an exception entry or return; or 0 to go back to the runtime. */
  Resume: SLOT_COUNT + 11,
  /** A `Deferral` for each group of flags, and the operands of the comparison. */
  Deferred: SLOT_COUNT + 12,
  Minuend: SLOT_COUNT + 13,
  Subtrahend: SLOT_COUNT + 14,
} as const;
export const WORD_COUNT = SLOT_COUNT + 15;

/** A word of the table of entries holds a function's index, never 0, with the number of its entry point above. */
export const ENTRY_POINT_SHIFT = 16;
export const INDEX_MASK = (1 << ENTRY_POINT_SHIFT) - 1;

/** Calls in firmware nest on the host's stack up to here. Deeper ones are run as jumps. */
export const MAX_DEPTH = 128;

export const ACCESS_FAILED = -1;

export const Exit = {
  None: 0,
  /** The fuel does not cover what comes next. */
  OutOfFuel: 1,
  /** The interpreter must run the instruction. */
  Interpret: 2,
  /** The target has no Thumb bit of its own, and so is no exception return, whatever it looks like. */
  PlainBranch: 3,
  /** An exception is pending, and the last instruction may have unmasked it. */
  CheckExceptions: 4,
  /** All slots are exact, PC too, but no translation can start from them. */
  InPlace: 5,
  /** Its access could not be made inline. The `Seen` kinds of access that it was translated for are added. */
  Access: 16,
} as const;

/** The halfword's offset, the exit and the IT state, in one word. */
export const packStop = (offset: number, itState: number, exit: number): number =>
  (offset >> 1) | (exit << 18) | (itState << 23);
export const offsetOfStop = (stop: number): number => (stop & 0x3ffff) << 1;
export const exitOfStop = (stop: number): number => (stop >> 18) & 31;
export const itStateOfStop = (stop: number): number => stop >> 23;

/** The same three, for translated code. */
export const unpackStop = (m: Arithmetic, stop: Value): Record<'offset' | 'exit' | 'itState', Value> => ({
  offset: m.shl(m.and(stop, 0x3ffff), 1),
  exit: m.and(m.shr(stop, 18), 31),
  itState: m.shr(stop, 23),
});

export const SIGNATURES = {
  /** Fuel, and the number of the entry point. */
  region: { parameters: [I64, I32], results: [I64] },
  /** Fuel, target, and the target at which to return. */
  dispatch: { parameters: [I64, I32, I32], results: [I64] },
  /** Cycles left, kind of access, address, and for a store the value. */
  load: { parameters: [I32, I32, I32], results: [I32] },
  store: { parameters: [I32, I32, I32, I32], results: [] },
  /** Target and cycles, to the cycles left. */
  enter: { parameters: [I32, I32], results: [I32] },
} satisfies Record<string, Signature>;

/** What a region may call. */
export type ImportName = 'dispatch' | 'load' | 'store';

/** The kind of an access is its size, with its `AccessMode` above, and a bit if it may be to a port's data. */
export const KIND_MODE_SHIFT = 3;
export const KIND_PORT = 32;

/** Which accesses to flash and SRAM must check their guard byte first. */
export const Guarding = { None: 0, Stores: 1, All: 2 } as const;
export type Guarding = (typeof Guarding)[keyof typeof Guarding];
