import type { Core } from '../../peripheral';
import type { UART_REGISTERS } from './registers';
import type { UartSettings } from './settings';

/** What the two halves of a UART share. */
export interface UartCore extends Core<typeof UART_REGISTERS> {
  readonly settings: UartSettings;
  /** These take `Interrupt` bits. */
  raise(interrupts: number): void;
  lower(interrupts: number): void;
}
