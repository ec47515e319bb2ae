import { CELL_COUNT } from '../cells';
import { I32, I64, type Signature } from './wasm';

/*
 * How translated code and the runtime talk. A region is a function from fuel to fuel and the address to go on at, with
 * its Thumb bit. All cells are up to date whenever it returns.
 */

/** Fuel is one 64-bit word: the cycles left, above the count of instructions done. One addition keeps both. */
export const FUEL_SHIFT = 20;
export const FUEL_PER_CYCLE = 2 ** FUEL_SHIFT;
/** The most cycles in one call, so that the count of instructions cannot spill over. */
export const MAX_CYCLES = 1_000_000;

/** Words that follow the cells. They are not state. */
export const Mailbox = {
  /** Why a region returned 0 in place of an address. PC is then in its cell. */
  Exit: CELL_COUNT,
  /** Cycles that an access through the runtime took off the fuel, or `ACCESS_FAILED`. */
  Lost: CELL_COUNT + 1,
  /** The guard bit that refuses a read at the present privilege. */
  ReadGuard: CELL_COUNT + 2,
  CyclesLeft: CELL_COUNT + 3,
  Instructions: CELL_COUNT + 4,
} as const;
export const WORD_COUNT = CELL_COUNT + 5;

export const ACCESS_FAILED = -1;

export const Exit = {
  None: 0,
  /** The fuel does not cover what comes next. */
  OutOfFuel: 1,
  /** The interpreter must run the instruction at PC. */
  Interpret: 2,
  /** The same, because its access could not be made inline. The `Seen` bits it was translated with stand above. */
  Access: 3,
} as const;
export const EXIT_SEEN_SHIFT = 8;

export const Signatures = { region: 0, load: 1, store: 2, dispatch: 3 } as const;
export const SIGNATURES: readonly Signature[] = [
  { parameters: [I64], results: [I64, I32] },
  // Cycles left, kind of access, address, and for a store the value.
  { parameters: [I32, I32, I32], results: [I32] },
  { parameters: [I32, I32, I32, I32], results: [] },
  // Address, cycles.
  { parameters: [I32, I32], results: [I32] },
];

export const Imports = { load: 0, store: 1 } as const;
export const IMPORTED_FUNCTIONS = [
  ['load', Signatures.load],
  ['store', Signatures.store],
] as const;

/** The kind of an access is its size, with its `AccessMode` above. */
export const KIND_MODE_SHIFT = 3;

/** Which accesses to flash and SRAM must look at their guard first. */
export const Guarding = { None: 0, Stores: 1, All: 2 } as const;
export type Guarding = (typeof Guarding)[keyof typeof Guarding];
