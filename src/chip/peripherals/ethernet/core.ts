import type { GatedClock } from '../../../engine/gated-clock';
import type { RegisterViews } from '../../../engine/register-block';
import type { ChipContext } from '../../context';
import type { Phy } from './phy';
import type { MAC_REGISTERS } from './registers';

/** What the MAC's transmitter, receiver and management share. */
export interface MacCore {
  readonly context: ChipContext;
  readonly clock: GatedClock;
  readonly regs: RegisterViews<typeof MAC_REGISTERS>;
  readonly phy: Phy;
  /** Set and clear bits of MACRIS. */
  raise(events: number): void;
  lower(events: number): void;
  warn(kind: string, message: string, pc?: number): void;
}
