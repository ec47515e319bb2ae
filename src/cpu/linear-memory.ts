import { EXCEPTION_COUNT } from './exceptions/numbers';
import { MEMORY_SIZE, PERIPHERAL_PAGES } from './memory-map';

/** Permissions are kept for blocks of 32 bytes, the MPU's smallest region. */
export const GRANULE_SHIFT = 5;
/** Log2 of the size of a GPIO port's shadow: see `PortShadows`. */
export const SHADOW_SHIFT = 3;
/** Two doubles for each halfword. Pages that are never touched cost nothing. */
export const COUNTS_SIZE = 8 * MEMORY_SIZE;

let used = 0;
const reserve = (bytes: number): number => (used += bytes + (-bytes & 7)) - bytes - (-bytes & 7);

/* The layout of the WebAssembly memory that the interpreter and translated code share. */
export const REGISTER_FILE_AT = reserve(0x100);
export const slotAt = (index: number): number => REGISTER_FILE_AT + 4 * index;
/** The state that exception entry and return work on. A set of exceptions is two words. */
export const EXCEPTIONS_AT = {
  enabled: reserve(8),
  pending: reserve(8),
  active: reserve(8),
  asserted: reserve(8),
  groupMask: reserve(4),
  event: reserve(4),
  parkedFloor: reserve(4),
  depth: reserve(4),
  priorities: reserve(2 * EXCEPTION_COUNT),
  counts: reserve(8 * EXCEPTION_COUNT),
  nesting: reserve(12 * EXCEPTION_COUNT),
} as const;
export const SHADOWS_AT = reserve(PERIPHERAL_PAGES << SHADOW_SHIFT);
export const MEMORY_AT = reserve(MEMORY_SIZE);
export const GUARDS_AT = reserve(MEMORY_SIZE >> GRANULE_SHIFT);
export const ENTRIES_AT = reserve(2 * MEMORY_SIZE);
export const COUNTS_AT = reserve(COUNTS_SIZE);
export const LINEAR_MEMORY_PAGES = Math.ceil(used / 0x10000);

export function createLinearMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: LINEAR_MEMORY_PAGES, maximum: LINEAR_MEMORY_PAGES });
}

export const wordsAt = (linearMemory: WebAssembly.Memory, at: number, count = 1): Int32Array =>
  new Int32Array(linearMemory.buffer, at, count);
