import type { InterruptLine } from '../cpu/exceptions/interrupt-line';
import type { Engine, Listeners } from '../engine';
import type { Part } from './parts';
import type { Pins } from './pins';
import type { Quantity } from './quantity';

/** What the board fits to the oscillator pins. */
export interface Crystals {
  readonly mainHertz: number;
  readonly hibernation: boolean;
}

/** What system control derives for other blocks, beside the system clock. */
export interface DerivedClocks {
  /** System cycles in one PWM clock. */
  pwmDivisor: number;
  adcSamplesPerSecond: number;
}

/** All that a peripheral may reach, beside the blocks that its description links it to. */
export interface ChipContext extends Engine {
  readonly part: Part;
  readonly crystals: Crystals;
  /** For firmware written for QEMU: a block that is unclocked, disabled or unrouted works, with one warning. */
  readonly lenient: boolean;
  readonly pins: Pins;
  readonly interrupt: (irq: number) => InterruptLine;
  /** Emits the name that ADCEMUX gives the source. */
  readonly adcTrigger: Listeners<string>;
  readonly derivedClocks: DerivedClocks;
  /** Emitted after `derivedClocks` changed. */
  readonly onDerivedClocksChange: Listeners;
  /** The supplies are in volts, and the temperature in degrees Celsius. */
  readonly vdd: Quantity;
  readonly vbat: Quantity;
  readonly temperature: Quantity;
}
