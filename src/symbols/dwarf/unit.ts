import { hex } from '../../engine/format';
import { lazy, partitionPoint } from '../collections';
import { joinPath } from '../lines/paths';
import type { Language } from '../types/types';
import type { Abbreviations } from './abbreviations';
import { At } from './constants';
import type { DebugInfo } from './debug-info';
import { Die } from './die';
import { directForm, type Format, readForm } from './forms';
import { DwarfError, littleEndian, Reader, stringAt } from './reader';
import type { Sections } from './sections';

export const MAX_NESTING = 256;

const enum UnitType {
  Type = 2,
  Skeleton = 4,
  SplitCompile = 5,
}

const LANGUAGES: [Language, number[]][] = [
  ['c', [0x01, 0x02, 0x0c, 0x1d, 0x2c, 0x3e]],
  ['c++', [0x04, 0x19, 0x1a, 0x21, 0x2a, 0x2b, 0x3a]],
  ['rust', [0x1c]],
  ['assembly', [0x8001, 0x31]],
];

/** A compilation or type unit. Making one reads its header and first entry; the rest waits until it is needed. */
export class Unit implements Format {
  readonly sections: Sections;
  readonly bytes: Uint8Array;
  readonly version: number;
  readonly addressSize: number;
  /** What a type unit defines, and the signature by which others refer to it. */
  readonly definedType?: { readonly signature: bigint; readonly offset: number };
  /** Its children are there only after `load`. */
  readonly root: Die;
  private readonly abbreviations: Abbreviations;

  /** `body` starts after the length, and `offset` before it. */
  constructor(
    readonly info: DebugInfo,
    readonly offset: number,
    private readonly body: Reader,
    readonly offsetSize: number,
    inTypesSection: boolean,
  ) {
    this.sections = info.sections;
    this.bytes = body.bytes;
    this.version = body.unsigned(2);
    if (this.version < 2 || this.version > 5) throw new DwarfError(`it has DWARF version ${this.version}, not 2 to 5`);
    let type = inTypesSection ? UnitType.Type : undefined;
    if (this.version === 5) {
      type = body.u8();
      this.addressSize = body.u8();
      this.abbreviations = info.abbreviations(body.unsigned(offsetSize));
    } else {
      this.abbreviations = info.abbreviations(body.unsigned(offsetSize));
      this.addressSize = body.u8();
    }
    if (this.addressSize !== 4) throw new DwarfError(`its addresses have ${this.addressSize} bytes`);
    if (type === UnitType.Skeleton || type === UnitType.SplitCompile) body.skip(8);
    if (type === UnitType.Type) {
      this.definedType = { signature: littleEndian(body.block(8)), offset: offset + body.unsigned(offsetSize) };
    }
    const root = this.readEntry(undefined);
    if (!root) throw new DwarfError('it is empty');
    this.root = root;
  }

  /** Undefined for the null entry that ends a list of siblings. */
  private readEntry(parent: Die | undefined): Die | undefined {
    const { body } = this;
    const offset = body.position;
    const code = body.uleb();
    if (code === 0) return undefined;
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw new DwarfError(`the entry at ${hex(offset)} has the unknown abbreviation ${code}`);
    const die = new Die(this, offset, parent, abbreviation, body.position);
    for (const form of abbreviation.forms) readForm(body, directForm(body, form), this);
    return die;
  }

  private readEntries(): Die[] {
    const entries = [this.root];
    const parents = this.root.hasChildren ? [this.root] : [];
    while (parents.length > 0 && !this.body.done) {
      const entry = this.readEntry(parents.at(-1));
      if (!entry) parents.pop();
      else entries.push(entry);
      if (entry?.hasChildren && parents.push(entry) > MAX_NESTING) {
        throw new DwarfError(`its entries nest deeper than the limit of ${MAX_NESTING}`);
      }
    }
    for (const die of entries) die.parent?.children.push(die);
    return entries;
  }

  /** Every entry, by offset. Only the root if the unit is damaged. */
  readonly load = lazy(
    (): readonly Die[] =>
      this.sections.orSkip(`the debug information of ${this.path() || hex(this.offset)}`, () => this.readEntries()) ?? [
        this.root,
      ],
  );

  dieAt(offset: number): Die | undefined {
    const entries = this.load();
    const die = entries.at(partitionPoint(entries, (each) => each.offset >= offset));
    return die?.offset === offset ? die : undefined;
  }

  /** Empty for IAR, which writes absolute file names. */
  readonly directory = lazy(() => this.root.own(At.CompDir)?.string ?? '');

  readonly path = lazy(() => joinPath(this.directory(), this.root.own(At.Name)?.string ?? ''));

  readonly producer = lazy(() => this.root.own(At.Producer)?.string ?? '');

  readonly language = lazy((): Language => {
    const code = this.root.own(At.Language)?.raw ?? 0;
    return (
      LANGUAGES.find(([, codes]) => codes.includes(code))?.[0] ??
      (/Assembler/.test(this.producer()) ? 'assembly' : 'other')
    );
  });

  /** IAR makes a unit of each function. One that the linker dropped still claims the code that it shared with others. */
  readonly isDiscarded = lazy(
    () => /^IAR .*Compiler/.test(this.producer()) && this.root.own(At.LowPc)?.address === 0 && this.root.has(At.HighPc),
  );

  /** What the addresses in range and location lists count from. */
  readonly baseAddress = lazy(() => this.root.own(At.LowPc)?.address ?? 0);

  /** An entry of one of DWARF 5's tables, which start where an attribute of the root says. */
  tableEntry(section: string, base: number, index: number, size = this.offsetSize): number {
    return new Reader(this.sections.debug(section), base + index * size).unsigned(size);
  }

  indexedString(index: number): string | undefined {
    const base = this.root.own(At.StrOffsetsBase)?.raw ?? 2 * this.offsetSize;
    return stringAt(this.sections.debug('str'), this.tableEntry('str_offsets', base, index));
  }

  indexedAddress(index: number): number {
    const base = (this.root.own(At.AddrBase) ?? this.root.own(At.GnuAddrBase))?.raw ?? 2 * this.offsetSize;
    return this.tableEntry('addr', base, index, this.addressSize);
  }
}
