import { bit, bits, type FieldSpec, type RegisterSpec, type RegisterTable } from '../../../engine';

export const SEQUENCER_NUMBERS = [0, 1, 2, 3] as const;
export type SequencerNumber = (typeof SEQUENCER_NUMBERS)[number];

/** How many steps each sequencer has, and as many places in its FIFO. */
export const DEPTHS = [8, 4, 4, 1] as const;

/** The names of the codes of ADCEMUX. */
export type Triggers = Readonly<Record<number, string>>;

// prettier-ignore
export const triggerNames = (pin: string): Triggers => ({
  0: 'software', 1: 'comparator', 4: pin, 5: 'timer', 6: 'PWM0', 7: 'PWM1', 8: 'PWM2', 15: 'always',
});

type Fields = Record<string, FieldSpec>;

const repeated = (count: number, fields: (n: number) => Fields): Fields =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => Object.entries(fields(n))).flat());

const perSequencer = (name: string, about: string): Fields =>
  repeated(4, (n) => ({ [`${name}${n}`]: bit(n, `Sequencer ${n} ${about}`) }));

type SequencerRegisters<N extends SequencerNumber> = Record<
  `ADCSS${'MUX' | 'CTL' | 'FIFO' | 'FSTAT'}${N}`,
  RegisterSpec
>;

// prettier-ignore
function sequencer<N extends SequencerNumber>(n: N): SequencerRegisters<N> {
  const base = 0x40 + 0x20 * n;
  const table: RegisterTable = {
    [`ADCSSMUX${n}`]: { offset: base, about: `Sequencer ${n} inputs`, fields: repeated(DEPTHS[n], (step) => ({
      [`MUX${step}`]: bits(4 * step + 1, 4 * step, `The input, or differential pair, of step ${step}`),
    })) },
    [`ADCSSCTL${n}`]: { offset: base + 4, reset: DEPTHS[n] === 1 ? 2 : 0, about: `Sequencer ${n} steps`, fields: repeated(DEPTHS[n], (step) => ({
      [`D${step}`]: bit(4 * step, `Step ${step} is differential`),
      [`END${step}`]: bit(4 * step + 1, `Step ${step} is the last`),
      [`IE${step}`]: bit(4 * step + 2, `Step ${step} sets the interrupt flag`),
      [`TS${step}`]: bit(4 * step + 3, `Step ${step} reads the temperature sensor`),
    })) },
    [`ADCSSFIFO${n}`]: { offset: base + 8, access: 'ro', readSensitive: true, about: `Sequencer ${n} results`, fields: {
      DATA: bits(9, 0, 'The oldest result; a read removes it'),
    } },
    [`ADCSSFSTAT${n}`]: { offset: base + 12, access: 'ro', reset: 0x100, about: `Sequencer ${n} FIFO status`, fields: {
      TPTR: bits(3, 0, 'The place that is read next'),
      HPTR: bits(7, 4, 'The place that is written next'),
      EMPTY: bit(8, 'It holds no result'),
      FULL: bit(12, 'It has no room'),
    } },
  };
  return table as SequencerRegisters<N>;
}

// prettier-ignore
export const adcRegisters = (triggers: Triggers) => ({
  ADCACTSS: { offset: 0x000, about: 'Active sequencers', fields: perSequencer('ASEN', 'is enabled') },
  ADCRIS: { offset: 0x004, access: 'ro', about: 'Raw interrupt status', fields: perSequencer('INR', 'finished a step with IE set') },
  ADCIM: { offset: 0x008, about: 'Interrupt mask', fields: perSequencer('MASK', 'may interrupt') },
  ADCISC: { offset: 0x00c, access: 'w1c', about: 'Interrupt status and clear', fields: perSequencer('IN', 'is interrupting') },
  ADCOSTAT: { offset: 0x010, access: 'w1c', about: 'Overflow status', fields: perSequencer('OV', 'lost a result to a full FIFO') },
  ADCEMUX: { offset: 0x014, about: 'Triggers', fields: repeated(4, (n) => ({
    [`EM${n}`]: bits(4 * n + 3, 4 * n, `What starts sequencer ${n}`, { values: triggers }),
  })) },
  ADCUSTAT: { offset: 0x018, access: 'w1c', about: 'Underflow status', fields: perSequencer('UV', 'was read while empty') },
  ADCSSPRI: { offset: 0x020, reset: 0x3210, about: 'Priorities', fields: repeated(4, (n) => ({
    [`SS${n}`]: bits(4 * n + 1, 4 * n, `Priority of sequencer ${n}; 0 goes first`),
  })) },
  ADCPSSI: { offset: 0x028, access: 'wo', about: 'Software trigger', fields: perSequencer('SS', 'starts') },
  ADCSAC: { offset: 0x030, about: 'Averaging', fields: { AVG: bits(2, 0, 'A result is the mean of 2 to this power samples, 64 at most') } },
  ...sequencer(0),
  ...sequencer(1),
  ...sequencer(2),
  ...sequencer(3),
  ADCTMLB: { offset: 0x100, about: 'Loopback test', fields: { LB: bit(0, 'The FIFOs get a description of each step in place of its result') } },
}) as const satisfies RegisterTable;

export type AdcTable = ReturnType<typeof adcRegisters>;
