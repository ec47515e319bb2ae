import { bit, bits, type FieldTable, type RegisterTable } from '../../../engine';
import type { Part } from '../../parts';
import { RESIDENT_REGISTERS } from '../flash/registers';
import { capabilities, fieldsOf, gateBits, maskOf, type Bits } from './capabilities';

const present = (bits: Bits): FieldTable => fieldsOf(bits, (name) => `1 if the chip has ${name}`);
const clocked = (part: Part, n: number): FieldTable =>
  fieldsOf(gateBits(part, n), (name) => `1 gives ${name} its clock`);
const held = (part: Part, n: number): FieldTable => fieldsOf(gateBits(part, n), (name) => `1 holds ${name} in reset`);
const openGates = (part: Part, n: number): number => maskOf(gateBits(part, n, true));

/** By RCC.XTAL: the crystal, and the F and R by which the PLL makes about 400 MHz of it. */
// prettier-ignore
export const CRYSTALS: readonly (readonly [hertz: number, f: number, r: number])[] = [
  // The first four are too slow for the PLL, so their ratios are a guess.
  [1e6, 400, 0], [1843200, 217, 0], [2e6, 200, 0], [2457600, 163, 0],
  [3579545, 112, 0], [3686400, 108, 0], [4e6, 100, 0], [4096000, 98, 0],
  [4915200, 81, 0], [5e6, 80, 0], [5120000, 78, 0], [6e6, 200, 2],
  [6144000, 65, 0], [7372800, 54, 0], [8e6, 50, 0], [8192000, 146, 2],
];

const numbered = (names: string[]): Record<number, string> => Object.fromEntries(names.entries());
const XTAL_NAMES = numbered(CRYSTALS.map(([hertz]) => `${hertz / 1e6} MHz`));
const SOURCES = { 0: 'main oscillator', 1: 'internal oscillator', 2: 'internal oscillator / 4', 3: '30 kHz' };
const DEEP_SLEEP_SOURCES = { 0: SOURCES[0], 1: SOURCES[1], 3: SOURCES[3], 7: '32.768 kHz' };
const PWM_DIVISORS = numbered(['/2', '/4', '/8', '/16', '/32', '/64', '/64', '/64']);
const ADC_SPEED = bits(9, 8, 'ADC sample rate', { values: numbered(['125k/s', '250k/s', '500k/s']) });

/** The settings of LDOPCTL.VADJ. All others are reserved. */
// prettier-ignore
export const LDO_VOLTAGES: Readonly<Record<number, string>> = {
  0x00: '2.50 V', 0x01: '2.45 V', 0x02: '2.40 V', 0x03: '2.35 V', 0x04: '2.30 V', 0x05: '2.25 V',
  0x1b: '2.75 V', 0x1c: '2.70 V', 0x1d: '2.65 V', 0x1e: '2.60 V', 0x1f: '2.55 V',
};

