import { type ElfFile, type ElfSection, isAllocated, SHF, SHT } from '../../formats/image';
import { type AddressRange, best, extent, groupBy, lazy, memoise, partitionPoint, RangeMap } from '../../engine';
import type { Demangle } from './demangle';
import { Reader, stringAt, withoutThumbBit } from '../dwarf';
import type { LinkerSymbol } from '../model';
import { endsWithParts, splitQualified, withoutParameters } from './names';

const ENTRY_SIZE = 16;
const MAX_NAME_LENGTH = 16 << 10;
const UNDEFINED_SECTION = 0;
const STT = { OBJECT: 1, FUNC: 2, SECTION: 3, FILE: 4 };
const MAPPING_SYMBOL = /^\$[atd](\.|$)/;
/** The temporary labels of TI's, IAR's and GNU's compilers, and armlink's own records. */
const INTERNAL_LABEL = /^(\$|\?\?|\.L|BuildAttributes\$)|\$\$/;

export class ElfSymbol implements LinkerSymbol {
  private demangled: string | undefined;

  constructor(
    readonly linkageName: string,
    readonly address: number,
    readonly size: number,
    readonly kind: LinkerSymbol['kind'],
    /** Local 0, weak 1, global 2. */
    readonly strength: number,
    /** Undefined for a plain number. */
    readonly section: ElfSection | undefined,
    private readonly demangle: Demangle,
  ) {}

  get name(): string {
    return (this.demangled ??= this.demangle(this.linkageName));
  }
}

type Mapping = AddressRange & { readonly kind: 'code' | 'data' };

/** Which of several names for one address to show. */
const merit = ({ kind, size, strength }: ElfSymbol): number =>
  (kind === 'label' ? 0 : 8) + (size > 0 ? 4 : 0) + strength;

const sectionEnd = ({ section }: ElfSymbol): number => (section ? section.address + section.size : 0);

/** Each symbol reaches to the next, or to the end of its section. */
function upToNext(symbols: readonly ElfSymbol[]): (AddressRange & { symbol: ElfSymbol })[] {
  const sorted = symbols.toSorted((a, b) => a.address - b.address);
  return sorted.map((symbol) => {
    const next = sorted.at(partitionPoint(sorted, ({ address }) => address > symbol.address));
    return { start: symbol.address, end: Math.min(next?.address ?? Infinity, sectionEnd(symbol)), symbol };
  });
}

export class SymbolTable {
  readonly symbols: ElfSymbol[] = [];
  /** What armlink calls the pieces that it joins, such as STACK. */
  readonly inputSections: ElfSymbol[] = [];
  private readonly mappingSymbols: ElfSymbol[] = [];

  constructor(elf: ElfFile, demangle: Demangle) {
    const table = elf.sections.find(({ type }) => type === SHT.SYMTAB);
    const names = table && elf.sections.at(table.link)?.bytes;
    if (!names) return;
    for (const reader = new Reader(table.bytes); reader.position + ENTRY_SIZE <= reader.end;) {
      const [nameOffset, value, size, info, , index] = [4, 4, 4, 1, 1, 2].map((width) => reader.unsigned(width));
      const name = stringAt(names.subarray(nameOffset, nameOffset + MAX_NAME_LENGTH), 0);
      const type = info & 0xf;
      if (!name || type === STT.FILE || index === UNDEFINED_SECTION) continue;
      const section = elf.sections.at(index);
      // Assembly often leaves the type out.
      const kind = type === STT.FUNC ? 'function' : type === STT.OBJECT ? 'object' : 'label';
      const address = kind === 'function' ? withoutThumbBit(value) : value;
      const strength = [0, 2, 1].at(info >> 4) ?? 2;
      const placed = section && isAllocated(section) ? section : undefined;
      const list =
        type === STT.SECTION ? this.inputSections : MAPPING_SYMBOL.test(name) ? this.mappingSymbols : this.symbols;
      list.push(new ElfSymbol(name, address, size, kind, strength, placed, demangle));
    }
  }

  private readonly extents = lazy(() => {
    const shown = this.symbols.filter(({ section, linkageName }) => section && !INTERNAL_LABEL.test(linkageName));
    return {
      sized: new RangeMap(shown.filter(({ size }) => size > 0).map((symbol) => ({ ...extent(symbol), symbol }))),
      unsized: new RangeMap(upToNext(shown).filter(({ symbol }) => symbol.size === 0)),
    };
  });

  at(address: number): ElfSymbol | undefined {
    const [sized, unsized] = Object.values(this.extents()).map(
      (map) => best(map.allAt(address), ({ symbol }) => symbol.address * 16 + merit(symbol))?.symbol,
    );
    // A label inside a function does not end it. Another symbol does, since CCS rounds sizes up over what follows.
    return sized && unsized?.kind !== 'label' && (unsized?.address ?? 0) > sized.address ? unsized : (sized ?? unsized);
  }

  private readonly mappings = lazy(() => {
    const kindOf = ({ linkageName }: ElfSymbol): Mapping['kind'] => (linkageName[1] === 'd' ? 'data' : 'code');
    return new RangeMap(
      upToNext(this.mappingSymbols).map(({ symbol, ...range }) => ({ ...range, kind: kindOf(symbol) })),
    );
  });

  mappingAt(address: number): Mapping | undefined {
    return this.mappings().at(address);
  }

  private readonly byLinkageName = lazy(() => groupBy(this.symbols, ({ linkageName }) => linkageName));

  /** A global wins over a local of the same name. */
  withLinkageName(name: string): ElfSymbol | undefined {
    return best(this.byLinkageName().get(name) ?? [], ({ strength }) => strength);
  }

  /** By linkage name, by demangled name, or by the end of that without its parameters. */
  readonly named = memoise((name: string): readonly ElfSymbol[] => {
    const wanted = splitQualified(name);
    const matches = (symbol: ElfSymbol): boolean =>
      symbol.name !== symbol.linkageName &&
      (symbol.name === name || endsWithParts(splitQualified(withoutParameters(symbol.name)), wanted));
    return this.byLinkageName().get(name) ?? this.symbols.filter(matches);
  });

  codeNamed(name: string): ElfSymbol[] {
    return this.named(name).filter((symbol) => this.isCode(symbol));
  }

  /** A function, or a label in code: hand-written assembly often gives its routines no type. */
  private isCode(symbol: ElfSymbol): boolean {
    if (symbol.kind !== 'label') return symbol.kind === 'function';
    return ((symbol.section?.flags ?? 0) & SHF.EXECINSTR) !== 0 && this.mappingAt(symbol.address)?.kind === 'code';
  }
}
