/** Debug information that cannot be read, or a value that it cannot give. It never leaves src/symbols. */
export class DwarfError extends Error {}

/** The result of `read`, or undefined if it met a DwarfError. */
export function attempt<T>(read: () => T, onError?: (cause: string) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DwarfError)) throw error;
    onError?.(error.message);
    return undefined;
  }
}

const MAX_LEB_BYTES = 19;
const utf8 = new TextDecoder('utf-8', { fatal: true });
const windows = new TextDecoder('windows-1252');

/** Compilers on Windows write paths in the system's code page. */
function decodeString(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return windows.decode(bytes);
  }
}

export function stringAt(bytes: Uint8Array, offset: number): string | undefined {
  const end = bytes.indexOf(0, offset);
  return end < 0 ? undefined : decodeString(bytes.subarray(offset, end));
}

export const littleEndian = (bytes: Uint8Array): bigint =>
  bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);

export const toBytes = (value: bigint, size: number): Uint8Array =>
  Uint8Array.from({ length: size }, (_, i) => Number((value >> BigInt(8 * i)) & 0xffn));

/** A little-endian cursor that cannot pass its end. */
export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
    readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.position >= this.end;
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    const start = this.position;
    if (!(start >= 0 && length >= 0 && start + length <= this.end)) throw new DwarfError('its data ends too early');
    this.position += length;
    return start;
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 256 + this.bytes[start + i];
    return value;
  }

  signed(size: number): number {
    return Number(BigInt.asIntN(8 * size, littleEndian(this.block(size))));
  }

  /** Exact up to 2^53. */
  uleb(): number {
    const first = this.bytes[this.position];
    if (first < 0x80 && this.position < this.end) {
      this.position++;
      return first;
    }
    let value = 0;
    for (let i = 0, scale = 1; i < MAX_LEB_BYTES; i++, scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new DwarfError('a number is too long');
  }

  sleb(): number {
    if (this.bytes[this.position] < 0x80) return (this.u8() << 25) >> 25;
    return Number(this.bigLeb(true));
  }

  bigLeb(signed: boolean): bigint {
    const start = this.position;
    this.uleb();
    const digits = this.bytes.subarray(start, this.position);
    const value = digits.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
    return signed ? BigInt.asIntN(7 * digits.length, value) : value;
  }

  block(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.position);
  }

  /** A reader of the next bytes, at the same positions. */
  section(length: number): Reader {
    return new Reader(this.bytes, this.skip(length), this.position);
  }

  skipString(): number {
    return this.skip(this.bytes.indexOf(0, this.position) + 1 - this.position || -1);
  }

  string(): string {
    return decodeString(this.bytes.subarray(this.skipString(), this.position - 1));
  }

  /** A record that starts with its length, which also tells 32-bit from 64-bit DWARF. */
  record(): { body: Reader; offsetSize: number } {
    const length = this.unsigned(4);
    if (length === 0xffffffff) return { body: this.section(this.unsigned(8)), offsetSize: 8 };
    return { body: this.section(length), offsetSize: 4 };
  }
}
