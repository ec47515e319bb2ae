import type { Pin } from '../../chip/pins';
import type { Debugger } from '../debugger';
import { lookBack } from '../trace/look-back';
import { PinSampler, type PinActivity } from '../trace/pin-sampler';
import { MILLISECOND } from '../../engine';

/** History is replayed at every stop, so it is kept short enough not to slow stepping. */
const LOOK_BACK = { span: 60 * MILLISECOND, milliseconds: 25 };

/** The frequency and duty of some pins: sampled while the firmware runs, and taken from history while it stands. */
export class Meters {
  private sampler: PinSampler | undefined;
  private latest = { cycle: -1, activities: new Map<string, PinActivity>() };
  private readonly unlisten = this.debug.machine.engine.state.beforeRestore.add(() => this.stopSampling());

  constructor(
    private readonly debug: Debugger,
    private readonly pins: readonly Pin[],
  ) {}

  read(isStopped: boolean): ReadonlyMap<string, PinActivity> {
    const { machine } = this.debug;
    const { cycle } = machine.clock;
    if (cycle !== this.latest.cycle) {
      const activities = (isStopped ? this.measurePast() : undefined) ?? this.sampler?.read() ?? new Map();
      this.latest = { cycle, activities };
    }
    this.sampler ??= new PinSampler(machine, this.pins);
    this.sampler.reopen();
    return this.latest.activities;
  }

  close(): void {
    this.unlisten();
    this.stopSampling();
  }

  private measurePast(): Map<string, PinActivity> | undefined {
    const live = this.sampler?.read();
    const past = lookBack(this.debug, () => new PinSampler(this.debug.machine, this.pins, Infinity), LOOK_BACK);
    past?.close();
    return past?.read() ?? live;
  }

  private stopSampling(): void {
    this.sampler?.close();
    this.sampler = undefined;
  }
}
