import type { Core } from '../../peripheral';
import type { I2C_REGISTERS } from './registers';
import type { Wires } from './wires';

/** What the master and the slave of the I2C block share. */
export interface I2cCore extends Core<typeof I2C_REGISTERS> {
  readonly wires: Wires;
  updateInterrupt(): void;
  /** Warns of pins that cannot carry a transfer. */
  checkPins(): void;
}
