import { InputError } from '../../engine';
import { LM3S8962 } from './lm3s8962';
import type { Part } from './part';

export * from './interrupts';
export * from './part';

export const DEFAULT_PART = LM3S8962;

export function partNamed(name: string): Part {
  const part = [LM3S8962].find((known) => known.name === name);
  if (!part) throw new InputError(`There is no part ${name}.`);
  return part;
}
