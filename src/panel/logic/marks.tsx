import type { JSX } from 'preact';
import type { TraceView } from '../../debugger/logic/model';
import { formatDuration, formatFrequency, SECOND } from '../../engine';
import { Hatching } from './gaps';
import { timeText, xOf, type Scale } from './scale';

export type CursorName = 'A' | 'B';
export type Cursors = Partial<Record<CursorName, number>>;

/** The ruler has its times at the top, and flags in a band of their own below them. */
const [FLAGS_TOP, RULER_HEIGHT] = [18, 32];
const FLAG_WIDTH = 14;

const placed = (cursors: Cursors): [string, number][] => Object.entries(cursors);

interface MarksProps {
  readonly scale: Scale;
  readonly view: TraceView;
  readonly cursors: Cursors;
  readonly isRunning: boolean;
}

/** What lies over all rows: the present, the recorded future and the cursors. */
export function Marks({ scale, view, cursors, isRunning }: MarksProps): JSX.Element {
  const [now, end] = [xOf(scale, view.now), xOf(scale, view.end)];
  const [a, b] = [cursors.A, cursors.B].map((time) => (time === undefined ? undefined : xOf(scale, time)));
  /** Flags that would overlap stand back to back. */
  const shiftOf = (name: string): number => {
    if (a === undefined || b === undefined || Math.abs(a - b) > FLAG_WIDTH) return 0;
    return (name === (a <= b ? 'A' : 'B') ? -FLAG_WIDTH : FLAG_WIDTH) / 2;
  };
  return (
    <svg class="marks" aria-hidden="true">
      <Hatching />
      {end > now && <rect class="future" x={now} y={RULER_HEIGHT} width={end - now + 1} height="100%" />}
      {!isRunning && (
        <g class="present" transform={`translate(${now})`}>
          <line y1={RULER_HEIGHT} y2="100%" />
          <path d={`M0 ${RULER_HEIGHT}l-4.5 -7h9z`} />
        </g>
      )}
      {placed(cursors).map(([name, time]) => (
        <g class={`cursor ${name}`} transform={`translate(${xOf(scale, time)})`}>
          <line y1={RULER_HEIGHT} y2="100%" />
          <g transform={`translate(${shiftOf(name)} ${FLAGS_TOP})`}>
            <rect x={-FLAG_WIDTH / 2} width={FLAG_WIDTH} height={RULER_HEIGHT - FLAGS_TOP} rx="2" />
            <text y="7.5">{name}</text>
          </g>
        </g>
      ))}
    </svg>
  );
}

interface ReadoutProps {
  readonly cursors: Cursors;
  readonly scale: Scale;
  readonly hasEnded: boolean;
}

export function Readout({ cursors, scale, hasEnded }: ReadoutProps): JSX.Element {
  const { A, B } = cursors;
  const gap = A === undefined || B === undefined ? 0 : Math.abs(B - A);
  return (
    <footer aria-live="polite">
      {placed(cursors).length === 0 && (
        <span class="hint">
          {hasEnded ? 'Click' : 'Click an edge to go to its instruction. Click elsewhere'} for cursor A, with Shift for
          B.
        </span>
      )}
      {placed(cursors)
        .sort()
        .map(([name, time]) => (
          <span>
            <b>{name}</b> {timeText(time, Math.max(scale.span / scale.width, 1))}
          </span>
        ))}
      {gap > 0 && (
        <span>
          <b>Δ</b> {formatDuration(gap)} ({formatFrequency(SECOND / gap)})
        </span>
      )}
    </footer>
  );
}
