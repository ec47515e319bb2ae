import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { DEFAULT_BOARD } from '../../boards';
import { DEFAULT_PART, pinOf } from '../../chip/parts';
import { keyOf, MOST_CHANNELS, type Channel } from '../../debugger/logic/model';
import { Icon, IconButton, onKeys } from '../controls';
import { act } from '../extension';
import { useKept, usePreference, useStatus, useView } from '../hooks';
import { useOwnFocus } from './focus';
import { Lane, type Click } from './lane';
import { Marks, Readout, type CursorName, type Cursors } from './marks';
import { ticksOf, xOf, type Scale } from './scale';
import { SignalRow } from './signal-row';
import { isInSight, panned, showing, useViewport, zoomed } from './viewport';

const PERIOD_MS = 66;

const UART_TX = pinOf(DEFAULT_PART, 'U0Tx').name;
const FIRST_CHANNELS: readonly Channel[] = [
  { kind: 'pin', name: DEFAULT_BOARD.devices.status.pins.in },
  { kind: 'pin', name: UART_TX },
  { kind: 'uart', name: 'UART0 Tx', pin: UART_TX },
  { kind: 'interrupt', name: 'SysTick' },
];

export function LogicTab(): JSX.Element {
  const { state } = useStatus();
  const [channels, setChannels] = usePreference('channels', FIRST_CHANNELS);
  const [viewport, setViewport] = useViewport();
  const [cursors, setCursors] = useKept<Cursors>('cursors', () => ({}));
  const [width, setWidth] = useState(400);
  const [turn, setTurn] = useState(0);
  const [isSearching, setSearching] = useState(false);
  /** The search for an edge that is under way. */
  const search = useRef<object>(undefined);
  const root = useRef<HTMLDivElement>(null);
  const ruler = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.max(Math.round(entry.contentRect.width), 1)));
    if (ruler.current) observer.observe(ruler.current);
    return () => observer.disconnect();
  }, []);

  useOwnFocus(root);
  useEffect(() => () => (search.current = undefined), []);

  // While paused, a new `turn` repeats the request until the replay has filled the view.
  const query = { channels, ...viewport, columns: width, at: cursors.A, turn };
  const view = useView('lm3s/panel/trace', query, {
    periodMs: PERIOD_MS,
    onAnswer: ({ filling }) => filling && state === 'paused' && setTurn((last) => last + 1),
  });
  const hasEnded = state === 'ended';
  const isFollowing = viewport.from === undefined;
  const scale: Scale = {
    width,
    from: viewport.from ?? view?.from ?? 0,
    span: (isFollowing && view?.span) || viewport.span,
  };
  const rows = new Map(view?.rows.map((row) => [row.key, row]));
  const ticks = ticksOf(scale);

  async function add(): Promise<void> {
    const chosen = (await act('chooseChannels', {})) ?? [];
    const merged = [...new Map([...channels, ...chosen].map((channel) => [keyOf(channel), channel])).values()];
    if (merged.length <= MOST_CHANNELS) setChannels(merged);
    else
      await act('complain', { message: `The logic analyser has room for ${MOST_CHANNELS} rows. Remove some first.` });
  }

  function zoom(factor: number): void {
    const anchors = [cursors.A, isFollowing || state === 'running' ? undefined : view?.now];
    const anchor = anchors.find((time) => time !== undefined && isInSight(scale, time));
    if (isFollowing && anchor === undefined) setViewport({ span: viewport.span / factor });
    else setViewport(zoomed(scale, factor, anchor ?? scale.from + scale.span / 2));
  }

  const fit = (): void => view && setViewport({ from: view.start, span: 1.02 * (view.end - view.start) });
  const follow = (on: boolean): void => setViewport({ span: scale.span, from: on ? undefined : scale.from });

  function place(cursor: CursorName, time: number): void {
    search.current = undefined;
    setCursors({ ...cursors, [cursor]: time });
    setViewport(showing(scale, time));
  }

  function click(channel: number | undefined, { time, isOnEdge, event }: Click): void {
    if (channel === undefined || !isOnEdge || hasEnded || event.shiftKey || event.altKey) {
      return place(event.shiftKey ? 'B' : 'A', time);
    }
    follow(false);
    void act('lm3s/panel/goToEdge', { channel, time });
  }

  async function stepCursor(channel: number, direction: 1 | -1, { shiftKey }: KeyboardEvent): Promise<void> {
    const cursor = shiftKey ? 'B' : 'A';
    const time = cursors[cursor] ?? cursors.A ?? view?.now ?? 0;
    const own = (search.current = {});
    let edge = await act('lm3s/panel/findEdge', { channel, time, direction });
    while (edge?.isSearching && search.current === own) {
      setSearching(true);
      edge = await act('lm3s/panel/findEdge', { channel, time, direction });
    }
    setSearching(false);
    if (edge?.time !== undefined && search.current === own) place(cursor, edge.time);
  }

  function clearCursors(): void {
    search.current = undefined;
    setCursors({});
  }

  const keys = onKeys({
    Escape: clearCursors,
    PageUp: () => setViewport(panned(scale, -width / 2)),
    PageDown: () => setViewport(panned(scale, width / 2)),
    Home: fit,
    End: () => follow(true),
    '+': () => zoom(2),
    '=': () => zoom(2),
    '-': () => zoom(1 / 2),
  });

  const grid = ticks.map(({ time }) => `M${Math.round(xOf(scale, time)) + 0.5} 0v64`).join('');
  return (
    <div class="logic" ref={root} tabIndex={-1} onKeyDown={keys}>
      <div class="toolbar" role="toolbar" aria-label="Logic analyser">
        <button type="button" class="text-button" onClick={add}>
          <Icon name="add" /> Add
        </button>
        <span class="progress">
          {!hasEnded && (isSearching || view?.filling) && (
            <>
              <progress aria-label="Replaying history" {...(!isSearching && { value: view?.filling?.share })} />
              <span>{isSearching ? 'Searching…' : 'Replaying…'}</span>
            </>
          )}
        </span>
        <IconButton icon="zoom-in" label="Zoom In (+)" onClick={() => zoom(2)} />
        <IconButton icon="zoom-out" label="Zoom Out (-)" onClick={() => zoom(1 / 2)} />
        <IconButton icon="screen-full" label="Show All (Home)" onClick={fit} />
        <IconButton
          icon="debug-continue"
          label="Follow the Present (End)"
          pressed={isFollowing}
          onClick={() => follow(!isFollowing)}
        />
        <IconButton icon="clear-all" label="Clear the Cursors (Escape)" onClick={clearCursors} />
        <IconButton icon="export" label="Export as VCD…" disabled={!view} onClick={() => act('exportVcd', {})} />
      </div>
      <div class="chart">
        <div class="ruler" ref={ruler}>
          <Lane scale={scale} onMove={setViewport} onClick={(where) => click(undefined, where)}>
            <path class="grid" d={grid} />
            {ticks.map(
              ({ time, text }) =>
                time >= scale.from && (
                  <text x={xOf(scale, time) + 4} y="9">
                    {text}
                  </text>
                ),
            )}
          </Lane>
        </div>
        <div role="list" aria-label="Signals">
          {channels.map((channel, index) => (
            <SignalRow
              key={keyOf(channel)}
              {...{ channel, scale, grid }}
              row={rows.get(keyOf(channel))}
              end={view ? Math.min(view.end, view.from + view.span) : 0}
              isFirst={index === 0}
              onMove={setViewport}
              onClick={(where) => click(index, where)}
              onStep={(direction, event) => void stepCursor(index, direction, event)}
              onEnter={() => cursors.A !== undefined && act('lm3s/panel/goToEdge', { channel: index, time: cursors.A })}
              onChange={(next) => setChannels(next ? channels.with(index, next) : channels.toSpliced(index, 1))}
            />
          ))}
        </div>
        {view && <Marks {...{ scale, view, cursors }} isRunning={state === 'running'} />}
      </div>
      {channels.length === 0 && <p class="notice">Add a pin, a bus, an interrupt or a variable.</p>}
      {hasEnded && !view && <p class="notice">Nothing was recorded: this tab was not open during the session.</p>}
      <Readout {...{ cursors, scale, hasEnded }} />
    </div>
  );
}
