import type { Row } from '../../debugger/logic/model';

/** The stretch of simulated time that is in sight, and how many pixels it has. */
export interface Scale {
  readonly from: number;
  readonly span: number;
  readonly width: number;
}

/** Held just outside the view, since browsers draw very large coordinates badly. */
export const xOf = ({ from, span, width }: Scale, time: number): number =>
  Math.min(Math.max(((time - from) / span) * width, -20), width + 20);

export const timeOf = ({ from, span, width }: Scale, x: number): number => from + (x / width) * span;

const UNITS = [
  [1e9, 's'],
  [1e6, 'ms'],
  [1e3, 'µs'],
  [1, 'ns'],
] as const;

/** With as many digits as tell times `step` apart. */
export function timeText(time: number, step: number): string {
  const [size, unit] = UNITS.find(([size]) => time >= size) ?? UNITS[3];
  return time === 0 ? '0' : `${(time / size).toFixed(Math.max(0, Math.ceil(Math.log10(size / step) - 1e-9)))} ${unit}`;
}

/** Round times, far enough apart for their labels. */
export function ticksOf({ from, span, width }: Scale): { time: number; text: string }[] {
  const room = 40 + 7 * timeText(from + span, span / 10).length;
  const least = (span * room) / width;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.max(Math.floor(from / step), 0);
  return Array.from({ length: Math.ceil(span / step) + 1 }, (_, index) => {
    const time = (first + index) * step;
    return { time, text: timeText(time, step) };
  });
}

const SNAP_PIXELS = 5;

/** The edge that the pointer is on. The first entry of an outline is no edge, or is out of sight. */
export function edgeNear({ outline, gaps = [] }: Row, scale: Scale, x: number): number | undefined {
  const distance = (time: number): number => Math.abs(xOf(scale, time) - x);
  const isKnown = (time: number): boolean => !gaps.some(({ from, to }) => from <= time && time <= to);
  const near = (outline?.times ?? []).filter(
    (time, index) => index > 0 && distance(time) <= SNAP_PIXELS && isKnown(time),
  );
  return near.sort((a, b) => distance(a) - distance(b)).at(0);
}
