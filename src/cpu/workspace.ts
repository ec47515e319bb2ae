import { CELL_COUNT } from './cells';
import { MEMORY_SIZE } from './memory-map';

/** Permissions are kept for blocks of 32 bytes, the MPU's smallest region. */
export const GRANULE_SHIFT = 5;

/** Where things lie in the WebAssembly memory that the interpreter and translated code share. */
export const CELLS_AT = 0;
export const MAILBOX_AT = CELLS_AT + 4 * CELL_COUNT;
export const MEMORY_AT = 0x400;
export const GUARDS_AT = MEMORY_AT + MEMORY_SIZE;
export const ENTRIES_AT = GUARDS_AT + (MEMORY_SIZE >> GRANULE_SHIFT);
const WORKSPACE_BYTES = ENTRIES_AT + MEMORY_SIZE;

export function createWorkspace(): WebAssembly.Memory {
  const pages = Math.ceil(WORKSPACE_BYTES / 0x10000);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}
