import type { GatedClock } from '../../../engine/gated-clock';
import type { ChipContext } from '../../context';
import type { UartRegisters, UartSettings } from './settings';

/** What the two halves of a UART share. */
export interface UartCore {
  readonly context: ChipContext;
  readonly name: string;
  readonly clock: GatedClock;
  readonly regs: UartRegisters;
  readonly settings: UartSettings;
  /** These take `Interrupt` bits. */
  raise(interrupts: number): void;
  lower(interrupts: number): void;
  warn(kind: string, message: string, pc?: number): void;
}
