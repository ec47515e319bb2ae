import { bit, bits, type FieldTable, READ_ONLY, type RegisterTable } from '../../../engine';
import { identificationRegisters } from '../../identification-registers';

/** Each interrupt's bit in UARTIM, UARTRIS, UARTMIS and UARTICR. */
export const Interrupt = { RX: 0x10, TX: 0x20, RT: 0x40, FE: 0x80, PE: 0x100, BE: 0x200, OE: 0x400, ALL: 0x7f0 };

const interruptFields = (suffix: string): FieldTable => ({
  [`RX${suffix}`]: bit(4, 'The receive FIFO rose to its level'),
  [`TX${suffix}`]: bit(5, 'The transmit FIFO fell to its level'),
  [`RT${suffix}`]: bit(6, 'Received data has waited for 32 bit times'),
  [`FE${suffix}`]: bit(7, 'Framing error'),
  [`PE${suffix}`]: bit(8, 'Parity error'),
  [`BE${suffix}`]: bit(9, 'Break'),
  [`OE${suffix}`]: bit(10, 'Overrun'),
});

const errorFields = (lsb: number): FieldTable => ({
  FE: bit(lsb, 'The stop bit was low', READ_ONLY),
  PE: bit(lsb + 1, 'The parity was wrong', READ_ONLY),
  BE: bit(lsb + 2, 'The line was low for longer than a frame', READ_ONLY),
  OE: bit(lsb + 3, 'A character was lost to a full FIFO', READ_ONLY),
});

const LEVELS = { values: { 0: '1/8 full', 1: '1/4 full', 2: '1/2 full', 3: '3/4 full', 4: '7/8 full' } };

// prettier-ignore
export const UART_REGISTERS = {
  UARTDR: { offset: 0x000, readSensitive: true, about: 'Data', fields: { DATA: bits(7, 0, 'The character received, or to send'), ...errorFields(8) } },
  UARTRSR: {
    offset: 0x004, about: 'Errors of the character last read', fields: errorFields(0),
    written: { name: 'UARTECR', fields: { DATA: bits(7, 0, 'Any value clears the errors') } },
  },
  UARTFR: {
    offset: 0x018, access: 'ro', reset: 0x90, about: 'Flags',
    fields: {
      BUSY: bit(3, 'Something is still to be sent'),
      RXFE: bit(4, 'The receive FIFO is empty'),
      TXFF: bit(5, 'The transmit FIFO is full'),
      RXFF: bit(6, 'The receive FIFO is full'),
      TXFE: bit(7, 'The transmit FIFO is empty'),
    },
  },
  UARTILPR: { offset: 0x020, about: 'IrDA low-power divisor', fields: { ILPDVSR: bits(7, 0, 'A third of a pulse, in system clocks') } },
  UARTIBRD: { offset: 0x024, about: 'Baud-rate divisor, whole part', fields: { DIVINT: bits(15, 0, 'Takes effect when UARTLCRH is written') } },
  UARTFBRD: { offset: 0x028, about: 'Baud-rate divisor, fraction', fields: { DIVFRAC: bits(5, 0, 'In 64ths; takes effect when UARTLCRH is written') } },
  UARTLCRH: {
    offset: 0x02c, about: 'Line control',
    fields: {
      BRK: bit(0, 'Hold the line low'),
      PEN: bit(1, 'Send and check a parity bit'),
      EPS: bit(2, 'Kind of parity', { values: { 0: 'odd', 1: 'even' } }),
      STP2: bit(3, 'Send two stop bits'),
      FEN: bit(4, 'The FIFOs hold 16 characters, not one'),
      WLEN: bits(6, 5, 'Data bits', { values: { 0: '5 bits', 1: '6 bits', 2: '7 bits', 3: '8 bits' } }),
      SPS: bit(7, 'The parity bit is always the opposite of EPS'),
    },
  },
  UARTCTL: {
    offset: 0x030, reset: 0x300, about: 'Control',
    fields: {
      UARTEN: bit(0, 'Enable the UART'),
      SIREN: bit(1, 'Send and receive IrDA pulses'),
      SIRLP: bit(2, 'Time IrDA pulses by UARTILPR'),
      LBE: bit(7, 'Receive what is sent, not the pin'),
      TXE: bit(8, 'Enable the transmitter'),
      RXE: bit(9, 'Enable the receiver'),
    },
  },
  UARTIFLS: {
    offset: 0x034, reset: 0x12, about: 'FIFO levels that interrupt',
    fields: { TXIFLSEL: bits(2, 0, 'Transmit level', LEVELS), RXIFLSEL: bits(5, 3, 'Receive level', LEVELS) },
  },
  UARTIM: { offset: 0x038, about: 'Interrupt mask', fields: interruptFields('IM') },
  UARTRIS: { offset: 0x03c, access: 'ro', reset: 0x0f, about: 'Raw interrupt status', fields: interruptFields('RIS') },
  UARTMIS: { offset: 0x040, access: 'ro', about: 'Masked interrupt status', fields: interruptFields('MIS') },
  UARTICR: { offset: 0x044, access: 'w1c', about: 'Interrupt clear', fields: interruptFields('IC') },
  ...identificationRegisters('UART', 0x01180011),
} satisfies RegisterTable;
