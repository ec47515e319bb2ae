import type { BlockState } from '../../debugger/registers/register-catalogue';

/** While the firmware runs, a change stays marked for this many readings, so that the eye can catch it. */
const LINGER = 4;

/** A block at one moment. */
export interface BlockReading extends BlockState {
  /** Whether it has ever been clocked. Unlike `isClocked`, this holds through a sleep. */
  readonly wasClocked: boolean;
  /** For each register, the bits to mark. */
  readonly changed: readonly number[];
}

/** The latest values of one session's registers, and which bits of them have changed. */
export class Readings {
  private blocks: readonly BlockState[] = [];
  private readonly everClocked = new Set<number>();
  /** What `blocks` is compared with. */
  private earlier: (readonly BlockState[])[] = [];
  private lastStop: { readonly stop: number; readonly blocks: readonly BlockState[] } | undefined;

  /** `stop` tells one stop from another, and is undefined while running. A stop is compared with the one before it. */
  add(blocks: readonly BlockState[], stop: number | undefined): BlockReading[] {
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
    return blocks.map((block, index) => ({
      ...block,
      wasClocked: this.everClocked.has(index),
      changed: block.values.map((value, register) =>
        this.earlier.reduce((bits, reading) => bits | (reading[index].values[register] ^ value), 0),
      ),
    }));
  }
}
