/** A sine is searched in this many straight pieces, which misses only a graze of about 0.1 % of its amplitude. */
const SLICES_A_PERIOD = 64;
const SLICES_A_SEARCH = 64;

/** An analog value over simulated time, as plain data. Make one with the functions below, which freeze it. */
export type Waveform =
  | {
      /** Straight lines between points, level before the first and after the last. */
      readonly kind: 'points';
      readonly times: readonly number[];
      readonly values: readonly number[];
    }
  | {
      readonly kind: 'sine';
      readonly start: number;
      readonly period: number;
      readonly centre: number;
      readonly amplitude: number;
    };

/** `times` must not fall. Two points at one time make a step. */
export function throughPoints(times: readonly number[], values: readonly number[]): Waveform {
  return Object.freeze({ kind: 'points', times, values });
}

export function steady(value: number): Waveform {
  return throughPoints([0], [value]);
}

export function sine(start: number, period: number, centre: number, amplitude: number): Waveform {
  return Object.freeze({ kind: 'sine', start, period, centre, amplitude });
}

/** The last point at or before `time`, or -1. */
function pointBefore(times: readonly number[], time: number): number {
  let [low, high] = [-1, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function valueAt(waveform: Waveform, time: number): number {
  if (waveform.kind === 'sine') {
    const turns = ((time - waveform.start) / waveform.period) % 1;
    return waveform.centre + waveform.amplitude * Math.sin(2 * Math.PI * turns);
  }
  const { times, values } = waveform;
  const index = pointBefore(times, time);
  if (index < 0) return values[0];
  if (index === times.length - 1) return values[index];
  const share = (time - times[index]) / (times[index + 1] - times[index]);
  return values[index] + share * (values[index + 1] - values[index]);
}

/** Whether it still moves after `time`. */
export function variesAfter(waveform: Waveform, time: number): boolean {
  return waveform.kind === 'sine' || time < waveform.times[waveform.times.length - 1];
}

export function scaled(waveform: Waveform, factor: number): Waveform {
  if (waveform.kind === 'sine') {
    return sine(waveform.start, waveform.period, waveform.centre * factor, waveform.amplitude * factor);
  }
  const values = waveform.values.map((value) => value * factor);
  return throughPoints(waveform.times, values);
}

/** The first whole nanosecond after `after` at which `value > threshold` has changed; Infinity if it never does. */
export function nextCrossing(waveform: Waveform, threshold: number, after: number): number {
  return firstChange((time) => valueAt(waveform, time) > threshold, after, turningPoints(waveform, after));
}

/**
 * When next to compare two waveforms: the first whole nanosecond at which `a > b` has changed, or Infinity if it never
 * does. Where a sine meets something else that moves, it may give an earlier time from which to search again.
 */
export function nextComparison(a: Waveform, b: Waveform, after: number): number {
  const isAbove = (time: number): boolean => valueAt(a, time) > valueAt(b, time);
  if (!variesAfter(a, after)) return firstChange(isAbove, after, turningPoints(b, after));
  if (!variesAfter(b, after)) return firstChange(isAbove, after, turningPoints(a, after));
  const slices: number[] = [];
  for (let time = after; slices.length < SLICES_A_SEARCH && time < Infinity;) {
    time = Math.min(sliceEnd(a, time), sliceEnd(b, time));
    slices.push(time);
  }
  return Math.min(firstChange(isAbove, after, slices), Math.ceil(slices[slices.length - 1]));
}

/** Searches by halving, which needs `holds` to change at most once between two neighbouring `bounds`. */
function firstChange(holds: (time: number) => boolean, after: number, bounds: Iterable<number>): number {
  const atFirst = holds(after);
  let low = Math.floor(after);
  for (const bound of bounds) {
    // A bound may be a step, or a peak between two nanoseconds, so both sides of it are tried.
    for (let side = Math.ceil(bound) - 1; side < bound + 1 && side < Number.MAX_SAFE_INTEGER; side++) {
      if (side <= low) continue;
      if (holds(side) !== atFirst) return halve(holds, atFirst, low, side);
      low = side;
    }
  }
  return Infinity;
}

function halve(holds: (time: number) => boolean, atLow: boolean, low: number, high: number): number {
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (holds(middle) === atLow) low = middle;
    else high = middle;
  }
  return high;
}

/** Between these it moves one way only, and after the last it does nothing new. */
function* turningPoints(waveform: Waveform, after: number): Generator<number> {
  if (waveform.kind === 'sine') {
    const { start, period } = waveform;
    const first = Math.floor((2 * (after - start)) / period - 0.5) + 1;
    for (let peak = first; peak < first + 3; peak++) yield start + ((peak + 0.5) * period) / 2;
    return;
  }
  const { times } = waveform;
  for (let index = pointBefore(times, after) + 1; index < times.length; index++) yield times[index];
}

/** Until when it is straight, or near enough. */
function sliceEnd(waveform: Waveform, time: number): number {
  if (waveform.kind === 'sine') return time + Math.max(waveform.period / SLICES_A_PERIOD, 1);
  return waveform.times[pointBefore(waveform.times, time) + 1] ?? Infinity;
}
