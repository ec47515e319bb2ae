export const SRAM_BASE = 0x20000000;
export const PERIPHERAL_BASE = 0x40000000;
/** A block to each 4 KB. */
export const PERIPHERAL_PAGES = 256;
export const PRIVATE_BUS_BASE = 0xe0000000;
export const PRIVATE_BUS_END = 0xe0100000;
/** From SRAM or the peripherals to their bit-band alias, which has a word for each bit. */
export const BIT_BAND_DISTANCE = 0x02000000;

/**
 * The simulator keeps flash and then SRAM in one array, with room for the largest part. An "offset" is an index into
 * it, and tables of code are indexed the same way.
 */
export const SRAM_OFFSET = 0x40000;
export const MEMORY_SIZE = SRAM_OFFSET + 0x10000;

export interface Extent {
  readonly address: number;
  readonly length: number;
}

export interface MemoryArea extends Extent {
  readonly name: string;
  readonly offset: number;
}

export const contains = ({ address, length }: Extent, at: number): boolean => at >= address && at < address + length;
export const overlaps = ({ address, length }: Extent, at: number, size: number): boolean =>
  at < address + length && address < at + size;

export interface MemorySizes {
  /** Of the part, for messages. */
  readonly name: string;
  readonly flashSize: number;
  readonly sramSize: number;
}

/** Where one part has flash and SRAM. */
export class MemoryMap {
  readonly partName: string;
  readonly flash: MemoryArea;
  readonly sram: MemoryArea;
  readonly sramBitBand: MemoryArea;
  /** Copies for `offsetOf`, which the interpreter calls for each fetch and access. */
  private readonly flashSize: number = 0;
  private readonly sramSize: number = 0;

  constructor({ name, flashSize, sramSize }: MemorySizes) {
    if (flashSize > SRAM_OFFSET || sramSize > MEMORY_SIZE - SRAM_OFFSET)
      throw new RangeError(`The ${name} has more flash or SRAM than the simulator has room for.`);
    [this.partName, this.flashSize, this.sramSize] = [name, flashSize, sramSize];
    this.flash = { name: 'flash', address: 0, length: flashSize, offset: 0 };
    this.sram = { name: 'SRAM', address: SRAM_BASE, length: sramSize, offset: SRAM_OFFSET };
    this.sramBitBand = { ...this.sram, address: SRAM_BASE + BIT_BAND_DISTANCE, length: 32 * sramSize };
  }

  /** The offset of `size` bytes at `address`, or -1 unless they are all in flash or all in SRAM. */
  offsetOf(address: number, size = 1): number {
    const inSram = (address - SRAM_BASE) >>> 0;
    if (inSram <= this.sramSize - size) return SRAM_OFFSET + inSram;
    return address >>> 0 <= this.flashSize - size ? address : -1;
  }

  isInSram(address: number, size = 1): boolean {
    return this.offsetOf(address, size) >= SRAM_OFFSET;
  }
}

/** The map of the whole array. It serves to index tables; only a part's own map says which addresses exist. */
export const LAYOUT = new MemoryMap({ name: 'layout', flashSize: SRAM_OFFSET, sramSize: MEMORY_SIZE - SRAM_OFFSET });

export function addressAt(offset: number): number {
  return offset < SRAM_OFFSET ? offset : offset - SRAM_OFFSET + SRAM_BASE;
}

export function isBitBandAlias(address: number): boolean {
  const region = (address - BIT_BAND_DISTANCE) >>> 25;
  return region === SRAM_BASE >>> 25 || region === PERIPHERAL_BASE >>> 25;
}

/** The byte that holds the bit which an alias word stands for. */
export function bitBandByte(alias: number): number {
  return (alias & 0xf0000000) | ((alias & 0x01ffffff) >>> 5);
}

export function bitBandBit(alias: number): number {
  return (alias >>> 2) & 7;
}
