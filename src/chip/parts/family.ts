// Shorthands for descriptions. Throughout the family, the address and gate of a block follow from its instance number.
import type { BlockDescription, PinDescription } from './part';

export function gpio(port: string, irq: number): BlockDescription {
  const bit = 'ABCDEFGH'.indexOf(port);
  const name = `GPIO${port}`;
  const base = (bit < 4 ? 0x40004000 : 0x40020000) + 0x1000 * bit;
  const about = `General-purpose I/O port ${port}`;
  return { kind: 'gpio', name, about, base, gate: { register: 2, bit }, interrupts: { [name]: irq } };
}

/** `signals` has the CCP signals of the halves `A` and `B`, for those that have a pin. */
// prettier-ignore
export const timer = (n: number, irq: number, signals = {}): BlockDescription => ({
  kind: 'timer', name: `TIMER${n}`, about: `General-purpose timer ${n}`, base: 0x40030000 + 0x1000 * n,
  gate: { register: 1, bit: 16 + n }, interrupts: { [`TIMER${n}A`]: irq, [`TIMER${n}B`]: irq + 1 }, signals,
});

// prettier-ignore
export const uart = (n: number, irq: number): BlockDescription => ({
  kind: 'uart', name: `UART${n}`, about: `Asynchronous serial port ${n}`, base: 0x4000c000 + 0x1000 * n,
  gate: { register: 1, bit: n }, interrupts: { [`UART${n}`]: irq }, signals: { rx: `U${n}Rx`, tx: `U${n}Tx` },
});

// prettier-ignore
export const qei = (n: number, irq: number): BlockDescription => ({
  kind: 'qei', name: `QEI${n}`, about: `Quadrature encoder interface ${n}`, base: 0x4002c000 + 0x1000 * n,
  gate: { register: 1, bit: 8 + n }, interrupts: { [`QEI${n}`]: irq }, signals: { a: `PhA${n}`, b: `PhB${n}`, index: `IDX${n}` },
});

/** The pins of a port, from bit 0 up. */
export const port = (
  letter: string,
  ...pins: [number: number, alternate?: string, analog?: string][]
): PinDescription[] =>
  pins.map(([number, functionName, analogName], bit) => ({
    name: `P${letter}${bit}`,
    number,
    functionName,
    analogName,
  }));