// prettier-ignore
export const sysctlRegisters = (part: Part, dc = capabilities(part)) => ({
  DID0: { offset: 0x000, access: 'ro', reset: part.did0, about: 'Class and revision of the die', fields: {
    MINOR: bits(7, 0, 'Minor revision'),
    MAJOR: bits(15, 8, 'Major revision', { values: numbered(['A', 'B', 'C']) }),
    CLASS: bits(23, 16, 'Device class', { values: { 1: 'Fury' } }),
    VER: bits(30, 28, 'Format of this register'),
  } },
  DID1: { offset: 0x004, access: 'ro', reset: part.did1, about: 'Part and package', fields: {
    QUAL: bits(1, 0, 'Qualification', { values: numbered(['sample', 'pilot', 'qualified']) }),
    ROHS: bit(2, '1 if RoHS-compliant'),
    PKG: bits(4, 3, 'Package', { values: numbered(['SOIC', 'LQFP', 'BGA']) }),
    TEMP: bits(7, 5, 'Temperature range', { values: numbered(['commercial', 'industrial', 'extended']) }),
    PINCOUNT: bits(15, 13, 'Number of pins', { values: { [(part.did1 >> 13) & 7]: `${part.package.pinCount}` } }),
    PARTNO: bits(23, 16, 'Part', { values: { [(part.did1 >> 16) & 0xff]: part.name } }),
    FAM: bits(27, 24, 'Family', { values: { 0: 'Stellaris' } }),
    VER: bits(31, 28, 'Format of this register'),
  } },
  DC0: { offset: 0x008, access: 'ro', reset: ((part.sramSize / 256 - 1) << 16) | (part.flashSize / 2048 - 1), about: 'Memory sizes', fields: {
    FLASHSZ: bits(15, 0, 'Flash in units of 2 KB, less one'),
    SRAMSZ: bits(31, 16, 'SRAM in units of 256 bytes, less one'),
  } },
  DC1: { offset: 0x010, access: 'ro', reset: maskOf(dc.DC1) | (part.minSysDiv << 12) | (part.maxAdcSpeed << 8), about: 'Capabilities: system blocks', fields: {
    ...present(dc.DC1),
    MAXADCSPD: ADC_SPEED,
    MINSYSDIV: bits(15, 12, 'The least SYSDIV allowed with the PLL'),
  } },
  DC2: { offset: 0x014, access: 'ro', reset: maskOf(dc.DC2), about: 'Capabilities: serial blocks and timers', fields: present(dc.DC2) },
  DC3: { offset: 0x018, access: 'ro', reset: maskOf(dc.DC3), about: 'Capabilities: signals', fields: present(dc.DC3) },
  DC4: { offset: 0x01c, access: 'ro', reset: maskOf(dc.DC4), about: 'Capabilities: GPIO and Ethernet', fields: present(dc.DC4) },
  PBORCTL: { offset: 0x030, reset: 0x7ffd, about: 'Brown-out control', fields: {
    BORIOR: bit(1, 'What a brown-out causes', { values: numbered(['interrupt', 'reset']) }),
  } },
  LDOPCTL: { offset: 0x034, about: 'Core regulator', fields: { VADJ: bits(5, 0, 'Its voltage', { values: LDO_VOLTAGES }) } },
  SRCR0: { offset: 0x040, about: 'Software reset 0', fields: held(part, 0) },
  SRCR1: { offset: 0x044, about: 'Software reset 1', fields: held(part, 1) },
  SRCR2: { offset: 0x048, about: 'Software reset 2', fields: held(part, 2) },
  RIS: { offset: 0x050, access: 'ro', about: 'Raw interrupt status', fields: {
    BORRIS: bit(1, 'The supply browned out'),
    PLLLRIS: bit(6, 'The PLL has locked'),
  } },
  IMC: { offset: 0x054, about: 'Interrupt mask', fields: {
    BORIM: bit(1, '1 lets a brown-out interrupt'),
    PLLLIM: bit(6, '1 lets the PLL interrupt when it locks'),
  } },
  MISC: { offset: 0x058, access: 'w1c', about: 'Masked interrupt status and clear', fields: {
    BORMIS: bit(1, 'A brown-out is interrupting; 1 clears it'),
    PLLLMIS: bit(6, 'The PLL is interrupting; 1 clears it'),
  } },
  RESC: { offset: 0x05c, reset: 0x2, about: 'Causes of the resets since it was last cleared', fields: {
    EXT: bit(0, 'The RST pin'),
    POR: bit(1, 'Power-on'),
    BOR: bit(2, 'Brown-out'),
    WDT: bit(3, 'The watchdog'),
    SW: bit(4, 'Software'),
  } },
  RCC: { offset: 0x060, reset: 0x078e3ad1, about: 'Run-mode clock configuration', fields: {
    MOSCDIS: bit(0, '1 stops the main oscillator'),
    IOSCDIS: bit(1, '1 stops the internal oscillator'),
    OSCSRC: bits(5, 4, 'The oscillator in use', { values: SOURCES }),
    XTAL: bits(9, 6, 'The crystal that the PLL is set up for', { values: XTAL_NAMES }),
    BYPASS: bit(11, '1 runs from the oscillator, 0 from the PLL'),
    PWRDN: bit(13, '1 powers the PLL down'),
    PWMDIV: bits(19, 17, 'Divisor of the PWM clock', { values: PWM_DIVISORS }),
    USEPWMDIV: bit(20, '1 divides the PWM clock'),
    USESYSDIV: bit(22, '1 divides the oscillator too; the PLL always is'),
    SYSDIV: bits(26, 23, 'Divisor of the system clock, less one'),
    ACG: bit(27, '1 gates by SCGCn in sleep and by DCGCn in deep sleep'),
  } },
  PLLCFG: { offset: 0x064, access: 'ro', reset: 0x1902, about: 'PLL ratio for RCC.XTAL', fields: {
    R: bits(4, 0, 'Divisor, less one'),
    F: bits(13, 5, 'Multiplier'),
  } },
  RCC2: { offset: 0x070, reset: 0x07802810, about: 'Wider fields that can replace those of RCC', fields: {
    OSCSRC2: bits(6, 4, 'The oscillator in use', { values: { ...SOURCES, ...DEEP_SLEEP_SOURCES } }),
    BYPASS2: bit(11, '1 runs from the oscillator, 0 from the PLL'),
    PWRDN2: bit(13, '1 powers the PLL down'),
    SYSDIV2: bits(28, 23, 'Divisor of the system clock, less one'),
    USERCC2: bit(31, '1 puts this register in force'),
  } },
  RCGC0: { offset: 0x100, reset: openGates(part, 0), about: 'Run-mode clock gates 0', fields: { ...clocked(part, 0), MAXADCSPD: ADC_SPEED } },
  RCGC1: { offset: 0x104, reset: openGates(part, 1), about: 'Run-mode clock gates 1', fields: clocked(part, 1) },
  RCGC2: { offset: 0x108, reset: openGates(part, 2), about: 'Run-mode clock gates 2', fields: clocked(part, 2) },
  SCGC0: { offset: 0x110, reset: openGates(part, 0), about: 'Sleep-mode clock gates 0', fields: { ...clocked(part, 0), MAXADCSPD: ADC_SPEED } },
  SCGC1: { offset: 0x114, reset: openGates(part, 1), about: 'Sleep-mode clock gates 1', fields: clocked(part, 1) },
  SCGC2: { offset: 0x118, reset: openGates(part, 2), about: 'Sleep-mode clock gates 2', fields: clocked(part, 2) },
  DCGC0: { offset: 0x120, reset: openGates(part, 0), about: 'Deep-sleep clock gates 0', fields: clocked(part, 0) },
  DCGC1: { offset: 0x124, reset: openGates(part, 1), about: 'Deep-sleep clock gates 1', fields: clocked(part, 1) },
  DCGC2: { offset: 0x128, reset: openGates(part, 2), about: 'Deep-sleep clock gates 2', fields: clocked(part, 2) },
  USECRL: { offset: 0x140, reset: 0x31, about: 'Time base of the flash controller', fields: { USEC: bits(7, 0, 'The system clock in MHz, less one') } },
  DSLPCLKCFG: { offset: 0x144, reset: 0x07800000, about: 'Deep-sleep clock configuration', fields: {
    DSOSCSRC: bits(6, 4, 'The oscillator in deep sleep', { values: DEEP_SLEEP_SOURCES }),
    DSDIVORIDE: bits(28, 23, 'Its divisor, less one, if the PLL was running'),
  } },
  ...RESIDENT_REGISTERS,
}) as const satisfies RegisterTable;

export type SysctlTable = ReturnType<typeof sysctlRegisters>;
