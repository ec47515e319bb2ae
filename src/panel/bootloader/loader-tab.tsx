import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../controls';
import { useView } from '../hooks';
import { Section } from '../section';
import { Commands } from './commands';
import { Exchange } from './exchange';
import { FlashMap } from './flash-map';

const PERIOD_MS = 100;

function Problem({ lines }: { lines: readonly string[] }): JSX.Element {
  return (
    <div class="problem" role="alert">
      <Icon name="error" />
      <div>
        {lines.map((line) => (
          <div>{line}</div>
        ))}
      </div>
    </div>
  );
}

export function LoaderTab(): JSX.Element | null {
  /** Where the list ends, while it does not follow the newest row. */
  const [end, setEnd] = useState<number>();
  const [refusal, setRefusal] = useState<string>();
  const view = useView('lm3s/panel/loader', { end }, { periodMs: PERIOD_MS });
  if (!view) return null;
  const { command } = view;
  const failure = typeof command === 'object' && [`Failed: ${command.seen}`, `Wanted: ${command.wanted}`];
  const problem = refusal === undefined ? failure : [refusal];
  return (
    <div class="loader">
      <Section title="Commands">
        <Commands view={view} onSent={setRefusal} />
      </Section>
      {problem && <Problem lines={problem} />}
      <Exchange view={view} onPage={setEnd} />
      <FlashMap view={view} />
    </div>
  );
}
