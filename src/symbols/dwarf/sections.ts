import { Unzlib } from 'fflate';
import { type ElfFile, type ElfSection, isAllocated, SHF } from '../../image/elf';
import { memoise, RangeMap } from '../collections';
import type { AddressRange } from '../model';
import { attempt, DwarfError, Reader } from './reader';

export const MAX_SECTION_SIZE = 256 << 20;
const MAX_WARNINGS = 10;
const ZLIB = 1;
/** Both the ELF compression header and the older "ZLIB" one. */
const COMPRESSION_HEADER_SIZE = 12;
const INFLATE_STEP = 16 << 10;

/** In steps, so that a stream that is longer than it claims is dropped before it fills memory. */
function inflate(stream: Uint8Array, size: number): Uint8Array {
  if (size > MAX_SECTION_SIZE)
    throw new DwarfError(`it unpacks to more than the limit of ${MAX_SECTION_SIZE >> 20} MB`);
  const bytes = new Uint8Array(size);
  let length = 0;
  try {
    const inflater = new Unzlib((chunk) => {
      bytes.set(chunk, length);
      length += chunk.length;
    });
    for (let i = 0; i < stream.length; i += INFLATE_STEP) {
      inflater.push(stream.subarray(i, i + INFLATE_STEP), i + INFLATE_STEP >= stream.length);
    }
  } catch {
    length = -1;
  }
  if (length !== size) throw new DwarfError('its compressed data is damaged');
  return bytes;
}

function contentOf({ name, flags, bytes }: ElfSection): Uint8Array {
  const header = new Reader(bytes);
  const stream = bytes.subarray(COMPRESSION_HEADER_SIZE);
  if (flags & SHF.COMPRESSED) {
    if (header.unsigned(4) === ZLIB) return inflate(stream, header.unsigned(4));
    throw new DwarfError('it is not compressed with zlib; link with --compress-debug-sections=zlib');
  }
  if (!name.startsWith('.zdebug')) return bytes;
  header.skip(4);
  return inflate(
    stream,
    header.block(8).reduce((size, byte) => size * 256 + byte),
  );
}

/** The sections of one ELF file, unpacked on first use. */
export class Sections {
  private readonly allocated: RangeMap<AddressRange>;
  private warnings = 0;

  constructor(
    readonly elf: ElfFile,
    private readonly onWarning: (message: string) => void,
  ) {
    this.allocated = new RangeMap(
      elf.sections.filter(isAllocated).map(({ address, size }) => ({ start: address, end: address + size })),
    );
  }

  /** `.debug_NAME`; empty if it is missing or unreadable. */
  readonly debug = memoise((name: string): Uint8Array => {
    const section = this.elf.sections.find((each) => each.name === `.debug_${name}` || each.name === `.zdebug_${name}`);
    return (section && this.orSkip(`section ${section.name}`, () => contentOf(section))) ?? new Uint8Array();
  });

  /**
   * Linkers leave the debug information of code they discard, at address 0 or -1. Flash starts at 0, so it would lie
   * on top of live code; but what is really at 0 is the vector table.
   */
  isLiveCode(address: number): boolean {
    return address > 1 && this.allocated.at(address) !== undefined;
  }

  warn(message: string): void {
    if (++this.warnings <= MAX_WARNINGS) this.onWarning(`${this.elf.name}: ${message}.`);
  }

  orSkip<T>(what: string, read: () => T): T | undefined {
    return attempt(read, (cause) => this.warn(`skipped ${what}, because ${cause}`));
  }
}
