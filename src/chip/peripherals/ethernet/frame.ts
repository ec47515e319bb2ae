export const HEADER_BYTES = 14;
export const FCS_BYTES = 4;
/** The least that a legal frame has before its FCS. */
export const MIN_FRAME_BYTES = 60;
export const PREAMBLE_BYTES = 8;
/** The silence between frames. */
export const GAP_BYTES = 12;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** What the CRC comes to over a frame and its right FCS. */
const CRC_RESIDUE = 0x2144df1c;

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff];
  return ~crc >>> 0;
}

/** A copy, padded with zeros to `leastBytes`, with its FCS. */
export function withFcs(frame: Uint8Array, leastBytes = 0): Uint8Array {
  const length = Math.max(frame.length, leastBytes);
  const whole = new Uint8Array(length + FCS_BYTES);
  whole.set(frame);
  new DataView(whole.buffer).setUint32(length, crc32(whole.subarray(0, length)), true);
  return whole;
}

export function hasRightFcs(frame: Uint8Array): boolean {
  return crc32(frame) === CRC_RESIDUE;
}
