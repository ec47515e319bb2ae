import { type Engine, nextCrossing } from '../engine';
import type { Quantity } from './quantity';

/** Compares a supply with a threshold, and calls `changed` at each crossing, between instructions. */
export class VoltageMonitor {
  private readonly state: { low: boolean };

  constructor(engine: Engine, supply: Quantity, volts: number, changed: () => void) {
    this.state = engine.state.add(`monitor.${supply.name}.${volts}`, { low: supply.value <= volts });
    const compare = engine.scheduler.alarm(() => {
      compare.atTime(nextCrossing(supply.waveform, volts, engine.clock.time));
      if (supply.value <= volts === this.state.low) return;
      this.state.low = !this.state.low;
      changed();
    });
    supply.onChange.add(() => compare.afterCycles(0));
  }

  get isLow(): boolean {
    return this.state.low;
  }
}
