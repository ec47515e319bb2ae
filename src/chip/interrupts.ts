import { CORE_EXCEPTION_NAMES, FIRST_INTERRUPT } from '../cpu/exceptions/numbers';

/** IRQ numbers. Nothing drives those that are left out. */
// prettier-ignore
export const INTERRUPTS = {
  GPIOA: 0, GPIOB: 1, GPIOC: 2, GPIOD: 3, GPIOE: 4, UART0: 5, UART1: 6, SSI0: 7, I2C0: 8,
  PWMFAULT: 9, PWMGEN0: 10, PWMGEN1: 11, PWMGEN2: 12, QEI0: 13,
  ADCSS0: 14, ADCSS1: 15, ADCSS2: 16, ADCSS3: 17, WDT: 18,
  TIMER0A: 19, TIMER0B: 20, TIMER1A: 21, TIMER1B: 22, TIMER2A: 23, TIMER2B: 24,
  COMP0: 25, SYSCTL: 28, FLASH: 29, GPIOF: 30, GPIOG: 31, TIMER3A: 35, TIMER3B: 36,
  QEI1: 38, CAN0: 39, ETH: 42, HIB: 43,
} as const;

export type InterruptName = keyof typeof INTERRUPTS;

/** The name for an exception number, as in IPSR: "SysTick", "UART0", "IRQ26". */
export function exceptionName(exception: number): string {
  if (exception < FIRST_INTERRUPT) return CORE_EXCEPTION_NAMES[exception] ?? `Exception${exception}`;
  const irq = exception - FIRST_INTERRUPT;
  return Object.entries(INTERRUPTS).find(([, number]) => number === irq)?.[0] ?? `IRQ${irq}`;
}
