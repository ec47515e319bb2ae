import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Part, pinOf } from '../../chip/parts';
import type { PinView } from '../../debugger/hardware/views';
import { send } from '../extension';
import { LEVELS, levelText, lookOf, voltageText } from './pin-text';

const SIDE_LENGTH = 325;
const HALF_BODY = 172;
const LEG = 14;
const HALF_SIZE = 244;

const NEXT_DRIVE = { float: 'high', high: 'low', low: 'float', voltage: 'float' } as const;

/** Pin 1 is at the top of the left side, and they run anticlockwise. */
function Leg({ number, name, pinCount }: { number: number; name: string; pinCount: number }): JSX.Element {
  const perSide = pinCount / 4;
  const pitch = SIDE_LENGTH / perSide;
  // The last pin shares its corner with the first, and there is room for one number.
  const isNumbered = number === 1 || (number % 5 === 0 && number < pinCount);
  const side = Math.floor((number - 1) / perSide);
  const along = (((number - 1) % perSide) - (perSide - 1) / 2) * pitch;
  const out = side < 2 ? -1 : 1;
  return (
    <g transform={`rotate(${side % 2 ? -90 : 0}) translate(${out * (HALF_BODY + LEG / 2)} ${-out * along})`}>
      <rect class="reach" x={-32 + out * 12} y={-pitch / 2} width="64" height={pitch} />
      <rect class="leg" x={-LEG / 2} y="-4" width={LEG} height="8" rx="1" />
      <text x={out * 11} text-anchor={out < 0 ? 'end' : 'start'}>
        {name}
      </text>
      <text class="number" x={-out * 11} text-anchor={out < 0 ? 'start' : 'end'}>
        {isNumbered ? number : ''}
      </text>
    </g>
  );
}

const LEGEND = Object.entries(LEVELS).map(([look, text], index) => (
  <g class={`legend ${look}`} transform={`translate(${50 * (index - 2.5)} 105)`}>
    <rect class="leg" x={-LEG / 2} y="-4" width={LEG} height="8" rx="1" />
    <text y="17">{text}</text>
  </g>
));

function detailsOf(part: Part, pin: PinView | undefined): string[] {
  if (!pin) return [part.name, 'Click a pin to drive it', 'high, then low, then let it float.'];
  const role = [`Pin ${pinOf(part, pin.name).number}`, pin.function, pin.direction, pin.pull && `pull-${pin.pull}`];
  const driven = pin.drive === 'float' ? '' : pin.drive === 'voltage' ? 'Set to a voltage' : `Driven ${pin.drive}`;
  return [pin.name, role.filter(Boolean).join(', '), levelText(pin), voltageText(pin), driven].filter(Boolean);
}

/** The table beside it does the same for the keyboard and for screen readers. */
export function Package({ part, pins }: { part: Part; pins: readonly PinView[] }): JSX.Element {
  const { pinCount, otherPins } = part.package;
  const [pointedAt, setPointedAt] = useState<number>();
  return (
    <svg
      class="package"
      viewBox={`${-HALF_SIZE} ${-HALF_SIZE} ${2 * HALF_SIZE} ${2 * HALF_SIZE}`}
      role="img"
      aria-label={`The ${pinCount}-pin package`}
    >
      <rect class="body" x={-HALF_BODY} y={-HALF_BODY} width={2 * HALF_BODY} height={2 * HALF_BODY} rx="8" />
      <circle class="mark" cx={36 - HALF_BODY} cy={36 - HALF_BODY} r="6" />
      <g class="other-pins">
        {Object.entries(otherPins).map(([name, all]) => all.map((number) => <Leg {...{ name, number, pinCount }} />))}
      </g>
      {LEGEND}
      {pins.map((pin, index) => (
        <g
          class={`signal-pin ${lookOf(pin)} ${pin.drive === 'float' ? '' : 'driven'}`}
          data-pin={pin.name}
          onPointerEnter={() => setPointedAt(index)}
          onPointerLeave={() => setPointedAt(undefined)}
          onClick={() => send({ kind: 'pin', pin: pin.name, drive: NEXT_DRIVE[pin.drive] })}
        >
          <Leg number={part.pins[index].number} name={pin.name} pinCount={pinCount} />
        </g>
      ))}
      <g class="details">
        {detailsOf(part, pointedAt === undefined ? undefined : pins[pointedAt]).map((line, index) => (
          <text y={index === 0 ? -30 : 20 * index - 18}>{line}</text>
        ))}
      </g>
    </svg>
  );
}
