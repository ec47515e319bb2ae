import { useState } from 'preact/hooks';
import { known } from '../extension';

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
