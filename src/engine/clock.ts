import { Listeners } from './listeners';
import type { StateStore } from './state';

/** Simulated time is counted in nanoseconds. */
export const MICROSECOND = 1e3;
export const MILLISECOND = 1e6;
export const SECOND = 1e9;

/** Keeps rounding noise from pushing a time that falls on a cycle into the next one. */
const CYCLE_TOLERANCE = 1e-4;

/** The system clock: counts cycles, and turns them into time at whatever frequency the clock tree gives it. */
export class Clock {
  readonly onFrequencyChange = new Listeners();
  /** The CPU advances `cycle`. The scheduler sets `eventTime` while an event fires between two cycles. */
  readonly now = { cycle: 0, eventTime: -1 };
  /**
   * Set by every read of the cycle or the time, and by a register read that changes something. A read that leaves it
   * clear will give the same value until the next event, which lets a polling loop skip there. It is not state.
   */
  wasConsulted = false;
  private readonly epoch: { cycle: number; time: number; hertz: number };

  constructor(state: StateStore, hertz: number) {
    state.add('clock.now', this.now);
    this.epoch = state.add('clock.epoch', { cycle: 0, time: 0, hertz });
  }

  /** Cycles since the machine was made. No reset clears it, so it names a point in a run. */
  get cycle(): number {
    this.wasConsulted = true;
    return this.now.cycle;
  }

  get time(): number {
    this.wasConsulted = true;
    return this.now.eventTime >= 0 ? this.now.eventTime : this.timeAt(this.now.cycle);
  }

  get hertz(): number {
    return this.epoch.hertz;
  }

  setFrequency(hertz: number): void {
    if (hertz === this.epoch.hertz) return;
    this.epoch.time = this.timeAt(this.now.cycle);
    this.epoch.cycle = this.now.cycle;
    this.epoch.hertz = hertz;
    this.onFrequencyChange.emit();
  }

  /** Valid for cycles since the last change of frequency, and until the next. */
  timeAt(cycle: number): number {
    return this.epoch.time + ((cycle - this.epoch.cycle) * SECOND) / this.epoch.hertz;
  }

  /** The first cycle at or after `time`. */
  cycleAt(time: number): number {
    return this.epoch.cycle + Math.ceil(((time - this.epoch.time) * this.epoch.hertz) / SECOND - CYCLE_TOLERANCE);
  }
}
