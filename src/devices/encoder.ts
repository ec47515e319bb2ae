import { formatDuration } from '../engine/format';
import { InputError } from '../engine/input-error';
import type { DeviceContext, Level } from './device';

/** A wheel of 256 lines. */
export const EDGES_PER_REVOLUTION = 1024;

/** One cycle at the chip's highest clock rate. */
const SHORTEST_EDGE_NANOSECONDS = 20;

/** The levels of PhA and PhB, in the order that they take going forward. */
// prettier-ignore
const PHASES: readonly (readonly [Level, Level])[] = [[0, 0], [1, 0], [1, 1], [0, 1]];

function checkTurn([edges, nanoseconds]: [number, number]): void {
  if (!Number.isSafeInteger(edges)) throw new InputError(`An encoder turns by a whole number of edges, not ${edges}.`);
  const shortest = Math.abs(edges) * SHORTEST_EDGE_NANOSECONDS;
  if (!Number.isFinite(nanoseconds)) throw new InputError('A turn of an encoder must take a finite time.');
  if (nanoseconds < shortest) {
    throw new InputError(
      `No QEI can count ${Math.abs(edges)} edges in ${formatDuration(nanoseconds)}. Allow ${formatDuration(shortest)} or more.`,
    );
  }
}

/** A rotary encoder. It leaves its pins alone until it first moves: they may have other uses. */
export class Encoder {
  static readonly title = (name: string): string => `the encoder on ${name}`;
  private readonly state = this.context.state('shaft', {
    position: 0,
    /** Its place in PHASES; null until it first moves. */
    phase: null as number | null,
    turns: [] as { edges: number; start: number; duration: number }[],
    /** Edges made of the first turn. */
    made: 0,
  });
  private readonly pins = ['a', 'b', 'index'].map((pin) => this.context.pin(pin));
  private readonly edge = this.context.timer(() => this.move());

  constructor(private readonly context: DeviceContext) {
    context.input('turn', (turn) => this.turn(...turn), checkTurn);
  }

  /** Edges forward less edges back. The index is high at each whole revolution. */
  get position(): number {
    return this.state.position;
  }

  get isTurning(): boolean {
    return this.state.turns.length > 0;
  }

  /** Spreads the edges evenly over the time, after any turns that are under way. Negative is reverse. */
  private turn(edges: number, nanoseconds: number): void {
    if (edges === 0) return;
    const last = this.state.turns.at(-1);
    const start = Math.max(this.context.time, last ? last.start + last.duration : 0);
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
    const [a, b, index] = this.pins;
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
