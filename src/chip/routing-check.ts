import type { GatedClock } from '../engine';
import type { ChipContext } from './context';
import type { PinFunction } from './pins';

const GRACE_SECONDS = 0.002;

/**
 * Warns of a signal that is in continuous use but does not reach its pin. Firmware may start a block first and
 * route its pins afterwards, so it is given a moment to do that.
 */
export class RoutingCheck {
  private readonly state = this.context.state.add(`routing.${this.signal.name}`, { inUse: false, pc: 0 });
  private readonly grace = this.clock.alarm(() => this.check());

  /** `activity` is like "PWM0 is enabled". */
  constructor(
    private readonly context: ChipContext,
    private readonly clock: GatedClock,
    private readonly signal: PinFunction,
    private readonly activity: string,
  ) {}

  setInUse(inUse: boolean): void {
    if (inUse === this.state.inUse) return;
    this.state.inUse = inUse;
    this.grace.cancel();
    if (!inUse || this.signal.routed) return;
    this.state.pc = this.context.warnings.currentPc();
    // A lenient chip routes the pin itself, and must not lose the first edges.
    if (this.context.lenient) this.check();
    else this.grace.afterCycles(Math.ceil(this.context.clock.hertz * GRACE_SECONDS));
  }

  private check(): void {
    this.signal.expectRouted(this.activity, this.state.pc);
  }
}
