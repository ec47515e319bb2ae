import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MOST_CHANNELS, type Channel, type Row } from '../../adapter/panel/protocol';
import { Icon, IconButton, onKeys } from '../controls';
import { act } from '../extension';
import { usePreference, useStatus, useView } from '../hooks';
import { Lane, type Click } from './lane';
import { Marks, Readout, type CursorName, type Cursors } from './marks';
import { ticksOf, valueAt, xOf, type Scale } from './scale';
import { isInSight, panned, showing, useViewport, zoomed } from './viewport';
import { numberText, Wave } from './waves';

const PERIOD_MS = 66;

const FIRST_CHANNELS: readonly Channel[] = [
  { kind: 'pin', name: 'PF0' },
  { kind: 'pin', name: 'PA1' },
  { kind: 'uart', name: 'UART0 Tx', pin: 'PA1' },
  { kind: 'interrupt', name: 'SysTick' },
];

const ICONS: Partial<Record<Channel['kind'], string>> = { pin: 'pulse', interrupt: 'zap', variable: 'symbol-variable' };
const keyOf = ({ kind, name }: Channel): string => `${kind} ${name}`;

function valueText(row: Row | undefined, time: number): string {
  const value = row?.outline && valueAt(row.outline, time);
  return typeof value === 'number' ? numberText(value) : '';
}

