import { bit, bits, type FieldTable, READ_ONLY, type RegisterTable } from '../../../engine';

/** The low byte of MR17. */
export const PhyEvent = {
  ANEGCOMP: 1,
  RFAULT: 2,
  LSCHG: 4,
  LPACK: 8,
  PDF: 16,
  PRX: 32,
  RXER: 64,
  JABBER: 128,
} as const;

const LED_SOURCES: Readonly<Record<number, string>> = {
  0: 'link',
  1: 'traffic',
  5: '100 Mbit/s',
  6: '10 Mbit/s',
  7: 'full duplex',
  8: 'link, blinking with traffic',
};

const EVENTS = Object.entries({
  ANEGCOMP: 'Negotiation is complete',
  RFAULT: 'The partner reports a fault',
  LSCHG: 'The link came or went',
  LPACK: 'The partner acknowledged our page',
  PDF: 'Parallel detection failed',
  PRX: 'A page came from the partner',
  RXER: 'A receive error',
  JABBER: 'A transmission went on too long',
});

const EVENT_FIELDS: FieldTable = Object.fromEntries([
  ...EVENTS.map(([name, about], n) => [`${name}_INT`, bit(n, `${about}; a read clears it`, READ_ONLY)] as const),
  ...EVENTS.map(([name, about], n) => [`${name}_IE`, bit(8 + n, `1 interrupts on: ${about}`)] as const),
]);

/** Offsets are four times the MII register numbers. */
// prettier-ignore
export const phyRegisters = (ledPins: readonly string[]) => ({
  MR0: { offset: 0x00, reset: 0x3100, about: 'Control', fields: {
    COLT: bit(7, '1 tests the collision signal'),
    DUPLEX: bit(8, 'Duplex', { values: { 0: 'half', 1: 'full' } }),
    RANEG: bit(9, 'Writing 1 negotiates again'),
    ISO: bit(10, '1 cuts the PHY off from the MAC'),
    PWRDN: bit(11, '1 powers the PHY down'),
    ANEGEN: bit(12, '1 negotiates speed and duplex'),
    SPEEDSL: bit(13, 'Speed', { values: { 0: '10 Mbit/s', 1: '100 Mbit/s' } }),
    LOOPBK: bit(14, '1 hands sent frames back to the MAC, and leaves the cable'),
    RESET: bit(15, 'Writing 1 resets the PHY'),
  } },
  MR1: { offset: 0x04, access: 'ro', reset: 0x7849, readSensitive: true, about: 'Status', fields: {
    EXTD: bit(0, 'It has the extended registers'),
    JAB: bit(1, 'A transmission went on too long; a read clears it'),
    LINK: bit(2, 'The link is up'),
    ANEGA: bit(3, 'It can negotiate'),
    RFAULT: bit(4, 'The partner reports a fault; a read clears it'),
    ANEGC: bit(5, 'Negotiation is complete'),
    MFPS: bit(6, 'It takes management frames with no preamble'),
    '10T_H': bit(11, 'It can do 10 Mbit/s, half duplex'),
    '10T_F': bit(12, 'It can do 10 Mbit/s, full duplex'),
    '100X_H': bit(13, 'It can do 100 Mbit/s, half duplex'),
    '100X_F': bit(14, 'It can do 100 Mbit/s, full duplex'),
  } },
  MR2: { offset: 0x08, access: 'ro', reset: 0x000e, about: 'Identifier, first part', fields: { OUI: bits(15, 0, 'Bits 21:6 of the maker’s number') } },
  MR3: { offset: 0x0c, access: 'ro', reset: 0x7237, about: 'Identifier, second part', fields: {
    RN: bits(3, 0, 'Revision'), MN: bits(9, 4, 'Model'), OUI: bits(15, 10, 'Bits 5:0 of the maker’s number'),
  } },
  MR4: { offset: 0x10, reset: 0x01e1, about: 'What the next negotiation offers', fields: {
    S: bits(4, 0, 'Standard; 1 is IEEE 802.3', READ_ONLY),
    A0: bit(5, '10 Mbit/s, half duplex'),
    A1: bit(6, '10 Mbit/s, full duplex'),
    A2: bit(7, '100 Mbit/s, half duplex'),
    A3: bit(8, '100 Mbit/s, full duplex'),
    RF: bit(13, '1 reports a fault to the partner'),
    NP: bit(15, 'More pages follow', READ_ONLY),
  } },
  MR5: { offset: 0x14, access: 'ro', about: 'What the partner offered', fields: {
    S: bits(4, 0, 'Standard; 1 is IEEE 802.3'),
    A: bits(12, 5, 'Its modes, as in MR4'),
    RF: bit(13, 'It reports a fault'),
    ACK: bit(14, 'It has our page'),
    NP: bit(15, 'More pages follow'),
  } },
  MR6: { offset: 0x18, access: 'ro', readSensitive: true, about: 'More on the negotiation', fields: {
    LPANEGA: bit(0, 'The partner can negotiate'),
    PRX: bit(1, 'A page came; a read clears it'),
    LPNPA: bit(3, 'The partner can send more pages'),
    PDF: bit(4, 'Parallel detection failed; a read clears it'),
  } },
  MR16: { offset: 0x40, reset: 0x0140, about: 'Line options', fields: {
    RXCC: bit(0, '1 stops the receive clock while there is no signal'),
    PCSBP: bit(1, '1 bypasses the 100 Mbit/s coding'),
    RVSPOL: bit(4, 'The received signal is inverted'),
    APOL: bit(5, '1 turns polarity correction off'),
    NL10: bit(10, '1 echoes sent frames to the MAC at 10 Mbit/s'),
    SQEI: bit(11, '1 turns the signal quality test off'),
    TXHIM: bit(12, '1 floats the transmit pins'),
    INPOL: bit(14, 'Polarity of the interrupt; leave it 0'),
    RPTR: bit(15, '1 is repeater mode'),
  } },
  MR17: { offset: 0x44, readSensitive: true, about: 'Interrupt enables and status', fields: EVENT_FIELDS },
  MR18: { offset: 0x48, access: 'ro', readSensitive: true, about: 'Outcome of the negotiation', fields: {
    RX_LOCK: bit(8, 'The receiver is locked to the signal'),
    RXSD: bit(9, 'There is a signal'),
    RATE: bit(10, 'Speed', { values: { 0: '10 Mbit/s', 1: '100 Mbit/s' } }),
    DPLX: bit(11, 'Duplex', { values: { 0: 'half', 1: 'full' } }),
    ANEGF: bit(12, 'The two ends have no mode in common; a read clears it'),
  } },
  MR19: { offset: 0x4c, reset: 0x4000, about: 'Transmit level', fields: { TXO: bits(15, 14, 'Transformer loss to make up for, in steps of 0.4 dB') } },
  MR23: { offset: 0x5c, reset: 0x0010, about: 'What the LEDs show', fields: {
    LED0: bits(3, 0, `On ${ledPins[0]}`, { values: LED_SOURCES }), LED1: bits(7, 4, `On ${ledPins[1]}`, { values: LED_SOURCES }),
  } },
  MR24: { offset: 0x60, reset: 0x00c0, about: 'Crossover', fields: {
    MDIX_SD: bits(3, 0, 'Seed of the crossover search'),
    MDIX_CM: bit(4, 'The search is complete', READ_ONLY),
    MDIX: bit(5, 'The pairs are swapped'),
    AUTO_SW: bit(6, '1 searches for the right pairs'),
    PD_MODE: bit(7, '1 searches without negotiation too'),
  } },
}) as const satisfies RegisterTable;

export type PhyTable = ReturnType<typeof phyRegisters>;
