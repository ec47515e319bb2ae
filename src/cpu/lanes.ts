import type { BusBlock } from '../engine';
import type { AccessSize } from './isa/operations';

/** The part of a register's word that an aligned access of `size` bytes at `address` reads. */
export function fromLanes(word: number, address: number, size: AccessSize): number {
  return size === 4 ? word | 0 : (word >>> (8 * (address & 3))) & (size === 2 ? 0xffff : 0xff);
}

export function writeLanes(block: Pick<BusBlock, 'write'>, address: number, size: AccessSize, value: number): void {
  const shift = 8 * (address & 3);
  block.write(address & 0xffc, value << shift, size === 4 ? -1 : (size === 2 ? 0xffff : 0xff) << shift);
}
