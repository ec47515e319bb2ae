import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PinView } from '../../debugger/hardware/model';
import { PIN_DESCRIPTIONS } from '../../chip/pins/pins';
import { send } from '../extension';
import { LEVELS, levelText, lookOf, voltageText } from './pin-text';

/** The pins that carry no signal that can be watched or driven. */
// prettier-ignore
const OTHER_PINS = {
  VDD: [8, 20, 32, 44, 56, 68, 81, 93], VDD25: [14, 38, 62, 88], VDDA: [3, 98], VCCPHY: [36, 83, 84], LDO: [7], VBAT: [55],
  GND: [9, 15, 21, 33, 39, 45, 54, 57, 63, 69, 82, 87, 94], GNDA: [4, 97], GNDPHY: [42, 85, 86],
  OSC0: [48], OSC1: [49], XOSC0: [52], XOSC1: [53], CMOD0: [65], CMOD1: [76], XTALPPHY: [16], XTALNPHY: [17],
  RXIN: [37], RXIP: [40], ERBIAS: [41], TXOP: [43], TXON: [46], MDIO: [58],
};

const A_SIDE = 25;
const PITCH = 13;
const HALF_BODY = 172;
const LEG = 14;
const HALF_SIZE = 244;

const NEXT_DRIVE = { float: 'high', high: 'low', low: 'float', voltage: 'float' } as const;

/** The last pin shares its corner with the first, and there is room for one number. */
const isNumbered = (number: number): boolean => number === 1 || (number % 5 === 0 && number < 4 * A_SIDE);

/** Pin 1 is at the top of the left side, and they run anticlockwise. */
function Leg({ number, name }: { number: number; name: string }): JSX.Element {
  const side = Math.floor((number - 1) / A_SIDE);
  const along = (((number - 1) % A_SIDE) - (A_SIDE - 1) / 2) * PITCH;
  const out = side < 2 ? -1 : 1;
  return (
    <g transform={`rotate(${side % 2 ? -90 : 0}) translate(${out * (HALF_BODY + LEG / 2)} ${-out * along})`}>
      <rect class="reach" x={-32 + out * 12} y={-PITCH / 2} width="64" height={PITCH} />
      <rect class="leg" x={-LEG / 2} y="-4" width={LEG} height="8" rx="1" />
      <text x={out * 11} text-anchor={out < 0 ? 'end' : 'start'}>
        {name}
      </text>
      <text class="number" x={-out * 11} text-anchor={out < 0 ? 'start' : 'end'}>
        {isNumbered(number) ? number : ''}
      </text>
    </g>
  );
}

const OTHERS = (
  <g class="other-pins">
    {Object.entries(OTHER_PINS).map(([name, numbers]) => numbers.map((number) => <Leg {...{ name, number }} />))}
  </g>
);

const LEGEND = Object.entries(LEVELS).map(([look, text], index) => (
  <g class={`legend ${look}`} transform={`translate(${50 * (index - 2.5)} 105)`}>
    <rect class="leg" x={-LEG / 2} y="-4" width={LEG} height="8" rx="1" />
    <text y="17">{text}</text>
  </g>
));

function Details({ pin }: { pin: PinView | undefined }): JSX.Element {
  if (!pin) return <Lines lines={['LM3S8962', 'Click a pin to drive it', 'high, then low, then let it float.']} />;
  const number = PIN_DESCRIPTIONS.find(({ name }) => name === pin.name)?.number;
  const role = [`Pin ${number}`, pin.function, pin.direction, pin.pull && `pull-${pin.pull}`]
    .filter(Boolean)
    .join(', ');
  const driven = pin.drive === 'float' ? '' : pin.drive === 'voltage' ? 'Set to a voltage' : `Driven ${pin.drive}`;
  return <Lines lines={[pin.name, role, levelText(pin), voltageText(pin), driven].filter(Boolean)} />;
}

const Lines = ({ lines }: { lines: string[] }): JSX.Element => (
  <g class="details">
    {lines.map((line, index) => (
      <text y={index === 0 ? -30 : 20 * index - 18}>{line}</text>
    ))}
  </g>
);

/** The table beside it does the same for the keyboard and for screen readers. */
export function Package({ pins }: { pins: readonly PinView[] }): JSX.Element {
  const [pointedAt, setPointedAt] = useState<number>();
  return (
    <svg
      class="package"
      viewBox={`${-HALF_SIZE} ${-HALF_SIZE} ${2 * HALF_SIZE} ${2 * HALF_SIZE}`}
      role="img"
      aria-label="The 100-pin package"
    >
      <rect class="body" x={-HALF_BODY} y={-HALF_BODY} width={2 * HALF_BODY} height={2 * HALF_BODY} rx="8" />
      <circle class="mark" cx={36 - HALF_BODY} cy={36 - HALF_BODY} r="6" />
      {OTHERS}
      {LEGEND}
      {pins.map((pin, index) => (
        <g
          class={`signal-pin ${lookOf(pin)} ${pin.drive === 'float' ? '' : 'driven'}`}
          data-pin={pin.name}
          onPointerEnter={() => setPointedAt(index)}
          onPointerLeave={() => setPointedAt(undefined)}
          onClick={() => send({ kind: 'pin', pin: pin.name, drive: NEXT_DRIVE[pin.drive] })}
        >
          <Leg number={PIN_DESCRIPTIONS[index].number} name={pin.name} />
        </g>
      ))}
      <Details pin={pointedAt === undefined ? undefined : pins[pointedAt]} />
    </svg>
  );
}
