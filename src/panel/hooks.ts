import { useEffect, useRef, useState } from 'preact/hooks';
import type { AdapterRequestName, PanelStatus } from '../extension/panel/messages';
import { type Args, known, onChange, request, type Result } from './extension';

/** No view is updated more than 30 times a second. */
const LEAST_PERIOD_MS = 34;

export function useStatus(): PanelStatus {
  const [, setSeen] = useState(known.status);
  useEffect(() => onChange.add(() => setSeen(known.status)), []);
  return known.status;
}

/** State that the extension keeps for the next page. */
export function usePreference<T>(key: string, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState((known.preferences[key] as T | undefined) ?? initial);
  const set = (next: T): void => {
    setValue(next);
    known.preferences = { ...known.preferences, [key]: next };
    void request('remember', { [key]: next });
  };
  return [value, set];
}

const lastAnswers = new Map<AdapterRequestName, { readonly session: string; readonly result: unknown }>();

/** Requests fail during a search of the past, and after the session. The last answer is used then. */
async function answerOrLast<Name extends AdapterRequestName>(
  name: Name,
  args: Args<Name>,
): Promise<Result<Name> | undefined> {
  const { session } = known.status;
  const result = await request(name, args).catch(() => undefined);
  if (result) lastAnswers.set(name, { session, result });
  const last = lastAnswers.get(name);
  return last?.session === session ? (last.result as Result<Name>) : undefined;
}

interface ViewOptions<Name extends AdapterRequestName> {
  /** Between updates while the firmware runs. */
  readonly periodMs?: number;
  /** Extra arguments whose change triggers no new request, such as what the view already has. */
  readonly hints?: () => Partial<Args<Name>>;
  /** Sees every answer, even one that is replaced before it is drawn. */
  readonly onAnswer?: (result: Result<Name>) => void;
}

/**
 * The latest answer to a request, polled while the firmware runs and otherwise asked again when the machine or the
 * arguments change, one at a time. After the session's end it gives the last view.
 */
export function useView<Name extends AdapterRequestName>(
  name: Name,
  args: Args<Name>,
  options: ViewOptions<Name> = {},
): Result<Name> | undefined {
  const [view, setView] = useState<Result<Name>>();
  const latest = useRef({ args, options });
  latest.current = { args, options };
  const refresh = useRef<() => void>(undefined);

  useEffect(() => {
    const poll = { isLive: true, isBusy: false, isStale: false, shown: '', timer: 0 };
    async function ask(): Promise<void> {
      poll.isStale = true;
      if (poll.isBusy || !poll.isLive) return;
      clearTimeout(poll.timer);
      [poll.isBusy, poll.isStale] = [true, false];
      const { periodMs = LEAST_PERIOD_MS, hints, onAnswer } = latest.current.options;
      const rest = new Promise((resolve) => setTimeout(resolve, LEAST_PERIOD_MS));
      const result = await answerOrLast(name, { ...latest.current.args, ...hints?.() });
      const text = JSON.stringify(result);
      if (result && poll.isLive && text !== poll.shown) {
        poll.shown = text;
        onAnswer?.(result);
        setView(result);
      }
      await rest;
      poll.isBusy = false;
      if (poll.isStale) void ask();
      else if (known.status.state === 'running') poll.timer = window.setTimeout(ask, periodMs - LEAST_PERIOD_MS);
    }
    refresh.current = () => void ask();
    const unlisten = onChange.add(refresh.current);
    return () => {
      poll.isLive = false;
      unlisten();
    };
  }, [name]);
  useEffect(() => refresh.current?.(), [name, JSON.stringify(args)]);
  return view;
}

const kept = new Map<string, { readonly session: string; readonly value: unknown }>();

/** State that is kept while another tab is in front. `first` makes a session's first value from that of the last. */
export function useKept<T>(key: string, first: (last: T | undefined) => T): [T, (value: T) => void] {
  const { session } = known.status;
  const [value, setValue] = useState(() => {
    const last = kept.get(key);
    return last?.session === session ? (last.value as T) : first(last?.value as T | undefined);
  });
  kept.set(key, { session, value });
  return [value, setValue];
}
