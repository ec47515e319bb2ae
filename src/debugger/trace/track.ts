const FIRST_CAPACITY = 64;
/** At 24 bytes each, 3 MB a track. */
export const MOST_CHANGES = 1 << 17;

/** What a track looks like from afar. Each value holds until the next time; null is changes too close to tell apart. */
export interface Outline {
  readonly times: number[];
  readonly values: (number | null)[];
}

/** The changes of one signal. Entry 0 is its value when the record starts. When it is full, the older half goes. */
export class Track {
  times: Float64Array = new Float64Array(FIRST_CAPACITY);
  cycles: Float64Array = new Float64Array(FIRST_CAPACITY);
  values: Float64Array = new Float64Array(FIRST_CAPACITY);
  length = 0;

  constructor(private readonly capacity = MOST_CHANGES) {}

  /** Of several values at one moment only the last counts. */
  add(time: number, cycle: number, value: number): void {
    if (this.length > 0 && Object.is(value, this.values[this.length - 1])) return;
    if (this.length > 0 && time <= this.times[this.length - 1]) {
      this.length--;
      time = this.times[this.length];
      if (this.length > 0 && Object.is(value, this.values[this.length - 1])) return;
    }
    if (this.length === this.times.length) this.makeRoom();
    this.times[this.length] = time;
    this.cycles[this.length] = cycle;
    this.values[this.length++] = value;
  }

  /** Forgets what happened at this cycle and after it. */
  cutAt(cycle: number): void {
    while (this.length > 0 && this.cycles[this.length - 1] >= cycle) this.length--;
  }

  /** The last entry at or before a time, or -1. */
  indexAt(time: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.times[middle] > time) high = middle;
      else low = middle + 1;
    }
    return low - 1;
  }

  /** Before the record starts, it is the first value. */
  valueAt(time: number): number {
    return this.values[Math.max(this.indexAt(time), 0)];
  }

  /** It has a few entries at most for each `grain` of time, however many changes there are. */
  outline(from: number, to: number, grain: number): Outline {
    const outline: Outline = { times: [], values: [] };
    const put = (time: number, value: number | null): void => {
      outline.times.push(time);
      // JSON has no NaN or Infinity.
      outline.values.push(Number.isFinite(value) ? value : null);
    };
    const { times, values } = this;
    for (let index = Math.max(this.indexAt(from), 0); index < this.length && times[index] <= to; index++) {
      const first = index;
      while (times[index] <= to && index + 2 < this.length && times[index + 2] <= times[index] + grain) {
        index = this.indexAt(times[index] + grain);
      }
      if (index > first) put(times[first], null);
      put(times[index], values[index]);
    }
    return outline;
  }

  private makeRoom(): void {
    const isFull = this.length >= this.capacity;
    const dropped = isFull ? this.length >> 1 : 0;
    for (const name of ['times', 'cycles', 'values'] as const) {
      const array = isFull ? this[name] : new Float64Array(2 * this.length);
      array.set(this[name].subarray(dropped));
      this[name] = array;
    }
    this.length -= dropped;
  }
}
