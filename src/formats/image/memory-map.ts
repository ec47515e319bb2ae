import { FLASH_SIZE, SRAM_BASE, SRAM_SIZE } from '../../cpu/memory-map';
import type { Extent } from './segments';

export interface Region extends Extent {
  readonly name: string;
}

export const FLASH: Region = { name: 'flash', address: 0, length: FLASH_SIZE };
export const SRAM: Region = { name: 'SRAM', address: SRAM_BASE, length: SRAM_SIZE };

export const contains = (region: Extent, address: number): boolean =>
  address >= region.address && address < region.address + region.length;

export const regionAt = (address: number): Region | undefined => [FLASH, SRAM].find((each) => contains(each, address));
