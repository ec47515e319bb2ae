import { bit, bits, type RegisterTable } from '../../../engine';
import { identificationRegisters } from '../../identification-registers';

// prettier-ignore
export const WATCHDOG_REGISTERS = {
  WDTLOAD: { offset: 0x000, reset: 0xffffffff, about: 'Interval; a write restarts the count', fields: { WDTLOAD: bits(31, 0, 'In system clocks') } },
  WDTVALUE: { offset: 0x004, access: 'ro', reset: 0xffffffff, about: 'The count', fields: { WDTVALUE: bits(31, 0, 'Clocks until the time-out') } },
  WDTCTL: { offset: 0x008, about: 'Control; fixed once INTEN is set', fields: {
    INTEN: bit(0, '1 starts the count and enables the interrupt'),
    RESEN: bit(1, '1 resets the chip at a second time-out'),
  } },
  WDTICR: { offset: 0x00c, access: 'wo', about: 'Interrupt clear', fields: { WDTINTCLR: bits(31, 0, 'Any write clears the interrupt and restarts the count') } },
  WDTRIS: { offset: 0x010, access: 'ro', about: 'Raw interrupt status', fields: { WDTRIS: bit(0, 'It has timed out') } },
  WDTMIS: { offset: 0x014, access: 'ro', about: 'Masked interrupt status', fields: { WDTMIS: bit(0, 'It is interrupting') } },
  WDTTEST: { offset: 0x418, about: 'Behaviour under a debugger', fields: { STALL: bit(8, '1 stops the count while the CPU is halted') } },
  WDTLOCK: { offset: 0xc00, about: 'Lock on the other registers', fields: { WDTLOCK: bits(31, 0, 'Reads 1 while locked; 0x1ACCE551 unlocks, all else locks') } },
  ...identificationRegisters('WDT', 0x01181805),
} satisfies RegisterTable;
