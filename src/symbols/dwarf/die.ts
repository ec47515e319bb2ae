/** The tree of .debug_info: units, their entries and the entries' attributes, which all refer to each other. */
import { hex, lazy, partitionPoint } from '../../engine';
import { joinPath } from '../lines/paths';
import type { Language } from '../types/types';
import type { Abbreviation, Abbreviations } from './abbreviations';
import { At, Form, type Tag } from './constants';
import { directForm, type FormSizes, readBlockLength, readForm } from './forms';
import { attempt, DwarfError, littleEndian, Reader, stringAt } from './reader';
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

/** The other units of a file, into which references may lead. */
interface UnitSet {
  readonly sections: Sections;
  abbreviations(offset: number): Abbreviations;
  dieAt(offset: number): Die | undefined;
  typeWithSignature(signature: bigint): Die | undefined;
  lineProgram(unit: Unit): { readonly files: readonly (string | undefined)[] } | undefined;
}

/** A compilation or type unit. Making one reads its header and first entry; the rest waits until it is needed. */
export class Unit implements FormSizes {
  readonly sections = this.info.sections;
  readonly bytes = this.body.bytes;
  readonly version: number;
  readonly addressSize: number;
  /** What a type unit defines, and the signature by which others refer to it. */
  readonly definedType?: { readonly signature: bigint; readonly offset: number };
  /** Its children are there only after `load`. */
  readonly root: Die;
  private readonly abbreviations: Abbreviations;

