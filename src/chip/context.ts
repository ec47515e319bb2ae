import type { InterruptLine } from '../cpu/exceptions/interrupt-line';
import type { Engine } from '../engine/engine';
import type { Listeners } from '../engine/listeners';
import type { InterruptName } from './interrupts';
import type { Pins } from './pins/pins';
import type { Quantity } from './quantity';

export type AdcTrigger = 'comparator' | 'PB4' | 'timer' | 'PWM0' | 'PWM1' | 'PWM2';

/** What system control derives for other blocks, beside the system clock. */
export interface DerivedClocks {
  /** System cycles in one PWM clock. */
  pwmDivisor: number;
  adcSamplesPerSecond: number;
}

/** All that a peripheral may reach. It never holds the chip or another peripheral. */
export interface ChipContext extends Engine {
  /** For firmware written for QEMU: a block that is unclocked, disabled or unrouted works, with one warning. */
  readonly lenient: boolean;
  readonly pins: Pins;
  readonly interrupt: (name: InterruptName) => InterruptLine;
  readonly adcTrigger: Listeners<AdcTrigger>;
  readonly derivedClocks: DerivedClocks;
  /** Emitted after `derivedClocks` changed. */
  readonly onDerivedClocksChange: Listeners;
  /** Volts, volts and degrees Celsius. */
  readonly vdd: Quantity;
  readonly vbat: Quantity;
  readonly temperature: Quantity;
}
