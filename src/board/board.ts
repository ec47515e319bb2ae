import type { Chip } from '../chip/chip';
import type { Crystals } from '../chip/system';

export const BOARD_NAMES = ['ek-lm3s8962', 'bare'] as const;
export type BoardName = (typeof BOARD_NAMES)[number];

export function crystalsOf(name: BoardName): Crystals {
  return { mainHertz: 8e6, hibernation: name === 'bare' };
}

/** All that is around the chip. */
export class Board {
  constructor(
    _chip: Chip,
    readonly name: BoardName,
  ) {}
}
