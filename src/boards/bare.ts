import type { BoardDescription } from './description';

/** The chip with its crystals and a battery, and nothing else. */
export const BARE = {
  name: 'bare',
  part: 'LM3S8962',
  crystal: '8MHz',
  hibernationCrystal: true,
  battery: true,
} as const satisfies BoardDescription;
