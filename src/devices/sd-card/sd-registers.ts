/** The checksums and identity registers of an SD card. */

const LARGEST_STANDARD_CARD = 2 ** 22;

/** Cards above 2 GiB are SDHC: they take block numbers in place of byte addresses. */
export const isHighCapacity = (blockCount: number): boolean => blockCount > LARGEST_STANDARD_CARD;

function crc(bytes: Iterable<number>, width: number, polynomial: number): number {
  let remainder = 0;
  for (const byte of bytes) {
    remainder ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ ((remainder >> (width - 1)) & 1 ? polynomial : 0);
    remainder &= (1 << width) - 1;
  }
  return remainder;
}

/** The byte that ends a command or a register: CRC-7 and a stop bit. */
export const closingByte = (bytes: Iterable<number>): number => crc(bytes, 8, 0x12) | 1;
export const dataCrc = (bytes: Iterable<number>): number => crc(bytes, 16, 0x1021);

type Field = readonly [lowestBit: number, value: number | bigint];

function register(fields: readonly Field[]): number[] {
  const value = fields.reduce((sum, [lowestBit, field]) => sum | (BigInt(field) << BigInt(lowestBit)), 0n);
  const bytes = Array.from({ length: 15 }, (_, index) => Number((value >> BigInt(120 - 8 * index)) & 0xffn));
  return [...bytes, closingByte(bytes)];
}

const text = (letters: string): bigint =>
  [...letters].reduce((sum, letter) => (sum << 8n) | BigInt(letter.charCodeAt(0)), 0n);

/** CID: maker 0, OEM, product, revision 1.0, serial number 1, made in January 2008. */
// prettier-ignore
export const CARD_IDENTITY = register([[104, text('LM')], [64, text('SDSIM')], [56, 0x10], [24, 1], [8, 0x081]]);

/** CSD. It states the largest capacity that its format allows and that is not above the true one. */
export function cardSpecificData(blockCount: number): number[] {
  // Access time 1 ms, 25 MHz, basic, read, write and application commands, erase by blocks, writes 4 times slower.
  // prettier-ignore
  const common: Field[] = [[112, 0x0e], [96, 0x32], [84, 0x115], [46, 1], [39, 0x7f], [26, 2]];
  if (isHighCapacity(blockCount)) {
    return register([...common, [126, 1], [80, 9], [48, Math.floor(blockCount / 1024) - 1], [22, 9]]);
  }
  // Capacity is (C_SIZE + 1) × 2^(C_SIZE_MULT + 2) × 2^READ_BL_LEN bytes, and C_SIZE has 12 bits.
  let scale = 2;
  while (blockCount >> scale > 4096) scale++;
  const blockLength = scale > 9 ? 10 : 9;
  const size = Math.max((blockCount >> scale) - 1, 0);
  // prettier-ignore
  return register([...common, [80, blockLength], [79, 1], [62, size], [47, Math.min(scale, 9) - 2], [22, blockLength]]);
}

/** SCR: version 2.0, with buses of 1 and 4 bits. */
export const CARD_CONFIGURATION = [0x02, 0x05, 0, 0, 0, 0, 0, 0];

/** The SD status: all zero, but for an allocation unit of 64 KB. */
export const CARD_STATUS = Array.from({ length: 64 }, (_, index) => (index === 10 ? 0x30 : 0));
