import type { ComponentChildren, JSX } from 'preact';
import { Icon } from '../controls';
import { usePreference, useStatus, useView } from '../hooks';
import { Inputs } from './inputs';
import { Package } from './package';
import { PinTable } from './table';

/** Figures that change faster cannot be read. */
const PERIOD_MS = 100;

function Section({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const [isOpen, setOpen] = usePreference(`section ${title}`, true);
  return (
    <section>
      <button type="button" class="section-title" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
        {title}
      </button>
      {isOpen && children}
    </section>
  );
}

export function PinsTab(): JSX.Element | null {
  const { state } = useStatus();
  const view = useView('lm3s/panel/pins', {}, { periodMs: PERIOD_MS });
  if (!view) return state === 'ended' ? <p class="notice">Start debugging to see the pins.</p> : null;
  return (
    <div class="pins">
      <div>
        <Section title="Package">
          <Package pins={view.pins} />
        </Section>
        <Section title="Analog inputs and encoders">
          <Inputs view={view} />
        </Section>
      </div>
      <Section title="Ports">
        <PinTable pins={view.pins} />
      </Section>
    </div>
  );
}
