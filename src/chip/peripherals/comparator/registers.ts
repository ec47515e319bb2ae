import { bit, bits, type RegisterTable } from '../../../engine';

const SENSES = { values: { 0: 'level', 1: 'falling edge', 2: 'rising edge', 3: 'either edge' } };

// prettier-ignore
export const COMPARATOR_REGISTERS = {
  ACMIS: { offset: 0x000, access: 'w1c', about: 'Masked interrupt status and clear', fields: { IN0: bit(0, 'The comparator is interrupting') } },
  ACRIS: { offset: 0x004, access: 'ro', about: 'Raw interrupt status', fields: { IN0: bit(0, 'The sensed level or edge has occurred') } },
  ACINTEN: { offset: 0x008, about: 'Interrupt enable', fields: { IN0: bit(0, 'The comparator may interrupt') } },
  ACREFCTL: { offset: 0x010, about: 'Reference ladder', fields: {
    VREF: bits(3, 0, 'The tap on the ladder'),
    RNG: bit(8, 'Range', { values: { 0: '(VREF + 8) / 31 of the supply', 1: 'VREF / 23 of the supply' } }),
    EN: bit(9, 'Powers the ladder, which otherwise gives 0 V'),
  } },
  ACSTAT0: { offset: 0x020, access: 'ro', about: 'Status', fields: { OVAL: bit(1, 'The output: 1 while C0- is below the other input, unless inverted') } },
  ACCTL0: { offset: 0x024, about: 'Control', fields: {
    CINV: bit(1, 'Inverts the output'),
    ISEN: bits(3, 2, 'What interrupts', SENSES),
    ISLVAL: bit(4, 'The level that interrupts'),
    TSEN: bits(6, 5, 'What triggers the ADC', SENSES),
    TSLVAL: bit(7, 'The level that triggers the ADC'),
    ASRCP: bits(10, 9, 'The positive input', { values: { 0: 'its own pin', 1: 'C0+', 2: 'the ladder' } }),
    TOEN: bit(11, 'Lets it trigger the ADC'),
  } },
} satisfies RegisterTable;
