import type { ExecutionCounts } from './execution-counts';
import { MEMORY_SIZE } from './memory-map';

/** What the interpreter has seen an instruction do. */
export const Seen = {
  SramAccess: 1,
  FlashAccess: 2,
  /** An access that translated code cannot make inline. */
  OtherAccess: 4,
  /** Through the bit-band alias of SRAM. */
  BitAccess: 8,
  Executed: 16,
  /** Some translation holds it. */
  Translated: 32,
  /** It has been the target of a call. */
  Called: 64,
  /** Two kinds of `OtherAccess`: to the data of a GPIO port, and a store that asks for PendSV. */
  PortAccess: 128,
  PendsSwitch: 256,
} as const;

export const ACCESS_KINDS = Seen.SramAccess | Seen.FlashAccess | Seen.OtherAccess | Seen.BitAccess;

const MAX_TARGETS = 256;
const LARGEST_FUNCTION = 8192;

/** What the translator knows of code from watching it run. It only makes translations better, and is not state. */
export class CodeProfile {
  /** `Seen` bits, by the halfword at which an instruction starts. */
  readonly seen = new Uint16Array(MEMORY_SIZE / 2);
  /** Where each computed branch has gone, by its address. */
  readonly targets = new Map<number, Set<number>>();
  /** Set while coverage is measured. */
  counts: ExecutionCounts | undefined;

  /** The nearest offset at or below this one that has been called, or -1. */
  functionAround(offset: number): number {
    const lowest = Math.max(offset - LARGEST_FUNCTION, 0) >> 1;
    for (let slot = offset >> 1; slot >= lowest; slot--) if (this.seen[slot] & Seen.Called) return 2 * slot;
    return -1;
  }

  noteTarget(from: number, to: number): void {
    const known = this.targets.get(from);
    if (!known) this.targets.set(from, new Set([to]));
    else if (known.size < MAX_TARGETS) known.add(to);
  }
}
