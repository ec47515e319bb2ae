import type { Core } from '../../peripheral';
import type { Phy } from './phy';
import type { MAC_REGISTERS } from './registers';

/** What the MAC's transmitter, receiver and management share. */
export interface MacCore extends Core<typeof MAC_REGISTERS> {
  readonly phy: Phy;
  /** Set and clear bits of MACRIS. */
  raise(events: number): void;
  lower(events: number): void;
}
