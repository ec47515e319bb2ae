import type { Part } from '../../chip/parts';
import { checkFileSize, InputError } from '../../engine';
import { type ElfFile, elfSegments, isElf, parseElf } from './elf';
import { firstRecord, parseIntelHex, parseSRecords } from './records';
import type { Segment } from './segments';
import { decodeText } from '../text';

type ImageFormat = 'elf' | 'hex' | 'srec' | 'raw';

export interface Image {
  readonly name: string;
  readonly format: ImageFormat;
  /** Ascending, and apart from each other. */
  readonly segments: readonly Segment[];
  readonly elf?: ElfFile;
}

/** Check a file's size against this before reading it. Nearly all of a large ELF file is debug information. */
export const MAX_IMAGE_FILE_SIZE = 256 << 20;
/** A full flash image takes 10 MB at worst: one byte a record, in UTF-16. */
const MAX_RECORD_FILE_SIZE = 16 << 20;
const SNIFF_LENGTH = 4096;

const FORMAT_NAMES = { elf: 'an ELF', hex: 'an Intel HEX', srec: 'an S-record' };

const EXTENSIONS: [ImageFormat, RegExp][] = [
  ['elf', /\.(elf|axf)$/i],
  ['hex', /\.(hex|ihex|ihx)$/i],
  ['srec', /\.(srec|s19|s28|s37|mot)$/i],
];

/** Files that get mistaken for firmware. None starts like a stack pointer in SRAM. */
const SIGNATURES: [string, string][] = [
  ['PK\x03\x04', 'a ZIP archive'],
  ['\x1f\x8b\x08', 'a gzip archive'],
  ['!<arch>', 'a static library'],
  ['MZ\x90\x00', 'a Windows program'],
  ['\xcf\xfa\xed\xfe', 'a macOS program'],
  ['UF2\n', 'a UF2 file'],
  ['\x89PNG', 'a PNG picture'],
];

/** Splits `app.bin@0x800`. An `@` that no number follows belongs to the path. */
export function splitImageAddress(argument: string): { path: string; address?: number } {
  const match = /^(.+)@(0x[0-9a-f]+|\d+)$/is.exec(argument);
  if (!match) return { path: argument };
  const address = Number(match[2]);
  if (address > 0xffffffff) throw new InputError(`${argument}: the address does not fit in 32 bits.`);
  return { path: match[1], address };
}

function formatByContent(bytes: Uint8Array): ImageFormat | undefined {
  if (isElf(bytes)) return 'elf';
  const record = firstRecord(decodeText(bytes.subarray(0, SNIFF_LENGTH)));
  if (/^:[0-9a-f]{8}/i.test(record)) return 'hex';
  return /^S\d[0-9a-f]{6}/i.test(record) ? 'srec' : undefined;
}

/** Anything passes for a raw image, so refuse what is plainly something else. */
function checkRaw(bytes: Uint8Array, name: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const isText = bytes.length >= 8 && /^[\t\n\x20-\x7e]*$/.test(decodeText(bytes.subarray(0, SNIFF_LENGTH)));
  const kind = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1] ?? (isText && 'a text file');
  if (kind) {
    throw new InputError(
      `${name} is ${kind}, not an ELF, Intel HEX, S-record or raw image. To load it as data, add an address: ${name}@0x20000.`,
    );
  }
}

/** Reads an ELF, Intel HEX or S-record file, told by its content, or else a raw image for `address` (0 by default). */
export function parseImage(bytes: Uint8Array, name: string, address?: number, part?: Part): Image {
  if (bytes.length === 0) throw new InputError(`${name} is empty.`);
  // A file that is damaged at its start gets the error of the format it is named for.
  const format = formatByContent(bytes) ?? EXTENSIONS.find(([, pattern]) => pattern.test(name))?.[0] ?? 'raw';
  if (format === 'raw') {
    if (address === undefined) checkRaw(bytes, name);
    return { name, format, segments: [{ address: address ?? 0, bytes }] };
  }
  if (address !== undefined) {
    throw new InputError(
      `${name} is ${FORMAT_NAMES[format]} file, which has its own addresses. Only a raw image takes one.`,
    );
  }
  if (format !== 'elf') checkFileSize(name, bytes.length, MAX_RECORD_FILE_SIZE);
  const elf = format === 'elf' ? parseElf(bytes, name, part) : undefined;
  const parseRecords = format === 'hex' ? parseIntelHex : parseSRecords;
  const segments = elf ? elfSegments(elf) : parseRecords(decodeText(bytes), name);
  if (segments.length === 0) throw new InputError(`${name} is empty: it has no code or data to load.`);
  return { name, format, segments, elf };
}
