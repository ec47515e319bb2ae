import { hex } from '../../../engine';

export const DOMINANT = 0;
export const RECESSIVE = 1;

export const MOST_DATA_BYTES = 8;
export const STANDARD_ID_BITS = 11;
export const EXTENDED_ID_BITS = 29;
/** What an extended identifier has beyond a standard one. */
export const EXTENSION_BITS = EXTENDED_ID_BITS - STANDARD_ID_BITS;

/** A CAN 2.0 frame. Those that are kept in state are frozen. */
export interface CanFrame {
  readonly id: number;
  readonly extended: boolean;
  readonly remote: boolean;
  /** The length code, 0 to 15. A remote frame has one too, but no data. */
  readonly dlc: number;
  readonly data: readonly number[];
}

const CRC_BITS = 15;
const CRC_POLYNOMIAL = 0x4599;
const IDE_POSITION = 13;
/** The header ends with RTR, two more bits and the length code. */
const CONTROL_BITS = 7;

const headerBits = (extended: boolean): number => (extended ? 39 : 19);

export const dataLength = (remote: boolean, dlc: number): number => (remote ? 0 : Math.min(dlc, MOST_DATA_BYTES));

/** The position of RTR, the last bit on which a frame can lose arbitration. */
export const lastArbitrationBit = (extended: boolean): number => headerBits(extended) - CONTROL_BITS;

export function nextCrc(crc: number, bit: number): number {
  return ((crc << 1) & 0x7fff) ^ ((crc >> 14) ^ bit ? CRC_POLYNOMIAL : 0);
}

/** From the start bit to the end of the CRC, before stuffing. */
export function encode({ id, extended, remote, dlc, data }: CanFrame): number[] {
  const bits: number[] = [DOMINANT];
  const put = (value: number, width: number): void => {
    for (let bit = width - 1; bit >= 0; bit--) bits.push((value >> bit) & 1);
  };
  if (extended) {
    put(id >> EXTENSION_BITS, STANDARD_ID_BITS);
    bits.push(RECESSIVE, RECESSIVE);
  }
  put(id, extended ? EXTENSION_BITS : STANDARD_ID_BITS);
  put(Number(remote), 1);
  put(dlc, CONTROL_BITS - 1);
  for (const byte of data) put(byte, 8);
  put(bits.reduce(nextCrc, 0), CRC_BITS);
  return bits;
}

function field(bits: Uint8Array, start: number, width: number): number {
  let value = 0;
  for (let position = start; position < start + width; position++) value = (value << 1) | bits[position];
  return value;
}

/** How many bits `encode` gives for a frame, or Infinity if the first `count` of them do not yet say. */
export function encodedLength(bits: Uint8Array, count: number): number {
  const header = headerBits(bits[IDE_POSITION] === RECESSIVE);
  if (count < header) return Infinity;
  return header + 8 * dataLength(bits[header - CONTROL_BITS] === RECESSIVE, field(bits, header - 4, 4)) + CRC_BITS;
}

export function decode(bits: Uint8Array): CanFrame {
  const extended = bits[IDE_POSITION] === RECESSIVE;
  const header = headerBits(extended);
  const base = field(bits, 1, STANDARD_ID_BITS);
  const id = extended ? (base << EXTENSION_BITS) | field(bits, IDE_POSITION + 1, EXTENSION_BITS) : base;
  const remote = bits[header - CONTROL_BITS] === RECESSIVE;
  const dlc = field(bits, header - 4, 4);
  const data = Array.from({ length: dataLength(remote, dlc) }, (_, index) => field(bits, header + 8 * index, 8));
  return Object.freeze({ id, extended, remote, dlc, data });
}

/** As a script writes it: "0x123 01 02", "extended 0x00000123 remote 2". */
export function formatFrame({ id, extended, remote, dlc, data }: CanFrame): string {
  const content = remote ? ['remote', dlc] : data.map((byte) => hex(byte, 2).slice(2));
  return [extended ? `extended ${hex(id)}` : hex(id, 3), ...content].join(' ');
}