  /** `body` starts after the length, and `offset` before it. */
  constructor(
    readonly info: UnitSet,
    readonly offset: number,
    private readonly body: Reader,
    readonly offsetSize: number,
    inTypesSection: boolean,
  ) {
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
  readonly load = lazy((): readonly Die[] => {
    const what = `the debug information of ${this.path() || hex(this.offset)}`;
    return this.sections.orSkip(what, () => this.readEntries()) ?? [this.root];
  });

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
    const stated = LANGUAGES.find(([, codes]) => codes.includes(code))?.[0];
    return stated ?? (/Assembler/.test(this.producer()) ? 'assembly' : 'other');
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

/** Real chains have three or four links; a damaged one may loop. */
const MAX_ORIGINS = 8;
const NO_CHILDREN: Die[] = [];

/** A debugging information entry. Its attributes stay in the section, and are decoded when asked for. */
export class Die {
  readonly tag = this.abbreviation.tag;
  readonly children: Die[] = this.hasChildren ? [] : NO_CHILDREN;

  constructor(
    readonly unit: Unit,
    readonly offset: number,
    readonly parent: Die | undefined,
    private readonly abbreviation: Abbreviation,
    private readonly valuesOffset: number,
  ) {}

  get hasChildren(): boolean {
    return this.abbreviation.hasChildren;
  }

  has(name: At): boolean {
    return this.abbreviation.names.includes(name);
  }

  /** Never throws: the unit already parsed these bytes to make the entry. */
  own(name: At): Attribute | undefined {
    const { names, forms, constants } = this.abbreviation;
    const index = names.indexOf(name);
    if (index < 0) return undefined;
    const reader = new Reader(this.unit.bytes, this.valuesOffset);
    for (let i = 0; i < index; i++) readForm(reader, directForm(reader, forms[i]), this.unit);
    return new Attribute(this.unit, directForm(reader, forms[index]), reader, this.unit, constants[index]);
  }

  /** This entry, then the abstract instance and the declaration that it completes. */
  get lineage(): Die[] {
    const chain: Die[] = [this];
    while (chain.length < MAX_ORIGINS) {
      const last = chain[chain.length - 1];
      const origin = (last.own(At.AbstractOrigin) ?? last.own(At.Specification) ?? last.own(At.Signature))?.reference;
      if (!origin) break;
      chain.push(origin);
    }
    return chain;
  }

  /** The definition as the source has it, of which this may be an inlined or link-time copy. */
  get origin(): Die {
    return this.lineage.find((die) => !die.has(At.AbstractOrigin)) ?? this;
  }

  /** The end of the lineage: the entry of the source's declaration. */
  get declaration(): Die {
    return this.lineage.at(-1) ?? this;
  }

  /** The entry's own attribute, or else one inherited along the lineage. */
  get(name: At): Attribute | undefined {
    return this.own(name) ?? this.lineage.find((die) => die.has(name))?.own(name);
  }

  flag(name: At): boolean {
    return this.get(name)?.flag ?? false;
  }

  get name(): string | undefined {
    return this.get(At.Name)?.string || undefined;
  }

  get linkageName(): string | undefined {
    return (this.get(At.LinkageName) ?? this.get(At.MipsLinkageName))?.string;
  }

  get type(): Die | undefined {
    return this.get(At.Type)?.reference;
  }

  get isDeclaration(): boolean {
    return this.own(At.Declaration)?.flag ?? false;
  }

  childrenWith(...tags: Tag[]): Die[] {
    return this.children.filter(({ tag }) => tags.includes(tag));
  }

  /** Parents before children. `enter` says whose children to visit. */
  descendants(enter: (die: Die) => boolean = () => true): Die[] {
    const found: Die[] = [];
    const visit = (die: Die): void => {
      found.push(die);
      if (enter(die)) die.children.forEach(visit);
    };
    this.children.forEach(visit);
    return found;
  }
}

const CONSTANT_FORMS = [Form.Data1, Form.Data2, Form.Data4, Form.Data8, Form.Data16, Form.Udata, Form.Sdata];
const STRING_INDEX_FORMS = [Form.Strx, Form.Strx1, Form.Strx2, Form.Strx3, Form.Strx4, Form.GnuStrIndex];
const ADDRESS_INDEX_FORMS = [Form.Addrx, Form.Addrx1, Form.Addrx2, Form.Addrx3, Form.Addrx4, Form.GnuAddrIndex];

/** An attribute's value. Each getter is undefined if the value is of another class, or points nowhere. */
export class Attribute {
  /** As `readForm` gives it. */
  readonly raw: number;
  private readonly bytes: Uint8Array;
  private readonly start: number;
  private readonly end: number;

  /** Takes the value from the reader. */
  constructor(
    readonly unit: Unit,
    readonly form: Form,
    reader: Reader,
    format: FormSizes = unit,
    private readonly implicit?: bigint,
  ) {
    this.bytes = reader.bytes;
    this.start = reader.position;
    const raw = readForm(reader, form, format);
    this.raw = implicit === undefined ? raw : Number(implicit);
    this.end = reader.position;
  }

  get flag(): boolean {
    return this.form === Form.FlagPresent || this.raw !== 0;
  }

  get number(): number | undefined {
    return this.form === Form.ImplicitConst || CONSTANT_FORMS.includes(this.form) ? this.raw : undefined;
  }

  /** The `data` forms carry no sign: `signed` says whether to extend theirs. */
  bigint(signed = false): bigint | undefined {
    if (this.number === undefined || this.implicit !== undefined) return this.implicit;
    const bytes = this.bytes.subarray(this.start, this.end);
    if (this.form === Form.Udata || this.form === Form.Sdata) return new Reader(bytes).bigLeb(this.form === Form.Sdata);
    return signed ? BigInt.asIntN(8 * bytes.length, littleEndian(bytes)) : littleEndian(bytes);
  }

  get block(): Uint8Array | undefined {
    const reader = new Reader(this.bytes, this.start);
    const length = readBlockLength(reader, this.form);
    return length === undefined ? undefined : reader.block(length);
  }

  get string(): string | undefined {
    const { unit, form, raw } = this;
    if (form === Form.String) return stringAt(this.bytes, raw);
    if (form === Form.Strp) return stringAt(unit.sections.debug('str'), raw);
    if (form === Form.LineStrp) return stringAt(unit.sections.debug('line_str'), raw);
    return STRING_INDEX_FORMS.includes(form) ? attempt(() => unit.indexedString(raw)) : undefined;
  }

  get address(): number | undefined {
    if (this.form === Form.Addr) return this.raw;
    return ADDRESS_INDEX_FORMS.includes(this.form) ? attempt(() => this.unit.indexedAddress(this.raw)) : undefined;
  }

  get reference(): Die | undefined {
    const { unit, form, raw } = this;
    if (form >= Form.Ref1 && form <= Form.RefUdata) return unit.dieAt(unit.offset + raw);
    if (form === Form.RefAddr) return unit.info.dieAt(raw);
    if (form !== Form.RefSig8) return undefined;
    return unit.info.typeWithSignature(littleEndian(this.bytes.subarray(this.start, this.end)));
  }
}
