import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ExchangeRow, LoaderView } from '../../adapter/bootloader/protocol';
import { formatBytes } from '../../bootloader/protocol';
import { MILLISECOND } from '../../engine';
import { Icon } from '../controls';
import { useStatus } from '../hooks';

/** In pixels. Scrolled further from its end than this, the list stops following. */
const NEAR = 24;

function Row({ row }: { row: ExchangeRow }): JSX.Element {
  const { from, kind, port, time, summary, fields, isFailure } = row;
  const direction = `From the ${from}, on ${port.toUpperCase()}`;
  return (
    <li class={`from-${from} ${kind}${isFailure ? ' failure' : ''}`}>
      <span class="time">{(time / MILLISECOND).toFixed(3)}</span>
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

function hintFor(sender: LoaderView['sender']): JSX.Element {
  if (sender === 'script') return <>The script sends them: step through it with Step Over (F10).</>;
  if (sender === 'user') return <>Begin with Auto-baud.</>;
  return (
    <>
      For the factory's loader, launch with <code>"loader": true</code>.
    </>
  );
}

interface ExchangeProps {
  readonly view: LoaderView;
  /** Asks for the rows before this one, or for the newest. */
  readonly onPage: (end: number | undefined) => void;
}

export function Exchange({ view: { rows, first, end, sender, command }, onPage }: ExchangeProps): JSX.Element {
  const hasEnded = useStatus().state === 'ended';
  const list = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  const follow = (): void => void (follows.current && list.current?.scrollTo(0, list.current.scrollHeight));
  useLayoutEffect(follow);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(follow);
    if (list.current) observer.observe(list.current);
    return () => observer.disconnect();
  }, []);

  const start = rows.at(0)?.number ?? 0;
  const later = end - start - rows.length;
  const more = (label: string, to: number | undefined, showsEnd = true): JSX.Element => (
    <button
      type="button"
      class="text-button more"
      disabled={hasEnded}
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
        <span>
          Exchange
          {command === 'busy' && !hasEnded && <span class="hint">waiting for the loader…</span>}
        </span>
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
          <p class="notice">{hasEnded ? 'No packet was sent.' : <>No packets yet. {hintFor(sender)}</>}</p>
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
