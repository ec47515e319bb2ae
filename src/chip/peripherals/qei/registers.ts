import { bit, bits, type RegisterTable } from '../../../engine';

const EVENTS = {
  INTINDEX: bit(0, 'An index pulse'),
  INTTIMER: bit(1, 'The end of a velocity period'),
  INTDIR: bit(2, 'A change of direction'),
  INTERROR: bit(3, 'Both phases changing at once'),
};

// prettier-ignore
export const QEI_REGISTERS = {
  QEICTL: { offset: 0x000, about: 'Control', fields: {
    ENABLE: bit(0, 'The block follows its inputs'),
    SWAP: bit(1, 'Exchanges PhA and PhB'),
    SIGMODE: bit(2, 'What the phases carry', { values: { 0: 'quadrature', 1: 'clock and direction' } }),
    CAPMODE: bit(3, 'Which edges count', { values: { 0: 'PhA', 1: 'PhA and PhB' } }),
    RESMODE: bit(4, 'What resets the position', { values: { 0: 'its maximum', 1: 'the index' } }),
    VELEN: bit(5, 'Measures velocity'),
    VELDIV: bits(8, 6, 'Velocity counts one in 2 to this power edges'),
    INVA: bit(9, 'Inverts PhA'),
    INVB: bit(10, 'Inverts PhB'),
    INVI: bit(11, 'Inverts the index'),
    STALLEN: bit(12, 'It stands while a debugger halts the CPU'),
  } },
  QEISTAT: { offset: 0x004, access: 'ro', about: 'Status', fields: {
    ERROR: bit(0, 'Both phases changed at once'),
    DIRECTION: bit(1, 'Of the last step', { values: { 0: 'forward', 1: 'reverse' } }),
  } },
  QEIPOS: { offset: 0x008, about: 'Position', fields: { POSITION: bits(31, 0, 'Edges forward less edges back') } },
  QEIMAXPOS: { offset: 0x00c, about: 'Maximum position', fields: { MAXPOS: bits(31, 0, 'The position wraps between this and 0') } },
  QEILOAD: { offset: 0x010, about: 'Velocity period', fields: { LOAD: bits(31, 0, 'Cycles in a period, less one') } },
  QEITIME: { offset: 0x014, access: 'ro', about: 'Velocity timer', fields: { TIME: bits(31, 0, 'Cycles left in this period') } },
  QEICOUNT: { offset: 0x018, access: 'ro', about: 'Velocity counter', fields: { COUNT: bits(31, 0, 'Pulses so far in this period') } },
  QEISPEED: { offset: 0x01c, access: 'ro', about: 'Velocity', fields: { SPEED: bits(31, 0, 'Pulses in the last whole period') } },
  QEIINTEN: { offset: 0x020, about: 'Interrupt enable', fields: EVENTS },
  QEIRIS: { offset: 0x024, access: 'ro', about: 'Raw interrupt status', fields: EVENTS },
  QEIISC: { offset: 0x028, access: 'w1c', about: 'Interrupt status and clear', fields: EVENTS },
} satisfies RegisterTable;
