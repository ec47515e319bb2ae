import { FLASH_PAGE_SIZE } from '../chip/peripherals/flash/flash';
import type { Machine } from '../machine/machine';
import { type LoaderDecoder, UNTOUCHED } from './decoder';

/** `used` is not blank, though no download was seen to write it. */
export type PageState = 'blank' | 'used' | 'erased' | 'written';

export interface Page {
  readonly state: PageState;
  /** Bytes since it was erased. */
  readonly written: number;
  readonly isProtected: boolean;
}

export interface FlashPages {
  readonly pages: readonly Page[];
  /** Of the page that SEND_DATA would program next. */
  readonly nextPage: number | null;
}

/** What flash holds, and what the loader has done to it. */
export function flashPages({ cpu, chip }: Machine, decoder: LoaderDecoder): FlashPages {
  const pages = Array.from(decoder.pages, (written, index): Page => {
    const start = index * FLASH_PAGE_SIZE;
    const isBlank = (): boolean =>
      cpu.memory.flash.subarray(start, start + FLASH_PAGE_SIZE).every((byte) => byte === 0xff);
    return {
      state: written === UNTOUCHED ? (isBlank() ? 'blank' : 'used') : written === 0 ? 'erased' : 'written',
      written: Math.max(written, 0),
      isProtected: chip.system.flash.isProtected(start),
    };
  });
  const { address, bytesLeft } = decoder.progress;
  return { pages, nextPage: address !== null && bytesLeft > 0 ? Math.floor(address / FLASH_PAGE_SIZE) : null };
}
