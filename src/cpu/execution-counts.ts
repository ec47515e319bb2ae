import type { StateStore } from '../engine';
import { LAYOUT } from './memory-map';
import { COUNTS_AT, COUNTS_SIZE } from './linear-memory';

/** Where in linear memory an instruction's count is. Its count of times taken follows. */
export const countAt = (address: number): number => COUNTS_AT + 8 * LAYOUT.offsetOf(address);

/** How often each instruction has run. It is state, so going back in time counts nothing twice. */
export class ExecutionCounts {
  private readonly counts: Float64Array;

  constructor(store: StateStore, linearMemory: WebAssembly.Memory) {
    this.counts = store.add('core.counts', new Float64Array(linearMemory.buffer, COUNTS_AT, COUNTS_SIZE / 8));
  }

  /** Also counts the times that its IT block skipped it. */
  reached(address: number): number {
    return this.counts[LAYOUT.offsetOf(address)] ?? 0;
  }

  /** How often it branched, or in an IT block met its condition. */
  taken(address: number): number {
    return LAYOUT.offsetOf(address) < 0 ? 0 : this.counts[LAYOUT.offsetOf(address) + 1];
  }

  add(address: number, taken: boolean): void {
    const offset = LAYOUT.offsetOf(address);
    this.counts[offset]++;
    if (taken) this.counts[offset + 1]++;
  }
}
