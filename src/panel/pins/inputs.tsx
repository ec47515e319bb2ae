import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { analogPins, DEFAULT_PART } from '../../chip/parts';
import type { PinsView } from '../../debugger/hardware/views';
import { EDGES_PER_REVOLUTION } from '../../devices/encoder';
import { onKeys } from '../controls';
import { send } from '../extension';
import { useStatus } from '../hooks';
import { voltsText } from './pin-text';

/** A comparator's positive input goes above its negative one. */
const ANALOG_PINS = analogPins(DEFAULT_PART)
  .map(({ name, analogName }) => [name, analogName ? `${analogName.replace('-', '−')} (${name})` : name])
  .sort((a, b) => (a[1] < b[1] ? -1 : 1));
/** How long a slider shows the user's value, which the machine's takes a moment to follow. */
const SETTLING_MS = 600;
const EDGES_A_LINE = 4;

interface SliderProps {
  readonly label: string;
  readonly value: number;
  readonly range: { min: number; max: number; step: number };
  readonly format: (value: number) => string;
  readonly onSet: (value: number) => void;
}

function Slider({ label, value, range, format, onSet }: SliderProps): JSX.Element {
  const [moved, setMoved] = useState<number>();
  const disabled = useStatus().state === 'ended';
  const timer = useRef(0);
  const shown = moved ?? value;
  function move(to: number): void {
    setMoved(to);
    onSet(to);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => setMoved(undefined), SETTLING_MS);
  }
  return (
    <label class="slider">
      <span>{label}</span>
      <input
        type="range"
        {...range}
        value={shown}
        disabled={disabled}
        aria-label={label}
        aria-valuetext={format(shown)}
        onInput={({ currentTarget }) => move(currentTarget.valueAsNumber)}
      />
      <span class="value">{format(shown)}</span>
    </label>
  );
}

/** Where the pointer is around an element's centre, in edges. */
function edgesAt({ currentTarget, clientX, clientY }: PointerEvent): number {
  const { x, y, width, height } = (currentTarget as Element).getBoundingClientRect();
  const angle = Math.atan2(clientY - y - height / 2, clientX - x - width / 2);
  return Math.round((angle / (2 * Math.PI)) * EDGES_PER_REVOLUTION);
}

function Knob({ encoder, position }: { encoder: number; position: number }): JSX.Element {
  const grip = useRef<number>(undefined);
  const turn = (counts: number): void => void (counts !== 0 && send({ kind: 'turn', encoder, counts }));
  function drag(event: PointerEvent): void {
    if (grip.current === undefined) return;
    const moved = edgesAt(event) - grip.current;
    grip.current += moved;
    turn(moved - EDGES_PER_REVOLUTION * Math.round(moved / EDGES_PER_REVOLUTION));
  }
  const [forward, back] = [1, -1].map(
    (sign) => (event: KeyboardEvent) => turn(sign * (event.shiftKey ? 1 : EDGES_A_LINE)),
  );
  return (
    <div class="knob">
      <svg
        viewBox="-24 -24 48 48"
        role="spinbutton"
        tabindex={0}
        aria-label={`Encoder on QEI${encoder}`}
        aria-valuenow={position}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          grip.current = edgesAt(event);
        }}
        onPointerMove={drag}
        onLostPointerCapture={() => (grip.current = undefined)}
        onKeyDown={onKeys({
          ArrowUp: forward,
          ArrowRight: forward,
          ArrowDown: back,
          ArrowLeft: back,
          PageUp: () => turn(EDGES_PER_REVOLUTION / 4),
          PageDown: () => turn(-EDGES_PER_REVOLUTION / 4),
        })}
      >
        <title>Drag to turn, or use the arrow keys</title>
        <g transform={`rotate(${(360 * position) / EDGES_PER_REVOLUTION})`}>
          <circle class="knurl" r="21" pathLength={48} />
          <circle class="face" r="17" />
          <path d="M0-14v8" />
        </g>
      </svg>
      <span>
        {`QEI${encoder}`}
        <span class="value">{position} edges</span>
      </span>
    </div>
  );
}

export function Inputs({ view }: { view: PinsView }): JSX.Element {
  return (
    <div class="inputs">
      {ANALOG_PINS.map(([pin, label]) => (
        <Slider
          label={label}
          value={view.pins.find(({ name }) => name === pin)?.volts ?? 0}
          range={{ min: 0, max: 3, step: 0.01 }}
          format={voltsText}
          onSet={(volts) => send({ kind: 'voltage', pin, volts })}
        />
      ))}
      <Slider
        label="Temperature"
        value={view.celsius}
        range={{ min: -40, max: 125, step: 1 }}
        format={(celsius) => `${Math.round(celsius)} °C`}
        onSet={(celsius) => send({ kind: 'temperature', celsius })}
      />
      <div class="knobs">
        {view.encoders.map((position, encoder) => (
          <Knob {...{ encoder, position }} />
        ))}
      </div>
    </div>
  );
}
