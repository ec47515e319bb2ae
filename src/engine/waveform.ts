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

/** The first whole nanosecond after `after` at which `value > threshold` has changed; Infinity if it never does. */
export function nextCrossing(waveform: Waveform, threshold: number, after: number): number {
  const startsAbove = valueAt(waveform, after) > threshold;
  const hasCrossed = (time: number): boolean => valueAt(waveform, time) > threshold !== startsAbove;
  let low = after;
  // Between turning points it moves one way only, so a crossing can be found by halving.
  for (let high of turningPoints(waveform, after)) {
    if (hasCrossed(high)) {
      while (high - low > 1) {
        const middle = Math.ceil((low + high) / 2);
        if (middle >= high) break;
        if (hasCrossed(middle)) high = middle;
        else low = middle;
      }
      return Math.ceil(high);
    }
    low = high;
  }
  return Infinity;
}

function* turningPoints(waveform: Waveform, after: number): Generator<number> {
  if (waveform.kind === 'sine') {
    const { start, period } = waveform;
    const first = Math.floor((2 * (after - start)) / period - 0.5) + 1;
    for (let peak = first; peak < first + 3; peak++) yield start + ((peak + 0.5) * period) / 2;
    return;
  }
  const { times } = waveform;
  for (let index = pointBefore(times, after) + 1; index < times.length; index++) {
    if (times[index] === times[index + 1] && times[index] - 1 > after) yield times[index] - 1;
    yield times[index];
  }
}
