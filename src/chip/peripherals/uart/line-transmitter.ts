import type { StateStore } from '../../../engine';
import type { LineTimer } from '../../line-timer';
import type { Level } from '../../pins';

/** An IrDA pulse is 3/16 of a bit wide. That it begins at 7/16 is a guess from the data sheet's figure. */
export const PULSE_WIDTH = 3 / 16;
const PULSE_START = 7 / 16;
/** In place of a pulse width: each bit keeps its level throughout. */
export const NO_PULSES = -1;

export interface TransmitterHooks {
  /** Low is a zero bit, or the pulse that stands for one. */
  output(level: Level): void;
  /** The last bit is over. A `send` from here follows with no gap. */
  done(): void;
}

/** Shifts bits onto a line. It wakes only where the level changes, and at the end. */
export class LineTransmitter {
  private readonly state;

  /** The timer's alarm must call `wake`. */
  constructor(
    state: StateStore,
    name: string,
    private readonly timer: LineTimer,
    private readonly hooks: TransmitterHooks,
  ) {
    const shifting = { levels: 0, count: 0, next: 0, inPulse: false };
    this.state = state.add(name, { ...shifting, start: 0, bitLength: 0, pulse: NO_PULSES, followsOn: false });
  }

  get busy(): boolean {
    return this.state.count > 0;
  }

  /** `levels` has the first of `count` bits in bit 0. */
  send(levels: number, count: number, bitLength: number, pulse: number): void {
    const { state } = this;
    // Going on from the exact end keeps the fraction of a cycle that the alarm rounded away.
    if (!state.followsOn) state.start = this.timer.now();
    state.levels = levels;
    state.count = count;
    state.next = 0;
    state.bitLength = bitLength;
    state.pulse = Math.min(pulse, bitLength * (1 - PULSE_START));
    if (pulse === NO_PULSES) this.wake();
    else this.awaitPulse();
  }

  abort(): void {
    this.state.count = 0;
    this.state.inPulse = this.state.followsOn = false;
    this.timer.wakeAt(Infinity);
  }

  wake(): void {
    const { state } = this;
    if (state.inPulse) {
      state.inPulse = false;
      this.awaitPulse();
      this.hooks.output(1);
    } else if (state.next === state.count) {
      this.finish();
    } else if (state.pulse === NO_PULSES) {
      const level = ((state.levels >> state.next) & 1) as Level;
      this.skip(level);
      this.timer.wakeAt(state.start + state.next * state.bitLength);
      this.hooks.output(level);
    } else {
      state.inPulse = true;
      this.timer.wakeAt(state.start + (state.next++ + PULSE_START) * state.bitLength + state.pulse);
      if (state.pulse > 0) this.hooks.output(0);
    }
  }

  private skip(level: Level): void {
    const { state } = this;
    while (state.next < state.count && ((state.levels >> state.next) & 1) === level) state.next++;
  }

  private awaitPulse(): void {
    const { state } = this;
    this.skip(1);
    this.timer.wakeAt(state.start + (state.next + (state.next < state.count ? PULSE_START : 0)) * state.bitLength);
  }

  private finish(): void {
    const { state } = this;
    state.start += state.count * state.bitLength;
    state.count = 0;
    state.followsOn = true;
    this.hooks.done();
    state.followsOn = false;
  }
}
