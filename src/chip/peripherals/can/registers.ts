import { bit, bits, READ_ONLY, type RegisterSpec, type RegisterTable } from '../../../engine';

/** The values of CANSTS.LEC. */
export const BusError = { None: 0, Stuff: 1, Form: 2, Ack: 3, Bit1: 4, Bit0: 5, Crc: 6 } as const;
export type BusError = (typeof BusError)[keyof typeof BusError];

export const ERROR_NAMES: Readonly<Record<number, string>> = {
  0: 'no error',
  1: 'stuff error',
  2: 'form error',
  3: 'no acknowledgement',
  4: 'sent 1, read 0',
  5: 'sent 0, read 1',
  6: 'CRC error',
  7: 'nothing since firmware wrote 7',
};

const dataBytes = (first: number): Omit<RegisterSpec, 'offset'> => ({
  about: `Data bytes ${first} and ${first + 1}`,
  fields: { DATA: bits(15, 0, `Byte ${first} is the low one`) },
});

/** One set of interface registers, with offsets from its start. */
// prettier-ignore
export const INTERFACE_REGISTERS = {
  CRQ: { offset: 0x00, reset: 1, about: 'Command request; a write starts the transfer', fields: {
    MNUM: bits(5, 0, 'The message object, 1 to 32'),
    BUSY: bit(15, 'The transfer is under way', READ_ONLY),
  } },
  CMSK: { offset: 0x04, about: 'What a transfer moves', fields: {
    DATAB: bit(0, 'Data bytes 4 to 7'),
    DATAA: bit(1, 'Data bytes 0 to 3'),
    NEWDAT_TXRQST: bit(2, 'A read clears NEWDAT; a write sets TXRQST'),
    CLRINTPND: bit(3, 'Clears INTPND'),
    CONTROL: bit(4, 'The control bits'),
    ARB: bit(5, 'Identifier, DIR, XTD and MSGVAL'),
    MASK: bit(6, 'The masks'),
    WRNRD: bit(7, 'Direction', { values: { 0: 'from the object', 1: 'to the object' } }),
  } },
  MSK1: { offset: 0x08, reset: 0xffff, about: 'Filter, low part', fields: { MSK: bits(15, 0, '1 where identifier bits 15:0 must match') } },
  MSK2: { offset: 0x0c, reset: 0xffff, about: 'Filter, high part', fields: {
    MSK: bits(12, 0, '1 where identifier bits 28:16 must match'),
    MDIR: bit(14, '1 if DIR must match'),
    MXTD: bit(15, '1 if XTD must match'),
  } },
  ARB1: { offset: 0x10, about: 'Identifier, low part', fields: { ID: bits(15, 0, 'Bits 15:0 of a 29-bit identifier') } },
  ARB2: { offset: 0x14, about: 'Identifier, high part', fields: {
    ID: bits(12, 0, 'Bits 28:16 of a 29-bit identifier, or an 11-bit one in 12:2'),
    DIR: bit(13, 'Direction of data frames', { values: { 0: 'receive', 1: 'transmit' } }),
    XTD: bit(14, 'Size of the identifier', { values: { 0: '11 bits', 1: '29 bits' } }),
    MSGVAL: bit(15, '1 puts the object in use'),
  } },
  MCTL: { offset: 0x18, about: 'Message control', fields: {
    DLC: bits(3, 0, 'Data bytes; over 8 means 8'),
    EOB: bit(7, '1 for a single object, or the last of a FIFO'),
    TXRQST: bit(8, 'It waits to be sent'),
    RMTEN: bit(9, '1 answers remote frames'),
    RXIE: bit(10, '1 interrupts after receiving'),
    TXIE: bit(11, '1 interrupts after sending'),
    UMASK: bit(12, '1 uses the masks'),
    INTPND: bit(13, 'It is interrupting'),
    MSGLST: bit(14, 'An unread message was overwritten'),
    NEWDAT: bit(15, 'The data is new'),
  } },
  DA1: { offset: 0x1c, ...dataBytes(0) },
  DA2: { offset: 0x20, ...dataBytes(2) },
  DB1: { offset: 0x24, ...dataBytes(4) },
  DB2: { offset: 0x28, ...dataBytes(6) },
} satisfies RegisterTable;

type Interface = typeof INTERFACE_REGISTERS;
type InterfaceSet<N extends number> = { [R in keyof Interface as `CANIF${N}${R}`]: Interface[R] };

