import type { ChipContext } from '../chip/context';
import type { Level } from '../chip/pins/drive';
import type { Pin } from '../chip/pins/pin';
import type { PinDriver } from '../chip/pins/pin-outside';
import { formatDuration } from '../engine/format';
import { InputError } from '../engine/input-error';
import type { Alarm } from '../engine/scheduler';

export const ENCODER_NAMES = ['QEI0', 'QEI1'] as const;
export type EncoderName = (typeof ENCODER_NAMES)[number];

/** A wheel of 256 lines. */
export const EDGES_PER_REVOLUTION = 1024;

/** One cycle at the chip's highest clock rate. */
const SHORTEST_EDGE_NANOSECONDS = 20;

/** PhA, PhB and the index. */
const PINS = { QEI0: ['PC4', 'PC6', 'PD7'], QEI1: ['PE3', 'PE2', 'PF1'] };

/** The levels of PhA and PhB, in the order that they take going forward. */
// prettier-ignore
const PHASES: readonly (readonly [Level, Level])[] = [[0, 0], [1, 0], [1, 1], [0, 1]];

interface Turn {
  edges: number;
  start: number;
  duration: number;
}

interface EncoderState {
  position: number;
  /** Its place in PHASES; null until it first moves. */
  phase: number | null;
  turns: Turn[];
  /** Edges made of the first turn. */
  made: number;
}

/** Throws an InputError unless an encoder can make this turn. */
export function checkTurn(edges: number, nanoseconds: number): void {
  if (!Number.isSafeInteger(edges)) throw new InputError(`An encoder turns by a whole number of edges, not ${edges}.`);
  const shortest = Math.abs(edges) * SHORTEST_EDGE_NANOSECONDS;
  if (!Number.isFinite(nanoseconds)) throw new InputError('A turn of an encoder must take a finite time.');
  if (nanoseconds < shortest) {
    throw new InputError(
      `No QEI can count ${Math.abs(edges)} edges in ${formatDuration(nanoseconds)}. Allow ${formatDuration(shortest)} or more.`,
    );
  }
}

/** A rotary encoder on the pins of a QEI. It leaves them alone until it first moves: they may have other uses. */
export class Encoder {
  private readonly state: EncoderState;
  private readonly pins: readonly Pin[];
  private readonly drivers: readonly PinDriver[];
  private readonly edge: Alarm;

  constructor(
    private readonly context: ChipContext,
    readonly name: EncoderName,
  ) {
    this.state = context.state.add<EncoderState>(`encoder.${name}`, { position: 0, phase: null, turns: [], made: 0 });
    this.pins = PINS[name].map((pin) => context.pins.get(pin));
    this.drivers = this.pins.map((pin) => pin.driver(`the encoder on ${name}`));
    this.edge = context.scheduler.alarm(() => this.move());
  }

  /** Edges forward less edges back. The index is high at each whole revolution. */
  get position(): number {
    return this.state.position;
  }

  get isTurning(): boolean {
    return this.state.turns.length > 0;
  }

  /** Spreads the edges evenly over the time, after any turns that are under way. Negative is reverse. */
  turn(edges: number, nanoseconds: number): void {
    checkTurn(edges, nanoseconds);
    if (edges === 0) return;
    const last = this.state.turns.at(-1);
    const start = Math.max(this.context.clock.time, last ? last.start + last.duration : 0);
    this.state.turns.push({ edges, start, duration: nanoseconds });
    if (!last) this.schedule();
  }

  /** Each edge falls in the middle of its share of the time, so that turns join smoothly and are over at their end. */
  private schedule(): void {
    if (!this.isTurning) return;
    const [{ edges, start, duration }] = this.state.turns;
    this.edge.atTime(start + (duration * (this.state.made + 0.5)) / Math.abs(edges));
  }

  private move(): void {
    const { state } = this;
    const [{ edges }] = state.turns;
    const [a, b, index] = this.drivers;
    state.position += Math.sign(edges);
    state.phase = ((state.phase ?? this.phaseOfPins) + Math.sign(edges)) & 3;
    a.drive(PHASES[state.phase][0]);
    b.drive(PHASES[state.phase][1]);
    index.drive(state.position % EDGES_PER_REVOLUTION === 0 ? 1 : 0);
    if (++state.made === Math.abs(edges)) {
      state.turns.shift();
      state.made = 0;
    }
    this.schedule();
  }

  /** It starts from the levels that the pins rest at, so that taking them over makes no false edge. */
  private get phaseOfPins(): number {
    return PHASES.findIndex(([a, b]) => a === this.pins[0].level && b === this.pins[1].level);
  }
}
