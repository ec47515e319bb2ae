import type { PeripheralIdentity } from './peripheral';
import type { PortLetter } from './pins/pins';

const gpio = (
  port: PortLetter,
  base: number,
  bit: number,
  resetValues?: Record<string, number>,
): PeripheralIdentity => ({
  name: `GPIO${port}`,
  about: `General-purpose I/O port ${port}`,
  base,
  gate: { register: 2, bit },
  interrupts: [`GPIO${port}`],
  resetValues,
});

/** The JTAG pins start with their alternate function, pulled up and not committable. */
const jtagPins = (mask: number): Record<string, number> => ({
  GPIOAFSEL: mask,
  GPIOPUR: mask,
  GPIODEN: mask,
  GPIOCR: 0xff & ~mask,
});

const timer = (index: 0 | 1 | 2 | 3): PeripheralIdentity => ({
  name: `TIMER${index}`,
  about: `General-purpose timer ${index}`,
  base: 0x40030000 + 0x1000 * index,
  gate: { register: 1, bit: 16 + index },
  interrupts: [`TIMER${index}A`, `TIMER${index}B`],
});

const uart = (index: 0 | 1): PeripheralIdentity => ({
  name: `UART${index}`,
  about: `Asynchronous serial port ${index}`,
  base: 0x4000c000 + 0x1000 * index,
  gate: { register: 1, bit: index },
  interrupts: [`UART${index}`],
});

const qei = (index: 0 | 1): PeripheralIdentity => ({
  name: `QEI${index}`,
  about: `Quadrature encoder interface ${index}`,
  base: 0x4002c000 + 0x1000 * index,
  gate: { register: 1, bit: 8 + index },
  interrupts: [`QEI${index}`],
});

/** Where each block of the LM3S8962 sits, which gate clocks it and which interrupts it raises. */
// prettier-ignore
export const INSTANCES = {
  SYSCTL: { name: 'SYSCTL', about: 'System control', base: 0x400fe000, interrupts: ['SYSCTL'] },
  FLASH: { name: 'FLASH', about: 'Flash controller', base: 0x400fd000, interrupts: ['FLASH'] },
  HIB: { name: 'HIB', about: 'Hibernation module', base: 0x400fc000, gate: { register: 0, bit: 6 }, interrupts: ['HIB'] },
  WDT: { name: 'WDT', about: 'Watchdog timer', base: 0x40000000, gate: { register: 0, bit: 3 }, interrupts: ['WDT'] },
  GPIOA: gpio('A', 0x40004000, 0),
  GPIOB: gpio('B', 0x40005000, 1, jtagPins(0x80)),
  GPIOC: gpio('C', 0x40006000, 2, jtagPins(0x0f)),
  GPIOD: gpio('D', 0x40007000, 3),
  GPIOE: gpio('E', 0x40024000, 4),
  GPIOF: gpio('F', 0x40025000, 5),
  GPIOG: gpio('G', 0x40026000, 6),
  TIMER0: timer(0),
  TIMER1: timer(1),
  TIMER2: timer(2),
  TIMER3: timer(3),
  UART0: uart(0),
  UART1: uart(1),
  SSI0: { name: 'SSI0', about: 'Synchronous serial port', base: 0x40008000, gate: { register: 1, bit: 4 }, interrupts: ['SSI0'] },
  I2C0: { name: 'I2C0', about: 'I2C master and slave', base: 0x40020000, gate: { register: 1, bit: 12 }, interrupts: ['I2C0'] },
  ADC: {
    name: 'ADC', about: 'Analog-to-digital converter', base: 0x40038000, gate: { register: 0, bit: 16 },
    interrupts: ['ADCSS0', 'ADCSS1', 'ADCSS2', 'ADCSS3'],
  },
  COMP: { name: 'COMP', about: 'Analog comparator', base: 0x4003c000, gate: { register: 1, bit: 24 }, interrupts: ['COMP0'] },
  PWM: {
    name: 'PWM', about: 'Pulse-width modulator', base: 0x40028000, gate: { register: 0, bit: 20 },
    interrupts: ['PWMFAULT', 'PWMGEN0', 'PWMGEN1', 'PWMGEN2'],
  },
  QEI0: qei(0),
  QEI1: qei(1),
  CAN0: { name: 'CAN0', about: 'CAN controller', base: 0x40040000, gate: { register: 0, bit: 24 }, interrupts: ['CAN0'] },
  MAC: { name: 'MAC', about: 'Ethernet controller', base: 0x40048000, gate: { register: 2, bit: 28 }, interrupts: ['ETH'] },
  // It is reached through the MAC and has no address. Its offsets are four times the MII register numbers.
  PHY: { name: 'PHY', about: 'Ethernet transceiver', base: 0, gate: { register: 2, bit: 30 }, interrupts: [] },
} as const satisfies Record<string, PeripheralIdentity>;
