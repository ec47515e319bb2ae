import type { JSX } from 'preact';
import { DEFAULT_PART } from '../../chip/parts';
import { useStatus, useView } from '../hooks';
import { Section } from '../section';
import { Inputs } from './inputs';
import { Package } from './package';
import { Signals } from './signals';
import { PinTable } from './table';

/** Figures that change faster cannot be read. */
const PERIOD_MS = 100;

export function PinsTab(): JSX.Element | null {
  const { state } = useStatus();
  const view = useView('lm3s/panel/pins', {}, { periodMs: PERIOD_MS });
  if (!view) return state === 'ended' ? <p class="notice">Start debugging to see the pins.</p> : null;
  return (
    <div class="pins">
      <div class="pin-views">
        <Section title="Package">
          <Package part={DEFAULT_PART} pins={view.pins} />
        </Section>
        <Section title="Ports">
          <PinTable part={DEFAULT_PART} pins={view.pins} />
        </Section>
      </div>
      <Signals pins={view.pins} />
      <Section title="Analog inputs and encoders">
        <Inputs view={view} />
      </Section>
    </div>
  );
}
