import type { Part } from './part';

export const LM3S8962: Part = {
  name: 'LM3S8962',
  flashSize: 256 * 1024,
  sramSize: 64 * 1024,
};
