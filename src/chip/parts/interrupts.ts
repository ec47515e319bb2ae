import { CORE_EXCEPTION_NAMES, FIRST_INTERRUPT } from '../../cpu/exceptions/numbers';
import type { Part } from './part';

/** IRQ numbers by name, in rising order. Nothing drives those that are left out. */
export const interruptsOf = ({ blocks }: Part): Record<string, number> =>
  Object.fromEntries(blocks.flatMap((block) => Object.entries(block.interrupts)).sort((a, b) => a[1] - b[1]));

/** The name for an exception number, as in IPSR: "SysTick", "UART0", "IRQ26". */
export function exceptionName(part: Part, exception: number): string {
  if (exception < FIRST_INTERRUPT) return CORE_EXCEPTION_NAMES[exception] ?? `Exception${exception}`;
  const irq = exception - FIRST_INTERRUPT;
  return Object.entries(interruptsOf(part)).find(([, number]) => number === irq)?.[0] ?? `IRQ${irq}`;
}
