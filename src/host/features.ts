import type { Feature } from './attachment';

/** In the order in which they attach. */
export const FEATURES: readonly Feature[] = [];
