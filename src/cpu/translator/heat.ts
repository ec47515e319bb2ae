import { JumpKind } from '../interpreter';
import { MEMORY_SIZE } from '../memory-map';

/** A translation is best entered at the head of a function or loop, so other jumps count for far less. */
const HEAD_WEIGHT = 16;

const FREQUENT_JUMPS = 3;

const AREA_SHIFT = 8;
/** An area is busy after this many instructions times `hotness`. A head in it gets hot sooner. */
const BUSY_AREA = 10;
const SHARE_IN_BUSY_AREA = 1 / 16;

/** Counts how often the interpreter jumps to each address, to tell when a translation would pay for itself. */
export class Heat {
  private readonly entries = new Int32Array(MEMORY_SIZE / 2);
  private readonly areas = new Int32Array(MEMORY_SIZE >> AREA_SHIFT);
  private readonly hot: number;

  /** `hotness` is how many jumps make a head hot. */
  constructor(private readonly hotness: number) {
    this.hot = hotness * HEAD_WEIGHT;
  }

  /** Returns whether the address is hot. */
  warm(offset: number, jumpKind: JumpKind): boolean {
    this.areas[offset >> AREA_SHIFT]++;
    if (jumpKind === JumpKind.InLine) return false;
    const isHead = jumpKind === JumpKind.Head;
    const heat = (this.entries[offset >> 1] = Math.min(
      this.entries[offset >> 1] + (isHead ? HEAD_WEIGHT : 1),
      this.hot,
    ));
    return heat >= (isHead && this.isBusy(offset) ? this.hot * SHARE_IN_BUSY_AREA : this.hot);
  }

  isBusy(offset: number): boolean {
    return this.areas[offset >> AREA_SHIFT] >= BUSY_AREA * this.hotness;
  }

  /** Whether this head has been reached more than a few times. */
  isFrequented(offset: number): boolean {
    return this.entries[offset >> 1] >= Math.min(FREQUENT_JUMPS * HEAD_WEIGHT, this.hot);
  }

  /** At 1 it is hot, and below 0 it takes longer than new code. */
  set(offset: number, heat: number): void {
    this.entries[offset >> 1] = heat * this.hot;
  }

  cool(offset: number): void {
    this.entries[offset >> 1] = this.areas[offset >> AREA_SHIFT] = 0;
  }
}
