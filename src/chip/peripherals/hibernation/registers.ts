import { bit, bits, type RegisterTable } from '../../../engine';

const HIBERNATION_WORDS = 64;

const EVENTS = {
  RTCALT0: bit(0, 'The RTC reached match 0'),
  RTCALT1: bit(1, 'The RTC reached match 1'),
  LOWBAT: bit(2, 'The battery is low'),
  EXTW: bit(3, 'The WAKE pin was asserted'),
};

// prettier-ignore
export const HIBERNATION_REGISTERS = {
  HIBRTCC: { offset: 0x000, access: 'ro', about: 'Real-time counter', fields: { RTCC: bits(31, 0, 'Seconds') } },
  HIBRTCM0: { offset: 0x004, reset: 0xffffffff, about: 'RTC match 0', fields: { RTCM0: bits(31, 0, 'The count to match') } },
  HIBRTCM1: { offset: 0x008, reset: 0xffffffff, about: 'RTC match 1', fields: { RTCM1: bits(31, 0, 'The count to match') } },
  HIBRTCLD: { offset: 0x00c, reset: 0xffffffff, about: 'RTC load', fields: { RTCLD: bits(31, 0, 'A write sets the counter') } },
  HIBCTL: { offset: 0x010, reset: 0x80000000, about: 'Control', fields: {
    RTCEN: bit(0, '1 runs the RTC'),
    HIBREQ: bit(1, '1 starts hibernation; clears on waking'),
    CLKSEL: bit(2, 'What is on the XOSC pins', { values: { 0: '4.194304 MHz crystal', 1: '32.768 kHz oscillator' } }),
    RTCWEN: bit(3, '1 wakes at an RTC match'),
    PINWEN: bit(4, '1 wakes when WAKE is low'),
    LOWBATEN: bit(5, '1 watches the battery'),
    CLK32EN: bit(6, '1 starts the clock of the module'),
    VABORT: bit(7, '1 refuses to hibernate on a low battery'),
  } },
  HIBIM: { offset: 0x014, about: 'Interrupt mask; 1 lets an event interrupt', fields: EVENTS },
  HIBRIS: { offset: 0x018, access: 'ro', about: 'Raw interrupt status', fields: EVENTS },
  HIBMIS: { offset: 0x01c, access: 'ro', about: 'Masked interrupt status', fields: EVENTS },
  HIBIC: { offset: 0x020, access: 'w1c', about: 'Interrupt clear; 1 forgets an event', fields: EVENTS },
  HIBRTCT: { offset: 0x024, reset: 0x7fff, about: 'RTC trim', fields: { TRIM: bits(15, 0, 'Clocks in one second of every 64, less one') } },
  HIBDATA: { offset: 0x030, count: HIBERNATION_WORDS, about: 'Memory that the battery keeps', fields: { RTD: bits(31, 0, 'Free for any use') } },
} satisfies RegisterTable;