function interfaceSet<N extends number>(set: N, start: number): InterfaceSet<N> {
  const entries = Object.entries(INTERFACE_REGISTERS);
  return Object.fromEntries(
    entries.map(([name, spec]) => [`CANIF${set}${name}`, { ...spec, offset: start + spec.offset }]),
  ) as InterfaceSet<N>;
}

/** Each pair of these is eight-aligned, with objects 1 to 16 first. */
const objectFlags = (offset: number, flag: string): RegisterSpec => ({
  offset,
  access: 'ro',
  about: `${flag} of message objects ${offset & 4 ? '17 to 32' : '1 to 16'}`,
  fields: { [flag]: bits(15, 0, 'A bit for each object') },
});

// prettier-ignore
export const canRegisters = (block: string) => ({
  CANCTL: { offset: 0x000, reset: 1, about: 'Control', fields: {
    INIT: bit(0, '1 keeps the controller off the bus'),
    IE: bit(1, '1 lets it interrupt'),
    SIE: bit(2, '1 interrupts on each frame and bus error'),
    EIE: bit(3, '1 interrupts when BOFF or EWARN changes'),
    DAR: bit(5, '1 tries each frame once only'),
    CCE: bit(6, '1 unlocks the bit timing'),
    TEST: bit(7, '1 unlocks CANTST'),
  } },
  CANSTS: { offset: 0x004, readSensitive: true, about: 'Status; a read clears the status interrupt', fields: {
    LEC: bits(2, 0, 'The last error', { values: ERROR_NAMES }),
    TXOK: bit(3, 'A frame has been sent'),
    RXOK: bit(4, 'A frame has been received, wanted or not'),
    EPASS: bit(5, 'Error passive: a counter is over 127', READ_ONLY),
    EWARN: bit(6, 'A counter has reached 96', READ_ONLY),
    BOFF: bit(7, 'Bus-off', READ_ONLY),
  } },
  CANERR: { offset: 0x008, access: 'ro', about: 'Error counters', fields: {
    TEC: bits(7, 0, 'Transmit errors'), REC: bits(14, 8, 'Receive errors'), RP: bit(15, 'The receive counter is over 127'),
  } },
  CANBIT: { offset: 0x00c, reset: 0x2301, about: 'Bit timing; each field is one less than its value', fields: {
    BRP: bits(5, 0, 'Periods of the 8 MHz clock in a time quantum'),
    SJW: bits(7, 6, 'Quanta by which an edge may move a bit'),
    TSEG1: bits(11, 8, 'Quanta before the sample point, after the first'),
    TSEG2: bits(14, 12, 'Quanta after the sample point'),
  } },
  CANINT: { offset: 0x010, access: 'ro', about: 'Cause of the interrupt', fields: { INTID: bits(15, 0, '0x8000 for status, or the first message object') } },
  CANTST: { offset: 0x014, about: 'Test modes', fields: {
    BASIC: bit(2, '1 sends from IF1 and receives into IF2, with no message objects'),
    SILENT: bit(3, '1 never drives the bus'),
    LBACK: bit(4, '1 hears only its own frames'),
    TX: bits(6, 5, `What is on ${block}Tx`, { values: { 0: 'frames', 1: 'sample point', 2: 'low', 3: 'high' } }),
    RX: bit(7, `The level on ${block}Rx`, READ_ONLY),
  } },
  CANBRPE: { offset: 0x018, about: 'Prescaler extension', fields: { BRPE: bits(3, 0, 'Bits 9:6 of BRP') } },
  ...interfaceSet(1, 0x020),
  ...interfaceSet(2, 0x080),
  CANTXRQ1: objectFlags(0x100, 'TXRQST'), CANTXRQ2: objectFlags(0x104, 'TXRQST'),
  CANNWDA1: objectFlags(0x120, 'NEWDAT'), CANNWDA2: objectFlags(0x124, 'NEWDAT'),
  CANMSG1INT: objectFlags(0x140, 'INTPND'), CANMSG2INT: objectFlags(0x144, 'INTPND'),
  CANMSG1VAL: objectFlags(0x160, 'MSGVAL'), CANMSG2VAL: objectFlags(0x164, 'MSGVAL'),
}) as const satisfies RegisterTable;

export type CanTable = ReturnType<typeof canRegisters>;
