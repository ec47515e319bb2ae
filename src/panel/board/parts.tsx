import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Point, Position } from '../../boards/description';
import { type KeyHandler, onKeys } from '../controls';

const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);

/** An eye takes a tenth of the light for about a third of the brightness. */
const GAMMA = 2.2;

export function Led({ x, y, name, glow = 0 }: Point & { name: string; glow?: number }): JSX.Element {
  const label = capitalised(name);
  const state = glow === 0 ? 'off' : glow === 1 ? 'on' : `${Math.round(100 * glow)} %`;
  return (
    <g class={`led ${name}`} transform={`translate(${x} ${y})`} role="img" aria-label={`${label} LED: ${state}`}>
      <title>{`${label} LED: ${state}`}</title>
      <circle class="lens" r="6" />
      <g opacity={glow ** (1 / GAMMA)}>
        <circle class="halo" r="11" />
        <circle class="light" r="6" />
      </g>
      <text y="28">{label}</text>
    </g>
  );
}

interface PushButtonProps extends Position {
  readonly name: string;
  readonly isHeld: boolean;
  readonly onHold: (held: boolean) => void;
}

export function PushButton({ x, y, name, arrow, isHeld, onHold }: PushButtonProps): JSX.Element {
  const isDown = useRef(false);
  const move = (held: boolean): void => {
    if (isDown.current !== held) onHold((isDown.current = held));
  };
  const keys = (held: boolean): KeyHandler => onKeys({ Enter: () => move(held), ' ': () => move(held) });
  const label = capitalised(name);
  return (
    <g transform={`translate(${x} ${y})`}>
      <g
        class="push-button"
        role="button"
        tabindex={0}
        aria-label={label}
        aria-pressed={isHeld}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          move(true);
        }}
        // A click leaves no focus behind, or Enter would press this button and not Select.
        onMouseDown={(event) => {
          event.preventDefault();
          document.getElementById('page')?.focus();
        }}
        onLostPointerCapture={() => move(false)}
        onKeyDown={keys(true)}
        onKeyUp={keys(false)}
        onBlur={() => move(false)}
      >
        <rect class="metal" x="-15" y="-15" width="30" height="30" rx="5" />
        <circle class="cap" r="11" />
        {arrow !== undefined && <path class="arrow" d="M-4.5 2 0-2.5 4.5 2" transform={`rotate(${arrow})`} />}
      </g>
      {arrow === undefined && (
        <text y="28" aria-hidden="true">
          {label}
        </text>
      )}
    </g>
  );
}

export function Screen({ x, y, children }: Point & { children: ComponentChildren }): JSX.Element {
  return (
    <>
      <rect class="bezel" aria-hidden="true" x={x - 10} y={y - 10} width="308" height="236" rx="6" />
      <foreignObject {...{ x, y }} width="288" height="216">
        {children}
      </foreignObject>
    </>
  );
}

export function Speaker({ x, y, isSounding }: Point & { isSounding: boolean }): JSX.Element {
  return (
    <g transform={`translate(${x} ${y})`} role="img" aria-label={`Speaker: ${isSounding ? 'sounding' : 'silent'}`}>
      <title>Speaker</title>
      <circle class="chip" r="21" />
      <circle class="cone" r="13" />
      <circle class="chip-mark" r="3" />
      {isSounding && <path class="sound" d="M25-11a27 27 0 0 1 0 22M31-15a35 35 0 0 1 0 30" />}
    </g>
  );
}
