import { bit, bits, type FieldTable, type RegisterTable } from '../../../engine';

/** The bits of MACRIS. */
export const MacEvent = { RXINT: 1, TXER: 2, TXEMP: 4, FOV: 8, RXER: 16, MDINT: 32, PHYINT: 64 } as const;

export const FIFO_BYTES = 2048;
/** In both FIFOs a frame follows its length. */
export const LENGTH_BYTES = 2;

const EVENTS = {
  RXINT: 'A frame is in the receive FIFO',
  TXER: 'A frame was too long to send',
  TXEMP: 'The frame has been sent',
  FOV: 'A frame did not fit in the receive FIFO',
  RXER: 'A damaged frame came in',
  MDINT: 'A PHY register access is complete',
  PHYINT: 'The PHY has an event in MR17',
};

const eventFields = (suffix: string, prefix: string): FieldTable =>
  Object.fromEntries(Object.entries(EVENTS).map(([name, about], n) => [name + suffix, bit(n, prefix + about)]));

const octet = (n: number): ReturnType<typeof bits> =>
  bits(8 * ((n - 1) % 4) + 7, 8 * ((n - 1) % 4), `Byte ${n} of the address, in the order sent`);

// prettier-ignore
export const MAC_REGISTERS = {
  MACRIS: { offset: 0x000, access: 'w1c', about: 'Raw interrupt status; written as MACIACK, a 1 clears', fields: eventFields('', '') },
  MACIM: { offset: 0x004, reset: 0x7f, about: 'Interrupt mask', fields: eventFields('M', '1 interrupts on: ') },
  MACRCTL: { offset: 0x008, reset: 0x08, about: 'Receiver control', fields: {
    RXEN: bit(0, '1 turns the receiver on'),
    AMUL: bit(1, '1 takes every multicast frame'),
    PRMS: bit(2, '1 takes frames for any address'),
    BADCRC: bit(3, '1 drops frames with a wrong FCS'),
    RSTFIFO: bit(4, 'Writing 1 empties the receive FIFO'),
  } },
  MACTCTL: { offset: 0x00c, about: 'Transmitter control', fields: {
    TXEN: bit(0, '1 turns the transmitter on'),
    PADEN: bit(1, '1 pads short frames to the least legal size'),
    CRC: bit(2, '1 appends the FCS'),
    DUPLEX: bit(4, '1 sends without waiting for a quiet line'),
  } },
  MACDATA: {
    offset: 0x010, readSensitive: true, about: 'The two FIFOs, a little-endian word at a time',
    fields: { RXDATA: bits(31, 0, 'The next word received') },
    written: { fields: { TXDATA: bits(31, 0, 'The next word to send') } },
  },
  MACIA0: { offset: 0x014, about: 'Own address, first part', fields: { MACOCT1: octet(1), MACOCT2: octet(2), MACOCT3: octet(3), MACOCT4: octet(4) } },
  MACIA1: { offset: 0x018, about: 'Own address, last part', fields: { MACOCT5: octet(5), MACOCT6: octet(6) } },
  MACTHR: { offset: 0x01c, reset: 0x3f, about: 'Early start of sending', fields: { THRESH: bits(5, 0, 'Starts at 32 × THRESH + 4 bytes; 0x3F waits for NEWTX') } },
  MACMCTL: { offset: 0x020, about: 'Access to PHY registers', fields: {
    START: bit(0, '1 starts the access, and stays until it is done'),
    WRITE: bit(1, 'Direction', { values: { 0: 'read', 1: 'write' } }),
    REGADR: bits(7, 3, 'Number of the PHY register'),
  } },
  MACMDV: { offset: 0x024, reset: 0x80, about: 'Management clock', fields: { DIV: bits(7, 0, 'It is the system clock over 2 × (DIV + 1)') } },
  MACMTXD: { offset: 0x02c, about: 'Data for a PHY register', fields: { MDTX: bits(15, 0, 'What the next write sends') } },
  MACMRXD: { offset: 0x030, about: 'Data from a PHY register', fields: { MDRX: bits(15, 0, 'What the last read gave') } },
  MACNP: { offset: 0x034, access: 'ro', about: 'Received frames', fields: { NPR: bits(5, 0, 'How many are in the FIFO') } },
  MACTR: { offset: 0x038, access: 'w1s', about: 'Transmission request', fields: { NEWTX: bit(0, '1 sends the frame in the FIFO, and stays until it has gone') } },
  MACTS: { offset: 0x03c, about: 'Time stamps', fields: { TSEN: bit(0, '1 feeds TXEMP and RXINT to the capture inputs of Timer 3') } },
} satisfies RegisterTable;
