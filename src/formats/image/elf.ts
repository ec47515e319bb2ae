import { DEFAULT_PART } from '../../chip/parts';
import { InputError } from '../../engine';
import { joinSegments, type Segment, viewOf } from './segments';

export const SHT = { NULL: 0, SYMTAB: 2, NOBITS: 8 } as const;
export const SHF = { WRITE: 1, ALLOC: 2, EXECINSTR: 4, COMPRESSED: 0x800 } as const;

const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const SECTION_HEADER_SIZE = 40;
const MAX_SECTION_NAME = 256;
const MAX_PROGRAM_HEADERS = 1024;
const MAX_LOADED_BYTES = 64 << 20;
const ET_REL = 1;
const EM_ARM = 40;
const PT_LOAD = 1;

const MACHINES: Partial<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  40: 'ARM',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'AArch64',
  243: 'RISC-V',
};

export interface ElfSection {
  readonly name: string;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  /** As they are in the file, perhaps compressed. Empty for a section that takes no room there. */
  readonly bytes: Uint8Array;
}

interface LoadHeader {
  readonly offset: number;
  readonly physicalAddress: number;
  readonly size: number;
}

export interface ElfFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly sections: readonly ElfSection[];
  readonly loads: readonly LoadHeader[];
}

export const isElf = (bytes: Uint8Array): boolean => [0x7f, 0x45, 0x4c, 0x46].every((byte, i) => bytes[i] === byte);

export const isAllocated = (section: ElfSection): boolean => (section.flags & SHF.ALLOC) !== 0 && section.size > 0;

/** Whether the start of a file is that of a linked, 32-bit, little-endian ARM ELF file. */
export function isArmProgram(start: Uint8Array): boolean {
  if (!isElf(start) || start.length < HEADER_SIZE || start[4] !== 1) return false;
  return viewOf(start).getUint16(18, true) === EM_ARM && viewOf(start).getUint16(16, true) !== ET_REL;
}

function checkTarget(header: DataView, name: string, partName: string): void {
  const littleEndian = header.getUint8(5) !== 2;
  const is64Bit = header.getUint8(4) === 2;
  const machine = header.getUint16(18, littleEndian);
  if (machine !== EM_ARM || is64Bit || !littleEndian) {
    const variant = machine !== EM_ARM ? '' : is64Bit ? '64-bit ' : 'big-endian ';
    const target = variant + (MACHINES[machine] ?? `ELF machine ${machine}`);
    throw new InputError(
      `${name} is built for another architecture, ${target}. The ${partName} is a 32-bit little-endian ARM Cortex-M3.`,
    );
  }
  if (header.getUint16(16, true) === ET_REL) {
    throw new InputError(`${name} is an object file, not a program: link it first.`);
  }
}

/** Reads the headers of an ARM ELF file, and none of its contents. */
export function parseElf(bytes: Uint8Array, name: string, part = DEFAULT_PART): ElfFile {
  const slice = (offset: number, size: number, what: string): Uint8Array => {
    if (offset + size <= bytes.length) return bytes.subarray(offset, offset + size);
    throw new InputError(
      `${name} is truncated or damaged: ${what} ends at byte ${offset + size}, and the file has ${bytes.length} bytes.`,
    );
  };
  if (!isElf(bytes)) throw new InputError(`${name} is not an ELF file.`);
  const header = viewOf(slice(0, HEADER_SIZE, 'the ELF header'));
  checkTarget(header, name, part.name);

  /** A table of records, each as a function from the index of a word to its value. */
  const table = (offsetField: number, sizeField: number, least: number, what: string): ((word: number) => number)[] => {
    const stride = header.getUint16(sizeField, true);
    const count = header.getUint16(sizeField + 2, true);
    if (count === 0) return [];
    if (stride < least) throw new InputError(`${name} is damaged: the entries of ${what} have ${stride} bytes.`);
    const view = viewOf(slice(header.getUint32(offsetField, true), stride * count, what));
    return Array.from({ length: count }, (_, i) => (word) => view.getUint32(i * stride + 4 * word, true));
  };

  const loads = table(28, 42, PROGRAM_HEADER_SIZE, 'the program header table')
    .filter((word) => word(0) === PT_LOAD && word(4) > 0)
    .map((word) => ({ offset: word(1), physicalAddress: word(3), size: word(4) }));
  if (loads.length > MAX_PROGRAM_HEADERS) {
    throw new InputError(`${name} has ${loads.length} segments; the limit is ${MAX_PROGRAM_HEADERS}.`);
  }

  const sectionHeaders = table(32, 46, SECTION_HEADER_SIZE, 'the section header table');
  const namesHeader = sectionHeaders.at(header.getUint16(50, true));
  const names = namesHeader ? slice(namesHeader(4), namesHeader(5), 'the table of section names') : new Uint8Array();
  const sections = sectionHeaders.map((word): ElfSection => {
    const [nameOffset, type, flags, address, offset, size, link] = [0, 1, 2, 3, 4, 5, 6].map(word);
    const name = String.fromCharCode(...names.subarray(nameOffset, nameOffset + MAX_SECTION_NAME)).split('\0', 1)[0];
    const stored = type !== SHT.NOBITS && type !== SHT.NULL && size > 0;
    const bytes = stored ? slice(offset, size, `section ${name}`) : new Uint8Array();
    return { name, type, flags, address, offset, size, link, bytes };
  });
  if (sections.length === 0) for (const load of loads) slice(load.offset, load.size, 'a segment');
  return { name, bytes, sections, loads };
}

/** Without section headers: a whole segment, less the file's own headers and their padding if it starts with them. */
function wholeSegment(elf: ElfFile, { offset, physicalAddress, size }: LoadHeader): Segment {
  let skip = 0;
  if (offset === 0) {
    skip = HEADER_SIZE + PROGRAM_HEADER_SIZE * viewOf(elf.bytes).getUint16(44, true);
    while (skip < size && elf.bytes[skip] === 0) skip++;
    skip &= ~3;
  }
  return { address: physicalAddress + skip, bytes: elf.bytes.subarray(offset + skip, offset + size) };
}

/**
 * What a programmer would write to the chip: the allocated sections, each at the physical address of its segment.
 * Whole segments would bring in the ELF header, and their size in memory (Keil's) spills into flash.
 */
export function elfSegments(elf: ElfFile): Segment[] {
  const placed = (section: ElfSection): (Segment & { name: string })[] => {
    const { name, offset, bytes } = section;
    if (elf.loads.length === 0) return [{ name, address: section.address, bytes }];
    const load = elf.loads.find((each) => offset >= each.offset && offset < each.offset + each.size);
    if (!load) return [];
    const skip = offset - load.offset;
    return [{ name, address: load.physicalAddress + skip, bytes: bytes.subarray(0, load.size - skip) }];
  };
  const pieces =
    elf.sections.length > 0
      ? elf.sections.filter(isAllocated).flatMap(placed)
      : elf.loads.map((load, i) => ({ ...wholeSegment(elf, load), name: `segment ${i}` }));
  const total = pieces.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (total > MAX_LOADED_BYTES) throw new InputError(`${elf.name} is too large: it loads ${total} bytes.`);
  return joinSegments(pieces, (a, b, at) => new InputError(`${elf.name}: ${a.name} and ${b.name} overlap at ${at}.`));
}
