import type { JSX } from 'preact';
import type { TraceView } from '../../adapter/panel/protocol';
import { SECOND } from '../../engine/clock';
import { formatDuration, formatFrequency } from '../../engine/format';
import { timeText, xOf, type Scale } from './scale';

export type CursorName = 'A' | 'B';
export type Cursors = Partial<Record<CursorName, number>>;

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
  return (
    <svg class="marks" aria-hidden="true">
      {end > now && <rect class="future" x={now} y="24" width={end - now + 1} height="100%" />}
      {!isRunning && (
        <g class="present" transform={`translate(${now})`}>
          <line y1="20" y2="100%" />
          <path d="M-4.5 17h9L0 24z" />
        </g>
      )}
      {placed(cursors).map(([name, time]) => (
        <g class={`cursor ${name}`} transform={`translate(${xOf(scale, time)})`}>
          <line y1="4" y2="100%" />
          <rect x="-7" y="3" width="14" height="14" rx="2" />
          <text y="10.5">{name}</text>
        </g>
      ))}
    </svg>
  );
}

export function Readout({ cursors, scale }: { cursors: Cursors; scale: Scale }): JSX.Element {
  const { A, B } = cursors;
  const gap = A === undefined || B === undefined ? 0 : Math.abs(B - A);
  return (
    <footer aria-live="polite">
      {placed(cursors).length === 0 && (
        <span class="hint">
          Click an edge to go to its instruction. Click elsewhere for cursor A, with Shift for B.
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
