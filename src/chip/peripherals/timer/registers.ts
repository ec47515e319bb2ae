import { bit, bits, type FieldSpec, type RegisterTable } from '../../../engine';

const MODE = bits(1, 0, 'Mode', { values: { 1: 'one-shot', 2: 'periodic', 3: 'capture' } });
const CAPTURE_MODE = bit(2, 'What a capture does', { values: { 0: 'edge count', 1: 'edge time' } });
const ALTERNATE_MODE = bit(3, 'Use of the CCP pin', { values: { 0: 'capture', 1: 'PWM' } });
const edges = (lsb: number, half: string): FieldSpec =>
  bits(lsb + 1, lsb, `Edges that timer ${half} captures`, { values: { 0: 'rising', 1: 'falling', 3: 'both' } });

const EVENTS = {
  TATO: bit(0, 'Timer A time-out'),
  CAM: bit(1, 'Timer A counted its edges'),
  CAE: bit(2, 'Timer A timed an edge'),
  RTC: bit(3, 'Real-time clock match'),
  TBTO: bit(8, 'Timer B time-out'),
  CBM: bit(9, 'Timer B counted its edges'),
  CBE: bit(10, 'Timer B timed an edge'),
};

/** The four interrupt registers name the same bits, each with its own ending. */
const events = (suffix: string): Record<string, FieldSpec> =>
  Object.fromEntries(Object.entries(EVENTS).map(([name, field]) => [name + suffix, field]));

const A_LOW = bits(15, 0, 'The 16-bit value, or the lower half of the 32-bit one');
const A_HIGH = bits(31, 16, 'Upper half in the 32-bit modes, otherwise 0');
const B_VALUE = bits(15, 0, 'The 16-bit value, or the upper half of the 32-bit one');
const PRESCALE = bits(7, 0, 'Cycles in one count, less one');
const PRESCALE_MATCH = bits(7, 0, 'Extension of the match value');

// prettier-ignore
export const TIMER_REGISTERS = {
  GPTMCFG: { offset: 0x000, about: 'Configuration', fields: {
    GPTMCFG: bits(2, 0, 'How the two halves are used', { values: { 0: '32-bit timer', 1: '32-bit RTC', 4: 'two 16-bit timers' } }),
  } },
  GPTMTAMR: { offset: 0x004, about: 'Timer A mode', fields: { TAMR: MODE, TACMR: CAPTURE_MODE, TAAMS: ALTERNATE_MODE } },
  GPTMTBMR: { offset: 0x008, about: 'Timer B mode', fields: { TBMR: MODE, TBCMR: CAPTURE_MODE, TBAMS: ALTERNATE_MODE } },
  GPTMCTL: { offset: 0x00c, about: 'Control', fields: {
    TAEN: bit(0, 'Timer A runs'),
    TASTALL: bit(1, 'Timer A stands while a debugger halts the CPU'),
    TAEVENT: edges(2, 'A'),
    RTCEN: bit(4, 'The real-time clock counts even while a debugger halts the CPU'),
    TAOTE: bit(5, 'A time-out of timer A triggers the ADC'),
    TAPWML: bit(6, 'Inverts the PWM output of timer A'),
    TBEN: bit(8, 'Timer B runs'),
    TBSTALL: bit(9, 'Timer B stands while a debugger halts the CPU'),
    TBEVENT: edges(10, 'B'),
    TBOTE: bit(13, 'A time-out of timer B triggers the ADC'),
    TBPWML: bit(14, 'Inverts the PWM output of timer B'),
  } },
  GPTMIMR: { offset: 0x018, about: 'Interrupt mask', fields: events('IM') },
  GPTMRIS: { offset: 0x01c, access: 'ro', about: 'Raw interrupt status', fields: events('RIS') },
  GPTMMIS: { offset: 0x020, access: 'ro', about: 'Masked interrupt status', fields: events('MIS') },
  GPTMICR: { offset: 0x024, access: 'w1c', about: 'Interrupt clear', fields: events('CINT') },
  GPTMTAILR: { offset: 0x028, reset: 0xffffffff, about: 'Timer A start value', fields: { TAILRL: A_LOW, TAILRH: A_HIGH } },
  GPTMTBILR: { offset: 0x02c, reset: 0xffff, about: 'Timer B start value', fields: { TBILRL: B_VALUE } },
  GPTMTAMATCHR: { offset: 0x030, reset: 0xffffffff, about: 'Timer A match', fields: { TAMRL: A_LOW, TAMRH: A_HIGH } },
  GPTMTBMATCHR: { offset: 0x034, reset: 0xffff, about: 'Timer B match', fields: { TBMRL: B_VALUE } },
  GPTMTAPR: { offset: 0x038, about: 'Timer A prescaler', fields: { TAPSR: PRESCALE } },
  GPTMTBPR: { offset: 0x03c, about: 'Timer B prescaler', fields: { TBPSR: PRESCALE } },
  GPTMTAPMR: { offset: 0x040, about: 'Timer A prescaler match', fields: { TAPSMR: PRESCALE_MATCH } },
  GPTMTBPMR: { offset: 0x044, about: 'Timer B prescaler match', fields: { TBPSMR: PRESCALE_MATCH } },
  GPTMTAR: { offset: 0x048, access: 'ro', reset: 0xffffffff, about: 'Timer A count, or its capture', fields: { TARL: A_LOW, TARH: A_HIGH } },
  GPTMTBR: { offset: 0x04c, access: 'ro', reset: 0xffff, about: 'Timer B count, or its capture', fields: { TBRL: B_VALUE } },
} satisfies RegisterTable;
