import { bit, bits, type FieldTable, type RegisterTable } from '../../../engine';
import { identificationRegisters } from '../../identification-registers';

const DATA_SIZES = Object.fromEntries(Array.from({ length: 13 }, (_, index) => [index + 3, `${index + 4} bits`]));

const interrupts = (suffix: string): FieldTable => ({
  [`ROR${suffix}`]: bit(0, 'A word came while the receive FIFO was full'),
  [`RT${suffix}`]: bit(1, 'Received words have waited for 32 bit times'),
  [`RX${suffix}`]: bit(2, 'The receive FIFO is half full or more'),
  [`TX${suffix}`]: bit(3, 'The transmit FIFO is half full or less'),
});

// prettier-ignore
export const SSI_REGISTERS = {
  SSICR0: { offset: 0x000, about: 'Frame format and bit rate', fields: {
    DSS: bits(3, 0, 'Bits in a word, less one', { values: DATA_SIZES }),
    FRF: bits(5, 4, 'Frame format', { values: { 0: 'SPI', 1: 'TI synchronous', 2: 'MICROWIRE' } }),
    SPO: bit(6, 'SPI clock polarity', { values: { 0: 'idle low', 1: 'idle high' } }),
    SPH: bit(7, 'SPI clock phase', { values: { 0: 'capture on the first edge', 1: 'capture on the second edge' } }),
    SCR: bits(15, 8, 'A bit lasts CPSDVSR × (1 + SCR) cycles'),
  } },
  SSICR1: { offset: 0x004, about: 'Enable and role', fields: {
    LBM: bit(0, 'Loopback: it receives what it sends'),
    SSE: bit(1, 'Enable'),
    MS: bit(2, 'Role', { values: { 0: 'master', 1: 'slave' } }),
    SOD: bit(3, 'As a slave, leave SSITx undriven'),
  } },
  SSIDR: { offset: 0x008, readSensitive: true, about: 'Data', fields: {
    DATA: bits(15, 0, 'A write queues a word; a read takes the oldest one received'),
  } },
  SSISR: { offset: 0x00c, access: 'ro', reset: 0x03, about: 'Status', fields: {
    TFE: bit(0, 'The transmit FIFO is empty'),
    TNF: bit(1, 'The transmit FIFO has room'),
    RNE: bit(2, 'The receive FIFO holds a word'),
    RFF: bit(3, 'The receive FIFO is full'),
    BSY: bit(4, 'A frame is under way, or a word waits to be sent'),
  } },
  SSICPSR: { offset: 0x010, about: 'Clock prescaler', fields: { CPSDVSR: bits(7, 0, 'An even divisor from 2 to 254') } },
  SSIIM: { offset: 0x014, about: 'Interrupt mask', fields: interrupts('IM') },
  SSIRIS: { offset: 0x018, access: 'ro', reset: 0x08, about: 'Raw interrupt status', fields: interrupts('RIS') },
  SSIMIS: { offset: 0x01c, access: 'ro', about: 'Masked interrupt status', fields: interrupts('MIS') },
  SSIICR: { offset: 0x020, access: 'w1c', about: 'Interrupt clear', fields: {
    RORIC: bit(0, 'Clears the overrun'),
    RTIC: bit(1, 'Clears the time-out'),
  } },
  ...identificationRegisters('SSI', 0x01180022),
} satisfies RegisterTable;
