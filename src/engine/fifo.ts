import type { StateStore } from './state';

/** A hardware queue of numbers, kept in the machine's state. */
export class Fifo {
  private readonly items: number[];

  /** Give `depth` as a function where a register changes it. */
  constructor(
    state: StateStore,
    name: string,
    private readonly depth: number | (() => number),
  ) {
    this.items = state.add<number[]>(name, []);
  }

  get length(): number {
    return this.items.length;
  }

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  get isFull(): boolean {
    return this.items.length >= (typeof this.depth === 'number' ? this.depth : this.depth());
  }

  /** The oldest item, left where it is. */
  get head(): number | undefined {
    return this.items[0];
  }

  /** Oldest first. */
  get contents(): readonly number[] {
    return this.items;
  }

  /** Returns false, and drops the item, when full. */
  push(item: number): boolean {
    if (this.isFull) return false;
    this.items.push(item);
    return true;
  }

  pop(): number | undefined {
    return this.items.shift();
  }

  clear(): void {
    this.items.length = 0;
  }
}
