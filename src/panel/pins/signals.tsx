import type { JSX } from 'preact';
import type { PinView } from '../../debugger/hardware/views';
import { Level } from './table';

/** Listed even when steady, as at a duty of 0 or 100 %. */
const CONTROL_OUTPUTS = /^(PWM|CCP|C0o)/;

const isListed = (pin: PinView): boolean =>
  pin.conflict !== undefined || (pin.direction !== 'in' && CONTROL_OUTPUTS.test(pin.function));

/** The outputs that a slider is likely to control, and any conflict, wherever their rows are scrolled to. */
export function Signals({ pins }: { pins: readonly PinView[] }): JSX.Element | null {
  const listed = pins.filter(isListed);
  if (listed.length === 0) return null;
  return (
    <ul class="signals" aria-label="Outputs and conflicts">
      {listed.map((pin) => (
        <li key={pin.name} title={pin.conflict}>
          {pin.name}
          <span class="hint">{pin.function}</span>
          <Level pin={pin} />
        </li>
      ))}
    </ul>
  );
}
