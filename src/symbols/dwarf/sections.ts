import { type ElfFile, type ElfSection, isAllocated, SHF } from '../../formats/image';
import { extent, memoise, RangeMap } from '../../engine';
import { attempt, Reader } from './reader';

const MAX_WARNINGS = 10;

type SectionRecord = ReturnType<Reader['record']> & { offset: number };

const isCompressed = ({ name, flags }: ElfSection): boolean =>
  (flags & SHF.COMPRESSED) !== 0 || name.startsWith('.zdebug');

/** The sections of one ELF file, unpacked on first use. */
export class Sections {
  private readonly allocated = new RangeMap(this.elf.sections.filter(isAllocated).map(extent));
  private warnings = 0;

  /** Async because the decompressor is loaded only for the few files that need it. */
  static async open(elf: ElfFile, onWarning: (message: string) => void): Promise<Sections> {
    const compression = elf.sections.some(isCompressed) ? await import('./compression') : undefined;
    return new Sections(elf, onWarning, (each) =>
      compression && isCompressed(each) ? compression.unpack(each) : each.bytes,
    );
  }

  private constructor(
    readonly elf: ElfFile,
    private readonly onWarning: (message: string) => void,
    private readonly contentOf: (section: ElfSection) => Uint8Array,
  ) {}

  /** `.debug_NAME`; empty if it is missing or unreadable. */
  readonly debug = memoise((name: string): Uint8Array => {
    const section = this.elf.sections.find((each) => each.name === `.debug_${name}` || each.name === `.zdebug_${name}`);
    return (section && this.orSkip(`section ${section.name}`, () => this.contentOf(section))) ?? new Uint8Array();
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

  /** The records of a section that are not empty, up to the first whose length is damaged. */
  *records(bytes: Uint8Array, describe: (offset: number) => string): Generator<SectionRecord> {
    for (const reader = new Reader(bytes); !reader.done;) {
      const offset = reader.position;
      const record = this.orSkip(describe(offset), () => reader.record());
      if (!record) return;
      if (!record.body.done) yield { offset, ...record };
    }
  }
}
