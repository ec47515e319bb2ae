import type { JSX } from 'preact';
import type { Part } from '../../chip/parts';
import type { PinView } from '../../debugger/hardware/views';
import { Icon, onKeys } from '../controls';
import { send } from '../extension';
import { useStatus } from '../hooks';
import { levelText, lookOf, voltageText } from './pin-text';

const DRIVES = [
  ['low', '0', 'Drive low'],
  ['float', 'Z', 'Float'],
  ['high', '1', 'Drive high'],
] as const;

const groupOf = ({ name }: PinView): string => (name.startsWith('P') ? `Port ${name[1]}` : 'Analog and control');

/** Up and down go from pin to pin, so that the table is one stop for the Tab key. */
function moveFocus({ target }: KeyboardEvent, by: number): void {
  const buttons = [...document.querySelectorAll<HTMLElement>('.drive button')];
  buttons[buttons.indexOf(target as HTMLElement) + by]?.focus();
}

const KEYS = onKeys({
  ArrowLeft: (event) => moveFocus(event, -1),
  ArrowRight: (event) => moveFocus(event, 1),
  ArrowUp: (event) => moveFocus(event, -DRIVES.length),
  ArrowDown: (event) => moveFocus(event, DRIVES.length),
});

export const Level = ({ pin }: { pin: PinView }): JSX.Element => (
  <span class={lookOf(pin)}>
    {pin.conflict ? <Icon name="warning" /> : <span class={`dot ${lookOf(pin)}`} />}
    {levelText(pin)}
  </span>
);

const rowClass = ({ drive, direction }: PinView): string =>
  drive !== 'float' ? 'driven' : direction === 'off' ? 'unused' : '';

type RowProps = { part: Part; pin: PinView; index: number; disabled: boolean };

function PinRow({ part, pin, index, disabled }: RowProps): JSX.Element {
  const { number, functionName } = part.pins[index];
  return (
    <tr class={rowClass(pin)} data-pin={pin.name}>
      <th scope="row" title={`Pin ${number}${functionName ? `, also ${functionName}` : ''}`}>
        {pin.name}
      </th>
      <td class="level" title={pin.conflict ?? levelText(pin)}>
        <Level pin={pin} />
      </td>
      <td class="roomy">{pin.direction}</td>
      <td class="function">{pin.function}</td>
      <td class="wide">{pin.pull}</td>
      <td class="wide volts">{voltageText(pin)}</td>
      <td class="drive">
        <span role="group" aria-label={pin.name}>
          {DRIVES.map(([drive, sign, label]) => (
            <button
              type="button"
              class={drive}
              title={label}
              aria-label={`${label}: ${pin.name}`}
              aria-pressed={pin.drive === drive}
              disabled={disabled}
              tabIndex={index === 0 && drive === 'float' ? 0 : -1}
              onClick={() => send({ kind: 'pin', pin: pin.name, drive })}
            >
              {sign}
            </button>
          ))}
        </span>
      </td>
    </tr>
  );
}

export function PinTable({ part, pins }: { part: Part; pins: readonly PinView[] }): JSX.Element {
  const disabled = useStatus().state === 'ended';
  return (
    <table class="pin-table" onKeyDown={KEYS}>
      <thead>
        <tr>
          <th class="name">Pin</th>
          <th class="level">Level</th>
          <th class="roomy">Direction</th>
          <th class="function">Function</th>
          <th class="wide pull">Pull</th>
          <th class="wide volts">Voltage</th>
          <th class="drive">Drive</th>
        </tr>
      </thead>
      {[...new Set(pins.map(groupOf))].map((group) => (
        <tbody>
          <tr class="group">
            <th scope="rowgroup" colSpan={2}>
              {group}
            </th>
          </tr>
          {pins.map((pin, index) => groupOf(pin) === group && <PinRow {...{ part, pin, index, disabled }} />)}
        </tbody>
      ))}
    </table>
  );
}
