export const FLASH_SIZE = 0x40000;
export const SRAM_BASE = 0x20000000;
export const SRAM_SIZE = 0x10000;
export const SRAM_BITS_BASE = 0x22000000;
/** A word for each bit. */
export const SRAM_BITS_SIZE = 32 * SRAM_SIZE;
export const PERIPHERAL_BASE = 0x40000000;
/** A block to each 4 KB. */
export const PERIPHERAL_PAGES = 256;
export const PRIVATE_BUS_BASE = 0xe0000000;
export const PRIVATE_BUS_END = 0xe0100000;

/** Flash and SRAM lie end to end in the simulator. An "offset" counts bytes from the start of the two. */
export const MEMORY_SIZE = FLASH_SIZE + SRAM_SIZE;

/** The offset of `size` bytes at `address`, or -1 unless they are all in flash or all in SRAM. */
export function offsetOf(address: number, size = 1): number {
  const inSram = (address - SRAM_BASE) >>> 0;
  if (inSram <= SRAM_SIZE - size) return FLASH_SIZE + inSram;
  return address >>> 0 <= FLASH_SIZE - size ? address : -1;
}

export function addressAt(offset: number): number {
  return offset < FLASH_SIZE ? offset : offset - FLASH_SIZE + SRAM_BASE;
}

export function isBitBandAlias(address: number): boolean {
  const region = address >>> 25;
  return region === SRAM_BITS_BASE >>> 25 || region === 0x42000000 >>> 25;
}

/** The byte that holds the bit which an alias word stands for. */
export function bitBandByte(alias: number): number {
  return (alias & 0xf0000000) | ((alias & 0x01ffffff) >>> 5);
}

export function bitBandBit(alias: number): number {
  return (alias >>> 2) & 7;
}
