import type { Range } from './range';

const FIRST_CAPACITY = 64;
const COLUMNS = ['times', 'cycles', 'values'] as const;

/** A track reduced for drawing. Each value holds until the next time; null marks changes too close to tell apart. */
export interface Outline {
  readonly times: number[];
  readonly values: (number | null)[];
}

/** The changes of one signal. Entry 0 is its value when the record starts. */
export class Track {
  times: Float64Array = new Float64Array(FIRST_CAPACITY);
  cycles: Float64Array = new Float64Array(FIRST_CAPACITY);
  values: Float64Array = new Float64Array(FIRST_CAPACITY);
  length = 0;

  /** Of several values at one moment only the last counts. */
  add(time: number, cycle: number, value: number): void {
    if (this.length > 0 && Object.is(value, this.values[this.length - 1])) return;
    if (this.length > 0 && time <= this.times[this.length - 1]) {
      this.length--;
      time = this.times[this.length];
      if (this.length > 0 && Object.is(value, this.values[this.length - 1])) return;
    }
    this.push(time, cycle, value);
  }

  push(time: number, cycle: number, value: number): void {
    if (this.length === this.times.length) this.reserve(this.length + 1);
    this.times[this.length] = time;
    this.cycles[this.length] = cycle;
    this.values[this.length++] = value;
  }

  /** Puts the entries of another track, from `first` on, in place of those from `start` up to `end`. */
  replace(start: number, end: number, other: Track, first: number): void {
    const count = other.length - first;
    const length = this.length + count - (end - start);
    if (length > this.times.length) this.reserve(length);
    for (const name of COLUMNS) {
      this[name].copyWithin(start + count, end, this.length);
      this[name].set(other[name].subarray(first, other.length), start);
    }
    this.length = length;
  }

  /**
   * Appends another track's entries with peak detection: in each `grain` of time only the first, lowest, highest and
   * last two. A burst then still looks like a burst.
   */
  appendPeaks({ times, cycles, values }: Track, start: number, end: number, grain: number): void {
    for (let first = start, next; first < end; first = next) {
      const until = grain > 0 ? (Math.floor(times[first] / grain) + 1) * grain : -Infinity;
      let [low, high] = [first, first];
      for (next = first + 1; next < end && times[next] < until; next++) {
        if (values[next] < values[low]) low = next;
        else if (values[next] > values[high]) high = next;
      }
      for (let i = first; i < next; i++) {
        if (i === first || i === low || i === high || i >= next - 2) this.push(times[i], cycles[i], values[i]);
      }
    }
  }

  /** A copy of a part, which starts with the value at `from`. */
  slice({ from, to }: Range, map = (value: number): number => value): Track {
    const part = new Track();
    for (let index = Math.max(this.indexAt(from), 0); index < this.length && this.times[index] <= to; index++)
      part.add(Math.max(this.times[index], from), this.cycles[index], map(this.values[index]));
    return part;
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

  /** The last entry before a time, or -1. */
  indexBefore(time: number): number {
    const index = this.indexAt(time);
    return index - Number(this.times[index] === time);
  }

  /** Before the record starts, it is the first value. */
  valueAt(time: number): number {
    return this.values[Math.max(this.indexAt(time), 0)];
  }

  /** At most a few entries for each `grain` of time, however many changes there are. */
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

  private reserve(length: number): void {
    for (const name of COLUMNS) {
      const array = new Float64Array(length + (length >> 2));
      array.set(this[name]);
      this[name] = array;
    }
  }
}
