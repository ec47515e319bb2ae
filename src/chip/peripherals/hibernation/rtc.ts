import { type Clock, type Engine, SECOND } from '../../../engine';

const TICKS_PER_SECOND = 32768;
const TICK = SECOND / TICKS_PER_SECOND;
/** The last second of each round of this many has the trimmed length. Which one it is on silicon is a guess. */
const ROUND = 64;
const COUNTS = 2 ** 32;
/** Keeps rounding noise from hiding a tick that falls on the present moment. */
const TICK_TOLERANCE = 1e-6;

/** The seconds counter of the hibernation module, with its trimmed predivider. It keeps time in every power state. */
export class Rtc {
  private readonly clock: Clock;
  /** At time `since` it was `ticks` past count 0. */
  private readonly state: { ticks: number; since: number; running: boolean; trim: number };

  constructor({ state, clock }: Engine) {
    this.clock = clock;
    this.state = state.add('HIB.rtc', { ticks: 0, since: 0, running: false, trim: TICKS_PER_SECOND - 1 });
  }

  get running(): boolean {
    return this.state.running;
  }

  get count(): number {
    return this.countAt(this.ticks) % COUNTS;
  }

  /** How far the present second has gone, in clocks of 32.768 kHz. */
  get fraction(): number {
    const { ticks } = this;
    return ticks - this.ticksAt(this.countAt(ticks));
  }

  /** Nanoseconds until the counter repeats itself. */
  get period(): number {
    return this.ticksAt(COUNTS) * TICK;
  }

  load(count: number, fraction = 0): void {
    this.state.ticks = Math.min(this.ticksAt(count) + fraction, this.ticksAt(count + 1) - 1);
    this.state.since = this.clock.time;
  }

  configure(running: boolean, trim: number): void {
    const { state, count, fraction } = this;
    if (running === state.running && trim === state.trim) return;
    state.running = running;
    state.trim = trim;
    this.load(count, fraction);
  }

  /** When the counter next steps to `count`; Infinity while stopped. */
  timeOf(count: number): number {
    const { running, since, ticks } = this.state;
    if (!running) return Infinity;
    const now = this.countAt(this.ticks);
    const ahead = (count - now) >>> 0 || COUNTS;
    return since + (this.ticksAt(now + ahead) - ticks) * TICK;
  }

  private get ticks(): number {
    const { running, since, ticks } = this.state;
    return running ? ticks + Math.floor((this.clock.time - since) / TICK + TICK_TOLERANCE) : ticks;
  }

  private ticksAt(count: number): number {
    return count * TICKS_PER_SECOND + Math.floor(count / ROUND) * (this.state.trim + 1 - TICKS_PER_SECOND);
  }

  private countAt(ticks: number): number {
    const roundTicks = this.ticksAt(ROUND);
    const inRound = Math.min(Math.floor((ticks % roundTicks) / TICKS_PER_SECOND), ROUND - 1);
    return Math.floor(ticks / roundTicks) * ROUND + inRound;
  }
}
