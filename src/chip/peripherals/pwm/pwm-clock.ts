import type { GatedClock, StateStore } from '../../../engine';

/** The block's clock behind the PWM divider. Its periods are called ticks. */
export class PwmClock {
  /** Where the present divisor took over. */
  private readonly epoch: { cycle: number; tick: number; divisor: number };

  constructor(
    state: StateStore,
    readonly gated: GatedClock,
  ) {
    this.epoch = state.add('PWM.divider', { cycle: 0, tick: 0, divisor: 1 });
  }

  get divisor(): number {
    return this.epoch.divisor;
  }

  get tick(): number {
    const { cycle, tick, divisor } = this.epoch;
    return tick + Math.floor((this.gated.cycle - cycle) / divisor);
  }

  cycleAt(tick: number): number {
    return this.epoch.cycle + (tick - this.epoch.tick) * this.epoch.divisor;
  }

  setDivisor(divisor: number): void {
    if (divisor !== this.epoch.divisor)
      Object.assign(this.epoch, { cycle: this.gated.cycle, tick: this.tick, divisor });
  }
}
