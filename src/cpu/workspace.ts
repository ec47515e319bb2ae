import { MEMORY_SIZE } from './memory-map';

/** Permissions are kept for blocks of 32 bytes, the MPU's smallest region. */
export const GRANULE_SHIFT = 5;

/** Where things lie in the WebAssembly memory that the interpreter and translated code share. */
export const CELLS_AT = 0;
export const MEMORY_AT = 0x400;
export const GUARDS_AT = MEMORY_AT + MEMORY_SIZE;
export const ENTRIES_AT = GUARDS_AT + (MEMORY_SIZE >> GRANULE_SHIFT);
export const COUNTS_AT = ENTRIES_AT + 2 * MEMORY_SIZE;
/** Two doubles for each halfword. Pages that are never touched cost nothing. */
export const COUNTS_SIZE = 8 * MEMORY_SIZE;
export const WORKSPACE_PAGES = Math.ceil((COUNTS_AT + COUNTS_SIZE) / 0x10000);

export function createWorkspace(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: WORKSPACE_PAGES, maximum: WORKSPACE_PAGES });
}
