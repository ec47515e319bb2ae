import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ExchangeRow, LoaderView } from '../../adapter/loader/protocol';
import { formatBytes } from '../../loader/protocol';
import { Icon } from '../controls';

const NANOSECONDS_A_MILLISECOND = 1e6;
/** In pixels. Scrolled further from its end than this, the list stops following. */
const NEAR = 24;

function Row({ row }: { row: ExchangeRow }): JSX.Element {
  const { from, kind, port, time, summary, fields, isFailure } = row;
  const direction = `From the ${from}, on ${port.toUpperCase()}`;
  return (
    <li class={`from-${from} ${kind}${isFailure ? ' failure' : ''}`}>
      <span class="time">{(time / NANOSECONDS_A_MILLISECOND).toFixed(3)}</span>
      <span class="direction" role="img" title={direction} aria-label={direction}>
        <Icon name={kind === 'reset' ? 'debug-restart' : from === 'host' ? 'arrow-right' : 'arrow-left'} />
      </span>
      <span class="said">
        <span class="summary">{summary}</span>
        <span class="fields">
          {fields.map(({ label, bytes, isWrong }) => (
            <span class={`field${isWrong ? ' wrong' : ''}`}>
              <code>{formatBytes(bytes)}</code>
              {fields.length > 1 && <small>{label}</small>}
            </span>
          ))}
        </span>
      </span>
    </li>
  );
}

interface ExchangeProps {
  readonly view: LoaderView;
  /** Asks for the rows before this one, or for the newest. */
  readonly onPage: (end: number | undefined) => void;
}

export function Exchange({ view: { rows, first, end }, onPage }: ExchangeProps): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  useLayoutEffect(() => {
    if (follows.current) list.current?.scrollTo(0, list.current.scrollHeight);
  });

  const start = rows.at(0)?.number ?? 0;
  const later = end - start - rows.length;
  const more = (label: string, to: number | undefined, showsEnd = true): JSX.Element => (
    <button
      type="button"
      class="text-button more"
      onClick={() => {
        follows.current = showsEnd;
        if (!showsEnd) list.current?.scrollTo(0, 0);
        onPage(to);
      }}
    >
      {label}
    </button>
  );

  return (
    <section class="exchange" aria-label="Exchange">
      <h2>
        Exchange
        <span class="hint">
          ms <Icon name="arrow-right" /> from host <Icon name="arrow-left" /> from loader
        </span>
      </h2>
      <div
        class="rows"
        ref={list}
        tabIndex={0}
        onScroll={({ currentTarget: box }) =>
          (follows.current = box.scrollHeight - box.scrollTop - box.clientHeight < NEAR)
        }
      >
        {rows.length === 0 && (
          <p class="notice">
            No packets yet. Launch with <code>"loader": true</code>, and begin with Auto-baud.
          </p>
        )}
        {start > first && more(`${start - first} earlier`, start)}
        {start > first + rows.length && more('Oldest', first, false)}
        <ol>
          {rows.map((row) => (
            <Row key={row.number} row={row} />
          ))}
        </ol>
        {later > rows.length && more(`${later} later`, start + 2 * rows.length, false)}
        {later > 0 && more('Newest', undefined)}
      </div>
    </section>
  );
}
