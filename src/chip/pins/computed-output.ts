import type { GatedAlarm, GatedClock } from '../../engine';
import { Drive } from './drive';
import type { PinFunction, PinFunctionHooks } from './pin-function';
import type { Pins } from './pins';

/** A signal that can be worked out for the present moment. Neither function may change any state. */
export interface ComputedSignal {
  drive(): Drive;
  /** A later cycle of the block's clock, before which it stays as it is. Infinity if it always will. */
  steadyUntil(): number;
}

/** Puts a computed signal on a pin: edge by edge while the edges matter, and at no cost otherwise. */
export class ComputedOutput {
  readonly function: PinFunction;
  private readonly edge: GatedAlarm;

  constructor(
    pins: Pins,
    clock: GatedClock,
    name: string,
    private readonly signal: ComputedSignal,
    inputHooks: PinFunctionHooks = {},
  ) {
    this.edge = clock.alarm(() => this.update());
    this.function = pins.claim(name, {
      ...inputHooks,
      sample: () => signal.drive(),
      reconsider: () => {
        if (this.needsEdges === this.function.isLazy) this.update();
      },
      isEdgeDue: () => this.edge.dueCycle <= clock.cycle,
    });
  }

  /** The level of a pin that floats depends on its past, and contention with another driver begins at an edge. */
  private get needsEdges(): boolean {
    const { routed, pin } = this.function;
    return routed && (pin.watched || (pin.pad.openDrain && pin.pad.pull === Drive.Float) || pin.isDrivenFromOutside);
  }

  /** Call before a change that may let go of the pin, and `update` after it. What the change does is then an edge. */
  hold(): void {
    this.function.drive(this.signal.drive());
  }

  /** Call after anything that affects the signal has changed. */
  update(): void {
    const drive = this.signal.drive();
    // A pin that is let go serves as an input, and those edges come from outside.
    if (drive === Drive.Float || this.needsEdges) {
      this.edge.atCycle(this.signal.steadyUntil());
      // Last, because a watcher may lose interest on this very edge and so come back here.
      this.function.drive(drive);
    } else {
      this.edge.cancel();
      this.function.driveLazily();
    }
  }
}
