import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useView } from '../hooks';
import { Commands } from './commands';
import { Exchange } from './exchange';
import { FlashMap } from './flash-map';

const PERIOD_MS = 100;

export function LoaderTab(): JSX.Element | null {
  /** Where the list ends, while it does not follow the newest row. */
  const [end, setEnd] = useState<number>();
  const view = useView('lm3s/panel/loader', { end }, { periodMs: PERIOD_MS });
  if (!view) return null;
  return (
    <div class="loader">
      <Commands view={view} />
      <div class="loader-body">
        <Exchange view={view} onPage={setEnd} />
        <FlashMap view={view} />
      </div>
    </div>
  );
}
