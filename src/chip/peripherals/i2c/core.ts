import type { GatedClock } from '../../../engine/gated-clock';
import type { RegisterViews } from '../../../engine/register-block';
import type { ChipContext } from '../../context';
import type { I2C_REGISTERS } from './registers';
import type { Wires } from './wires';

/** What the master and the slave of the I2C block share. */
export interface I2cCore {
  readonly context: ChipContext;
  readonly name: string;
  readonly clock: GatedClock;
  readonly regs: RegisterViews<typeof I2C_REGISTERS>;
  readonly wires: Wires;
  updateInterrupt(): void;
  warn(kind: string, message: string): void;
  /** Warns of pins that cannot carry a transfer. */
  checkPins(): void;
}
