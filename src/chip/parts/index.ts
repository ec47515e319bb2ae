import { LM3S8962 } from './lm3s8962';

export const DEFAULT_PART = LM3S8962;
