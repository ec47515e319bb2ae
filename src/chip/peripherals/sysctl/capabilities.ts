import { bit, type FieldTable } from '../../../engine';
import type { Part } from '../../parts';

/** Bit positions by field name. */
export type Bits = Readonly<Record<string, number>>;

/** The signals that DC3 can report, by bit. */
const DC3_SIGNALS = (
  'PWM0 PWM1 PWM2 PWM3 PWM4 PWM5 C0- C0+ C0o C1- C1+ C1o C2- C2+ C2o Fault ' +
  'ADC0 ADC1 ADC2 ADC3 ADC4 ADC5 ADC6 ADC7 CCP0 CCP1 CCP2 CCP3 CCP4 CCP5'
).split(' ');

const fieldName = (signal: string): string =>
  signal.replace('-', 'MINUS').replace('+', 'PLUS').replace('Fault', 'PWMFAULT').toUpperCase();

export const maskOf = (bits: Bits): number => Object.values(bits).reduce((mask, n) => mask | (1 << n), 0) >>> 0;

export const fieldsOf = (bits: Bits, about: (name: string) => string): FieldTable =>
  Object.fromEntries(Object.entries(bits).map(([name, position]) => [name, bit(position, about(name))]));

/** The bits of one gating register. */
export function gateBits({ blocks }: Part, register: number, onlyOpenAtReset = false): Bits {
  const gates = blocks.flatMap(({ name, gate }) => (gate?.register === register ? { name, ...gate } : []));
  const wanted = gates.filter((gate) => !onlyOpenAtReset || gate.isOpenAtReset).sort((a, b) => a.bit - b.bit);
  return Object.fromEntries(wanted.map((gate) => [gate.name, gate.bit]));
}

/** The bits of DC1 to DC4 that say what the part has. */
export function capabilities(part: Part): Record<'DC1' | 'DC2' | 'DC3' | 'DC4', Bits> {
  const signals = part.blocks.flatMap((block) => Object.values(block.signals ?? {}));
  const present = DC3_SIGNALS.flatMap((name, n) => (signals.includes(name) ? [[fieldName(name), n] as const] : []));
  const hasAdc = part.blocks.some(({ kind }) => kind === 'adc');
  const hasRtcInput = part.blocks.some(({ kind, signals }) => kind === 'timer' && signals?.A);
  const hasTimestamps = part.blocks.some(({ links }) => links?.timestampTimer);
  return {
    DC1: { JTAG: 0, SWD: 1, SWO: 2, PLL: 4, ...(hasAdc && { TEMPSNS: 5 }), MPU: 7, ...gateBits(part, 0) },
    DC2: gateBits(part, 1),
    DC3: { ...Object.fromEntries(present), ...(hasRtcInput && { '32KHZ': 31 }) },
    DC4: { ...gateBits(part, 2), ...(hasTimestamps && { E1588: 24 }) },
  };
}
