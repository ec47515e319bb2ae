import { bit, bits, type FieldSpec, type FieldTable, type RegisterSpec, type RegisterTable } from '../../../engine';

const numbered = (count: number, field: (n: number) => [name: string, about: string]): FieldTable =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [field(n)[0], bit(n, field(n)[1])]));

const EVENTS = [
  ['ZERO', 'the count is zero'],
  ['LOAD', 'the count is the load value'],
  ['CMPAU', 'the count meets compare A going up'],
  ['CMPAD', 'the count meets compare A going down'],
  ['CMPBU', 'the count meets compare B going up'],
  ['CMPBD', 'the count meets compare B going down'],
] as const;

const eventBits = (prefix: string, lsb: number, verb: string): FieldTable =>
  Object.fromEntries(
    EVENTS.map(([name, when], n) => [`${prefix}${n < 2 ? 'CNT' : ''}${name}`, bit(lsb + n, `${verb} when ${when}`)]),
  );

const ACTIONS = { 0: 'nothing', 1: 'invert', 2: 'low', 3: 'high' };
const actions = Object.fromEntries(
  EVENTS.map(([name, when], n) => [`ACT${name}`, bits(2 * n + 1, 2 * n, `Action when ${when}`, { values: ACTIONS })]),
);

const update = (position: number, what: string): FieldSpec =>
  bit(position, `When a new ${what} takes effect`, { values: { 0: 'at zero', 1: 'at zero after a global sync' } });

/** The registers of one generator, by offset within it. */
// prettier-ignore
export const GENERATOR_REGISTERS = {
  CTL: { offset: 0x00, about: 'control', fields: {
    ENABLE: bit(0, 'The generator runs'),
    MODE: bit(1, 'How it counts', { values: { 0: 'down', 1: 'up and down' } }),
    DEBUG: bit(2, 'It runs on while a debugger halts the CPU'),
    LOADUPD: update(3, 'load value'),
    CMPAUPD: update(4, 'compare A'),
    CMPBUPD: update(5, 'compare B'),
  } },
  INTEN: { offset: 0x04, about: 'interrupt and trigger enable', fields: { ...eventBits('INT', 0, 'Interrupt'), ...eventBits('TR', 8, 'Trigger the ADC') } },
  RIS: { offset: 0x08, access: 'ro', about: 'raw interrupt status', fields: eventBits('INT', 0, 'Set') },
  ISC: { offset: 0x0c, access: 'w1c', about: 'interrupt status and clear', fields: eventBits('INT', 0, 'Set, if enabled,') },
  LOAD: { offset: 0x10, about: 'load value', fields: { LOAD: bits(15, 0, 'The highest count') } },
  COUNT: { offset: 0x14, access: 'ro', about: 'counter', fields: { COUNT: bits(15, 0, 'The present count') } },
  CMPA: { offset: 0x18, about: 'compare A', fields: { COMPA: bits(15, 0, 'The count that makes the A events') } },
  CMPB: { offset: 0x1c, about: 'compare B', fields: { COMPB: bits(15, 0, 'The count that makes the B events') } },
  GENA: { offset: 0x20, about: 'actions on signal A', fields: actions },
  GENB: { offset: 0x24, about: 'actions on signal B', fields: actions },
  DBCTL: { offset: 0x28, about: 'dead-band control', fields: { ENABLE: bit(0, 'Both outputs come from signal A, with a gap between them') } },
  DBRISE: { offset: 0x2c, about: 'dead band after a rising edge', fields: { RISEDELAY: bits(11, 0, 'PWM clocks by which the first output rises late') } },
  DBFALL: { offset: 0x30, about: 'dead band after a falling edge', fields: { FALLDELAY: bits(11, 0, 'PWM clocks by which the second output rises late') } },
} satisfies RegisterTable;

export const GENERATOR_NUMBERS = [0, 1, 2] as const;
export type GeneratorNumber = (typeof GENERATOR_NUMBERS)[number];

type Generic = typeof GENERATOR_REGISTERS;
type Numbered<N extends GeneratorNumber> = { [K in keyof Generic as `PWM${N}${K}`]: Generic[K] };

function generator<N extends GeneratorNumber>(n: N): Numbered<N> {
  const entries = Object.entries<RegisterSpec>(GENERATOR_REGISTERS).map(([name, spec]) => [
    `PWM${n}${name}`,
    { ...spec, offset: 0x40 * (n + 1) + spec.offset, about: `Generator ${n} ${spec.about}` },
  ]);
  return Object.fromEntries(entries) as Numbered<N>;
}

const sources = { ...numbered(3, (n) => [`INTPWM${n}`, `Generator ${n}`]), INTFAULT: bit(16, 'The fault input') };

// prettier-ignore
export const PWM_REGISTERS = {
  PWMCTL: { offset: 0x000, about: 'Master control', fields: numbered(3, (n) => [`GLOBALSYNC${n}`, `Generator ${n} takes its new values at its next zero; clears itself`]) },
  PWMSYNC: { offset: 0x004, about: 'Time base sync', fields: numbered(3, (n) => [`SYNC${n}`, `Sets the count of generator ${n} to zero; clears itself`]) },
  PWMENABLE: { offset: 0x008, about: 'Output enable', fields: numbered(6, (n) => [`PWM${n}EN`, `Lets the signal through to PWM${n}`]) },
  PWMINVERT: { offset: 0x00c, about: 'Output inversion', fields: numbered(6, (n) => [`PWM${n}INV`, `Inverts PWM${n}, enabled or not`]) },
  PWMFAULT: { offset: 0x010, about: 'Outputs during a fault', fields: numbered(6, (n) => [`FAULT${n}`, `A fault turns PWM${n} off`]) },
  PWMINTEN: { offset: 0x014, about: 'Interrupt enable', fields: sources },
  PWMRIS: { offset: 0x018, access: 'ro', about: 'Raw interrupt status', fields: sources },
  PWMISC: { offset: 0x01c, access: 'w1c', about: 'Interrupt status; clears the fault interrupt', fields: sources },
  PWMSTATUS: { offset: 0x020, access: 'ro', about: 'Status', fields: { FAULT: bit(0, 'The fault input is high') } },
  ...generator(0),
  ...generator(1),
  ...generator(2),
} satisfies RegisterTable;
