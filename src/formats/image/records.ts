/** The two text formats, Intel HEX and Motorola S-record: a line is a record of hex digits with a checksum. */
import { hex, InputError } from '../../engine';
import { joinSegments, type Segment } from './segments';

class Line {
  constructor(
    private readonly file: string,
    readonly number: number,
    readonly text: string,
  ) {}

  error(cause: string): InputError {
    return new InputError(`${this.file}, line ${this.number}: ${cause}.`);
  }

  /** The record's bytes. The first counts all but `uncounted` of them, and together they must add up to `sum`. */
  decode(start: number, uncounted: number, sum: number): Uint8Array {
    const digits = this.text.slice(start);
    const stray = /[^0-9a-f]/iu.exec(digits);
    if (stray) throw this.error(`${JSON.stringify(stray[0])} is not a hexadecimal digit`);
    const length = (parseInt(digits.slice(0, 2), 16) || 0) + uncounted;
    if (digits.length !== 2 * length) {
      const fault = digits.length < 2 * length ? 'truncated' : 'too long';
      throw this.error(`the record is ${fault}: it has ${digits.length} digits, and its count calls for ${2 * length}`);
    }
    const bytes = new Uint8Array(length);
    let total = 0;
    for (let i = 0; i < length; i++) total += bytes[i] = parseInt(digits.slice(2 * i, 2 * i + 2), 16);
    if ((total & 0xff) !== sum) {
      const found = bytes[length - 1];
      throw this.error(`bad checksum: it is ${hex(found, 2)} and should be ${hex((found + sum - total) & 0xff, 2)}`);
    }
    return bytes;
  }
}

const isRecord = (line: string): boolean => line !== '' && !/^(;|#|\/\/)/.test(line);

function* recordLines(text: string, file: string): Generator<Line, undefined> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const line = text.slice(start, end).trim();
    if (isRecord(line)) yield new Line(file, number, line);
    start = end + 1;
  }
}

export const firstRecord = (text: string): string => recordLines(text, '').next().value?.text ?? '';

type Data = Segment & { readonly line: Line };

function joinRecords(records: readonly Data[]): Segment[] {
  const conflict = (a: Data, b: Data, overlap: string): InputError => {
    const [first, second] = a.line.number < b.line.number ? [a.line, b.line] : [b.line, a.line];
    return second.error(`the data for ${overlap} overlaps other data on line ${first.number}`);
  };
  return joinSegments(records, conflict, { mayRepeat: true });
}

const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

const Intel = { Data: 0, End: 1, SegmentBase: 2, SegmentStart: 3, LinearBase: 4, LinearStart: 5 } as const;
const INTEL_DATA_LENGTHS = [undefined, 0, 2, 4, 2, 4];

/** A start address is passed over, here and in S-records: the chip starts from its vector table. */
export function parseIntelHex(text: string, file: string): Segment[] {
  const records: Data[] = [];
  let base = 0;
  let unended: Line | undefined;
  for (const line of recordLines(text, file)) {
    if (!line.text.startsWith(':')) throw line.error('an Intel HEX record must start with a colon');
    const bytes = line.decode(1, 5, 0);
    const type = bytes[3];
    const data = bytes.subarray(4, -1);
    if (type > Intel.LinearStart) throw line.error(`${hex(type, 2)} is not a record type of Intel HEX`);
    const length = INTEL_DATA_LENGTHS[type] ?? data.length;
    if (data.length !== length) throw line.error(`a record of type ${type} must hold ${length} bytes`);
    if (type === Intel.Data) records.push({ address: base + bigEndian(bytes.subarray(1, 3)), bytes: data, line });
    else if (type === Intel.SegmentBase) base = bigEndian(data) * 0x10;
    else if (type === Intel.LinearBase) base = bigEndian(data) * 0x10000;
    // People join a boot loader and an application with `cat`, so another file may follow the end record.
    else if (type === Intel.End) base = 0;
    unended = type === Intel.End ? undefined : line;
  }
  if (unended) throw unended.error('the file is truncated: it ends without the end-of-file record :00000001FF');
  return joinRecords(records);
}

/** By record type; S4 is reserved. */
const S_RECORD_ADDRESS_LENGTHS = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];

export function parseSRecords(text: string, file: string): Segment[] {
  const records: Data[] = [];
  let count = 0;
  let unended: Line | undefined;
  for (const line of recordLines(text, file)) {
    const type = /^S\d/i.test(line.text) ? Number(line.text[1]) : -1;
    const addressLength = S_RECORD_ADDRESS_LENGTHS[type];
    if (!addressLength) throw line.error('an S-record must start with S0 to S3, or S5 to S9');
    const bytes = line.decode(2, 1, 0xff);
    if (bytes.length < addressLength + 2) throw line.error('the record is too short to hold its address');
    const address = bigEndian(bytes.subarray(1, 1 + addressLength));
    if (type >= 7) {
      count = 0;
    } else if (type >= 5) {
      if (address !== count) throw line.error(`the file should have ${address} data records, and it has ${count}`);
      count = 0;
    } else if (type >= 1) {
      records.push({ address, bytes: bytes.subarray(1 + addressLength, -1), line });
      count++;
    }
    // srec_cat writes a count and no start address when it knows none.
    unended = type >= 5 ? undefined : line;
  }
  if (unended) throw unended.error('the file is truncated: it ends without an S7, S8 or S9 record');
  return joinRecords(records);
}