export function LogicTab(): JSX.Element {
  const { state } = useStatus();
  const [channels, setChannels] = usePreference('channels', FIRST_CHANNELS);
  const [viewport, setViewport] = useViewport();
  const [cursors, setCursors] = useState<Cursors>({});
  const [width, setWidth] = useState(400);
  const ruler = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.max(Math.round(entry.contentRect.width), 1)));
    if (ruler.current) observer.observe(ruler.current);
    return () => observer.disconnect();
  }, []);

  const view = useView('lm3s/panel/trace', { channels, ...viewport, columns: width }, { periodMs: PERIOD_MS });
  const isFollowing = viewport.from === undefined;
  const scale: Scale = {
    width,
    from: viewport.from ?? view?.from ?? 0,
    span: (isFollowing && view?.span) || viewport.span,
  };
  const rows = view?.rows.length === channels.length ? view.rows : [];
  const ticks = ticksOf(scale);

  async function add(): Promise<void> {
    const chosen = (await act('chooseChannels', {})) ?? [];
    const merged = [...new Map([...channels, ...chosen].map((channel) => [keyOf(channel), channel])).values()];
    if (merged.length <= MOST_CHANNELS) setChannels(merged);
    else
      await act('complain', { message: `The logic analyser has room for ${MOST_CHANNELS} rows. Remove some first.` });
  }

  const remove = (index: number): void => setChannels(channels.toSpliced(index, 1));

  function zoom(factor: number): void {
    const anchor = cursors.A !== undefined && isInSight(scale, cursors.A) ? cursors.A : undefined;
    if (isFollowing && anchor === undefined) setViewport({ span: viewport.span / factor });
    else setViewport(zoomed(scale, factor, anchor ?? scale.from + scale.span / 2));
  }

  const fit = (): void => view && setViewport({ from: view.start, span: 1.02 * (view.end - view.start) });
  const follow = (on: boolean): void => setViewport({ span: scale.span, from: on ? undefined : scale.from });

  function place(cursor: CursorName, time: number): void {
    setCursors({ ...cursors, [cursor]: time });
    setViewport(showing(scale, time));
  }

  function click(channel: number | undefined, { time, isOnEdge, event }: Click): void {
    if (channel === undefined || !isOnEdge || event.shiftKey || event.altKey) {
      return place(event.shiftKey ? 'B' : 'A', time);
    }
    follow(false);
    void act('lm3s/panel/goToEdge', { channel, time });
  }

  async function stepCursor(channel: number, direction: 1 | -1, { shiftKey }: KeyboardEvent): Promise<void> {
    const cursor = shiftKey ? 'B' : 'A';
    const time = cursors[cursor] ?? cursors.A ?? view?.now ?? 0;
    const edge = await act('lm3s/panel/findEdge', { channel, time, direction });
    if (edge?.time !== undefined) place(cursor, edge.time);
  }

  const focus = (element: Element | null): void => void (element instanceof HTMLElement && element.focus());
  const keysOf = (channel: number): ((event: KeyboardEvent) => void) =>
    onKeys({
      ArrowLeft: (event) => void stepCursor(channel, -1, event),
      ArrowRight: (event) => void stepCursor(channel, 1, event),
      ArrowUp: ({ target }) => focus((target as Element).previousElementSibling),
      ArrowDown: ({ target }) => focus((target as Element).nextElementSibling),
      Enter: () => void (cursors.A !== undefined && act('lm3s/panel/goToEdge', { channel, time: cursors.A })),
      Delete: ({ target }) => {
        focus((target as Element).nextElementSibling ?? (target as Element).previousElementSibling);
        remove(channel);
      },
      Escape: () => setCursors({}),
      PageUp: () => setViewport(panned(scale, -width / 2)),
      PageDown: () => setViewport(panned(scale, width / 2)),
      Home: fit,
      End: () => follow(true),
      '+': () => zoom(2),
      '=': () => zoom(2),
      '-': () => zoom(1 / 2),
    });

  const grid = ticks.map(({ time }) => `M${Math.round(xOf(scale, time)) + 0.5} 0v28`).join('');
  return (
    <div class="logic">
      <div class="toolbar" role="toolbar" aria-label="Logic analyser">
        <button type="button" class="text-button" onClick={add}>
          <Icon name="add" /> Add
        </button>
        <IconButton icon="zoom-in" label="Zoom In (+)" onClick={() => zoom(2)} />
        <IconButton icon="zoom-out" label="Zoom Out (-)" onClick={() => zoom(1 / 2)} />
        <IconButton icon="screen-full" label="Show All (Home)" onClick={fit} />
        <IconButton
          icon="debug-continue"
          label="Follow the Present (End)"
          pressed={isFollowing}
          onClick={() => follow(!isFollowing)}
        />
        <IconButton icon="clear-all" label="Clear the Cursors (Escape)" onClick={() => setCursors({})} />
        <IconButton
          icon="export"
          label="Export as VCD…"
          disabled={state === 'ended'}
          onClick={() => act('exportVcd', {})}
        />
      </div>
      <div class="chart">
        <div class="ruler" ref={ruler}>
          <Lane scale={scale} onMove={setViewport} onClick={(where) => click(undefined, where)}>
            <path class="grid" d={grid} />
            {ticks.map(
              ({ time, text }) =>
                time >= scale.from && (
                  <text x={xOf(scale, time) + 4} y="13">
                    {text}
                  </text>
                ),
            )}
          </Lane>
        </div>
        <div role="list" aria-label="Signals">
          {channels.map((channel, index) => {
            const row = rows.at(index);
            return (
              <div
                key={keyOf(channel)}
                class={`row ${channel.kind}`}
                role="listitem"
                tabIndex={index === 0 ? 0 : -1}
                onKeyDown={keysOf(index)}
              >
                <div class="label" title={channel.name}>
                  <Icon name={ICONS[channel.kind] ?? 'symbol-text'} />
                  <span class="name">{channel.name}</span>
                  <span class="value">{channel.kind in ICONS && valueText(row, cursors.A ?? view?.now ?? 0)}</span>
                  <IconButton
                    icon="close"
                    label={`Remove ${channel.name}`}
                    tabIndex={-1}
                    onClick={() => remove(index)}
                  />
                </div>
                {row?.error ? (
                  <span class="error" title={row.error}>
                    {row.error}
                  </span>
                ) : (
                  <Lane
                    scale={scale}
                    outline={row?.outline}
                    onMove={setViewport}
                    onClick={(where) => click(index, where)}
                  >
                    <path class="grid" d={grid} />
                    {row && view && <Wave {...{ channel, row, scale }} end={view.end} />}
                  </Lane>
                )}
              </div>
            );
          })}
        </div>
        {view && <Marks {...{ scale, view, cursors }} isRunning={state === 'running'} />}
      </div>
      {channels.length === 0 && <p class="notice">Add a pin, a bus, an interrupt or a variable.</p>}
      <Readout {...{ cursors, scale }} />
    </div>
  );
}
