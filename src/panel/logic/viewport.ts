import { MILLISECOND, SECOND } from '../../engine';
import { useKept } from '../hooks';
import type { Scale } from './scale';

const SPANS = { least: 200, first: 500 * MILLISECOND, most: 100_000 * SECOND };

/** Without `from` it follows the present. */
export interface Viewport {
  readonly span: number;
  readonly from?: number;
}

const limited = (span: number): number => Math.min(Math.max(span, SPANS.least), SPANS.most);

export function useViewport(): [Viewport, (viewport: Viewport) => void] {
  const [viewport, setViewport] = useKept<Viewport>('viewport', (last) => ({ span: last?.span ?? SPANS.first }));
  const set = ({ span, from }: Viewport): void =>
    setViewport({ span: limited(span), from: from === undefined ? from : Math.max(from, 0) });
  return [viewport, set];
}

/** `anchor` is a time that stays where it is on the screen. */
export function zoomed({ from, span }: Scale, factor: number, anchor: number): Viewport {
  const next = limited(span / factor);
  return { span: next, from: anchor - ((anchor - from) * next) / span };
}

export const panned = ({ from, span, width }: Scale, pixels: number): Viewport => ({
  span,
  from: from + (pixels * span) / width,
});

export const isInSight = ({ from, span }: Scale, time: number): boolean => time >= from && time <= from + span;

/** Scrolls only if the time is out of sight. */
export const showing = (scale: Scale, time: number): Viewport => ({
  span: scale.span,
  from: isInSight(scale, time) ? scale.from : time - scale.span / 2,
});
