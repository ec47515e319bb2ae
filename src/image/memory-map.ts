import type { Extent } from './segments';

export interface Region extends Extent {
  readonly name: string;
}

export const FLASH: Region = { name: 'flash', address: 0, length: 256 << 10 };
export const SRAM: Region = { name: 'SRAM', address: 0x20000000, length: 64 << 10 };

export const contains = (region: Extent, address: number): boolean =>
  address >= region.address && address < region.address + region.length;

export const regionAt = (address: number): Region | undefined => [FLASH, SRAM].find((each) => contains(each, address));
