import type { BlockState } from '../../adapter/views/protocol';

/** While the firmware runs, a change stays marked for this many readings, so that the eye can catch it. */
const LINGER = 4;

/** The latest values of one session's registers, and which bits of them have changed. */
export class Readings {
  blocks: readonly BlockState[] = [];
  /** The indices of the blocks that have been seen with a clock. Unlike `isClocked`, it holds through a sleep. */
  readonly everClocked = new Set<number>();
  /** What `blocks` is compared with. */
  private earlier: (readonly BlockState[])[] = [];
  private lastStop: { readonly stop: number; readonly blocks: readonly BlockState[] } | undefined;

  /** `stop` tells one stop from another, and is undefined while running. A stop is compared with the one before it. */
  add(blocks: readonly BlockState[], stop: number | undefined): void {
    if (stop === undefined) {
      const wasStopped = this.blocks === this.lastStop?.blocks;
      this.earlier = [...(wasStopped ? [] : this.earlier), this.blocks].slice(-LINGER);
    } else {
      if (stop !== this.lastStop?.stop) this.earlier = [this.lastStop?.blocks ?? this.blocks];
      this.lastStop = { stop, blocks };
    }
    this.earlier = this.earlier.map((reading) => (reading.length > 0 ? reading : blocks));
    this.blocks = blocks;
    for (const [index, { isClocked }] of blocks.entries()) if (isClocked) this.everClocked.add(index);
  }

  changedBits(block: number, register: number): number {
    const value = this.blocks[block].values[register];
    return this.earlier.reduce((bits, reading) => bits | (reading[block].values[register] ^ value), 0);
  }

  hasChanged(block: number): boolean {
    return this.blocks[block].values.some((_, register) => this.changedBits(block, register) !== 0);
  }
}
