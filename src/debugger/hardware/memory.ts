import { FLASH_PAGE_SIZE } from '../../chip/peripherals/flash/flash';
import {
  BIT_BAND_DISTANCE,
  type Extent,
  type MemoryMap,
  PERIPHERAL_BASE,
  PRIVATE_BUS_BASE,
} from '../../cpu/memory-map';
import type { Machine } from '../../machine/machine';

export const LAST_ADDRESS = 0xffffffff;
const BUS_SIZE = 0x100000;

export interface Region extends Extent {
  readonly isExecutable?: boolean;
  /** Only flash has one. A debugger may write to the other regions directly. */
  readonly pageSize?: number;
}

/** All that a debugger can reach, in ascending order. */
export const regionsOf = ({ flash, sram, sramBitBand }: MemoryMap): Region[] => [
  { ...flash, isExecutable: true, pageSize: FLASH_PAGE_SIZE },
  { ...sram, isExecutable: true },
  sramBitBand,
  { address: PERIPHERAL_BASE, length: BUS_SIZE },
  { address: PERIPHERAL_BASE + BIT_BAND_DISTANCE, length: 32 * BUS_SIZE },
  { address: PRIVATE_BUS_BASE, length: BUS_SIZE },
];

/** Holes read as 0, since viewers give up on a short answer. Those at the end are left off. */
export function readAcrossHoles({ cpu }: Machine, address: number, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  let [word, length]: [number | undefined, number] = [undefined, 0];
  for (let index = 0, at = address; index < count && at <= LAST_ADDRESS; index++, at++) {
    if (index === 0 || at % 4 === 0) word = cpu.debugPort.peekWord(at);
    if (word === undefined) continue;
    bytes[index] = word >>> (8 * (at % 4));
    length = index + 1;
  }
  return bytes.subarray(0, length);
}
