import { valueAt, type Waveform } from '../../engine';
import type { Range } from './range';
import { Track } from './track';

/** Straight lines between points. Two at one time make a step. */
export interface Curve {
  readonly times: number[];
  readonly values: number[];
}

const POINTS_A_PERIOD = 32;

/** Emits enough points to draw a waveform at a resolution of `grain`. */
function follow(
  waveform: Waveform,
  { from, to }: Range,
  grain: number,
  put: (time: number, value: number) => void,
): void {
  const putAt = (time: number): void => put(time, valueAt(waveform, time));
  putAt(from);
  if (waveform.kind === 'points') {
    waveform.times.forEach((time, index) => time > from && time < to && put(time, waveform.values[index]));
  } else if (waveform.period > grain) {
    const step = Math.min(grain, waveform.period / POINTS_A_PERIOD);
    for (let time = from + step; time < to; time += step) putAt(time);
  } else {
    for (let time = from; time + grain < to; time += grain) {
      put(time, waveform.centre - waveform.amplitude);
      put(time + grain / 2, waveform.centre + waveform.amplitude);
    }
  }
  putAt(to);
}

/**
 * A track as a curve, with a few points at most for each `grain` of time, and every peak among them. A value holds
 * until the next, unless `waveformOf` says that it stands for a waveform.
 */
export function curveOf(
  track: Track,
  range: Range,
  grain: number,
  waveformOf: (value: number) => Waveform | undefined,
): Curve {
  const points = new Track();
  const put = (time: number, value: number): void => void (Number.isFinite(value) && points.push(time, 0, value));
  const entries = new Track();
  entries.appendPeaks(track, Math.max(track.indexAt(range.from), 0), track.indexAt(range.to) + 1, grain);
  const { times, values, length } = entries;
  for (let index = 0; index < length; index++) {
    const [from, to] = [Math.max(times[index], range.from), index + 1 < length ? times[index + 1] : range.to];
    const value = values[index];
    const waveform = waveformOf(value);
    if (waveform) {
      follow(waveform, { from, to }, grain, put);
    } else {
      put(from, value);
      put(to, value);
    }
  }
  const peaks = new Track();
  peaks.appendPeaks(points, 0, points.length, grain);
  return { times: [...peaks.times.subarray(0, peaks.length)], values: [...peaks.values.subarray(0, peaks.length)] };
}
