import type { Level } from '../../pins';

/** The shape of a character on an asynchronous line. Formats are frozen, so state may hold them. */
export interface FrameFormat {
  readonly dataBits: number;
  /** None, odd, even, mark or space. */
  readonly parity: 'N' | 'O' | 'E' | 'M' | 'S';
  readonly stopBits: number;
}

/** What can be wrong with a received character, placed as in UARTDR. */
export const FrameError = { Framing: 0x100, Parity: 0x200, Break: 0x400, Overrun: 0x800 };

export const DEFAULT_BAUD = 115200;
export const FORMAT_8N1: FrameFormat = Object.freeze({ dataBits: 8, parity: 'N', stopBits: 1 });

export const inverse = (level: Level): Level => (level ? 0 : 1);

/** Counting the start bit as 0. */
export const stopBitIndex = (format: FrameFormat): number => 1 + format.dataBits + (format.parity === 'N' ? 0 : 1);
export const frameBits = (format: FrameFormat): number => stopBitIndex(format) + format.stopBits;
export const dataOf = (format: FrameFormat, byte: number): number => byte & ((1 << format.dataBits) - 1);
export const formatName = (format: FrameFormat): string => `${format.dataBits}${format.parity}${format.stopBits}`;

function parityBit({ parity }: FrameFormat, data: number): number {
  if (parity !== 'O' && parity !== 'E') return parity === 'S' ? 0 : 1;
  let sum = parity === 'O' ? 1 : 0;
  for (let left = data; left !== 0; left >>= 1) sum ^= left & 1;
  return sum;
}

/** The levels of a frame, the first in bit 0, with ones from the stop bit on. */
export function encodeFrame(format: FrameFormat, byte: number): number {
  const data = dataOf(format, byte);
  return (data << 1) | (parityBit(format, data) << (format.dataBits + 1)) | (-1 << stopBitIndex(format));
}

/** The character in sampled levels, with its `FrameError` bits. */
export function decodeFrame(format: FrameFormat, levels: number): number {
  const data = dataOf(format, levels >> 1);
  const wrong = levels ^ encodeFrame(format, data);
  const stopBit = 1 << stopBitIndex(format);
  return data | (wrong & stopBit ? FrameError.Framing : 0) | (wrong & (stopBit - 1) ? FrameError.Parity : 0);
}
