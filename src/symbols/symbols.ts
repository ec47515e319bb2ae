import { type ElfFile, SHT } from '../formats/image/elf';
import { firstOf, groupBy, lazy, memoise } from './collections';
import { type Demangle, loadDemangler, mentionsMangledNames } from './names/demangle';
import { At } from './dwarf/constants';
import { Sections } from './dwarf/sections';
import { entryOf } from './functions/function-index';
import { hasOnlyOneBody, locationsOf } from './functions/function-lookup';
import { innermostFunction, lookUp } from './names/lookup';
import { mergeRanges, reservedRange, staticRanges } from './memory-use';
import type * as Model from './model';
import { type NameKind, qualifiedName } from './names/name-index';
import { withoutParameters } from './names/names';
import { bestSuffixMatches, fileNameKey } from './lines/paths';
import { SymbolFile } from './symbol-file';
import type { FrameContext, Peekable, Type, Variable } from './types/types';
import { unwind } from './frames/unwind';

const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

const byAddress = <T extends Model.CodeLocation>(locations: T[]): T[] =>
  [...new Map(locations.map((each) => [each.address, each])).values()].sort((a, b) => a.address - b.address);

/** Where the files overlap, the earlier wins. */
export class SymbolFiles implements Model.Symbols {
  constructor(private readonly files: readonly SymbolFile[]) {}

  lineAt(address: number): Model.LineRow | undefined {
    return firstOf(this.files, ({ lines }) => lines.at(address));
  }

  readonly lineRows = lazy(() => this.files.flatMap(({ lines }) => lines.rows()));

  functionAt(address: number): Model.FunctionInfo | undefined {
    return firstOf(this.files, ({ functions, scopes }) => {
      const die = functions.at(address);
      return die && scopes.function(die);
    });
  }

  readonly functions = lazy(() => this.files.flatMap(({ functions, scopes }) => functions.all().map(scopes.function)));

  framesAt(address: number): readonly Model.InlineFrame[] {
    const file = this.files.find(({ functions }) => functions.at(address));
    return file?.scopes.framesAt(address, file.lines.atOrBefore(address)) ?? [];
  }

  symbolAt(address: number): Model.LinkerSymbol | undefined {
    return firstOf(this.files, ({ table }) => table().at(address));
  }

  mappingAt(address: number): ReturnType<Model.Symbols['mappingAt']> {
    return firstOf(this.files, ({ table }) => table().mappingAt(address));
  }

  readonly sourceFiles = lazy(() => unique(this.files.flatMap(({ lines }) => [...lines.files()])).sort());

  private readonly sourcesByName = lazy(() => groupBy(this.sourceFiles(), fileNameKey));

  private readonly linesIn = memoise((source: string) => {
    const paths = bestSuffixMatches(source, this.sourcesByName().get(fileNameKey(source)) ?? []);
    return this.files.flatMap((file) => paths.map((path) => ({ file, ...file.lines.linesOf(path) })));
  });

  breakableLines(source: string): readonly number[] {
    return unique(this.linesIn(source).flatMap(({ live }) => [...live.keys()])).sort((a, b) => a - b);
  }

  locateLine(source: string, line: number): readonly Model.CodeLocation[] {
    const tables = this.linesIn(source);
    const next = this.breakableLines(source).find((each) => each >= line);
    if (next === undefined) return [];
    // From a function that the linker dropped, the next line with code is in some other function.
    if (tables.some(({ discarded }) => [...discarded].some((each) => each >= line && each < next))) return [];
    return byAddress(tables.flatMap(({ file, live }) => file.resolver.ofRows(live.get(next) ?? [])));
  }

  locateFunction(name: string): readonly Model.FunctionLocation[] {
    return byAddress(this.files.flatMap((file) => locationsOf(file, name, true)));
  }

  locateEntryPoint(name: string): readonly Model.FunctionLocation[] {
    return byAddress(this.files.flatMap((file) => locationsOf(file, name, !hasOnlyOneBody(file, name))));
  }

  bodyOf(entry: number): number {
    const body = firstOf(this.files, ({ functions, resolver }) => {
      const die = functions.at(entry);
      return die && entryOf(die) === entry ? resolver.afterPrologue(die).address : undefined;
    });
    return body ?? entry;
  }

  readonly globals = lazy(() => {
    const all = this.files.flatMap(({ scopes }) => {
      const external = scopes.definitions().filter((die) => die.flag(At.External));
      // Every unit that uses an inline or common variable defines it.
      return [...new Map(external.map(scopes.variable).map((variable) => [variable.name, variable])).values()];
    });
    return all.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
  });

  findVariable(name: string, pc?: number): Variable | undefined {
    const found = lookUp(this.files, 'variable', name, pc);
    return found?.file.scopes.variable(found.die);
  }

  findFunction(name: string, pc?: number): Model.FunctionInfo | undefined {
    const found = lookUp(this.files, 'function', name, pc);
    return found?.file.scopes.function(found.die);
  }

  findType(name: string, pc?: number): Type | undefined {
    const found = lookUp(this.files, 'type', name, pc);
    return found?.file.scopes.types.read(found.die);
  }

  findEnumerator(name: string, pc?: number): ReturnType<Model.Symbols['findEnumerator']> {
    const found = lookUp(this.files, 'enumerator', name, pc);
    const type = found?.file.scopes.types.read(found.die.parent);
    if (type?.kind !== 'enum') return undefined;
    const enumerator = type.enumerators.find((each) => each.name === found?.die.name);
    return enumerator && { type, value: enumerator.value };
  }

  findSymbol(name: string): Model.LinkerSymbol | undefined {
    return firstOf(this.files, ({ table }) => table().withLinkageName(name) ?? table().named(name).at(0));
  }

  findMacro(name: string, pc?: number): Model.Macro | undefined {
    const here = innermostFunction(this.files, pc);
    const own = here?.file.macros.find(name, here.die.origin.unit.path());
    const other = own ? undefined : firstOf(this.files, ({ macros }) => macros.find(name));
    return own ?? (other && !other.parameters && this.findVariable(name, pc) ? undefined : other);
  }

  readonly names = memoise((kind: NameKind): readonly string[] => {
    const names = this.files.flatMap(({ functions, names, scopes, table }) => {
      if (kind === 'enumerator') return names.all(kind).map(({ name }) => name);
      if (kind !== 'function') return (kind === 'variable' ? scopes.definitions() : names.all(kind)).map(qualifiedName);
      const symbols = table().symbols.filter((symbol) => symbol.kind === 'function');
      const dies = names.all(kind).filter((die) => functions.isLive(die));
      return [...dies.map(qualifiedName), ...symbols.map(({ name }) => withoutParameters(name))];
    });
    return unique(names.filter((name) => name !== undefined)).sort();
  });

  unwind(pc: number, registers: Model.RegisterValues, memory: Peekable): Model.UnwoundFrame | undefined {
    const description = firstOf(this.files, ({ callFrames }) => callFrames().at(pc));
    return unwind({ description, entry: this.startOfCode(pc) }, pc, registers, memory);
  }

  tailCalls(pc: number, caller: FrameContext): readonly Model.Call[] {
    const entry = this.functionAt(pc)?.entry ?? this.startOfCode(pc);
    const file = this.files.find(({ functions }) => functions.at(caller.pc));
    const sites = entry === undefined ? undefined : file?.locator.tailCalls(entry, caller);
    return sites?.toReversed() ?? [];
  }

  private startOfCode(pc: number): number | undefined {
    const symbol = this.symbolAt(pc);
    return symbol?.kind === 'function' ? symbol.address : this.functionAt(pc)?.entry;
  }

  readonly staticData = lazy(() => mergeRanges(this.files.flatMap(({ elf, table }) => staticRanges(elf, table()))));

  readonly reserved = memoise((kind: 'stack' | 'heap') =>
    firstOf(this.files, ({ elf, table }) => reservedRange(kind, elf, table())),
  );
}

function hasMangledNames({ sections }: ElfFile): boolean {
  return sections.some(({ type, link }) => type === SHT.SYMTAB && mentionsMangledNames(sections.at(link)?.bytes));
}

export async function openSymbols(files: readonly ElfFile[], warn: (message: string) => void): Promise<Model.Symbols> {
  return new SymbolFiles(await openSymbolFiles(files, warn));
}

/** Contents are read lazily, so `warn` may be called at any time. It is async only to load the demangler. */
export async function openSymbolFiles(
  files: readonly ElfFile[],
  warn: (message: string) => void,
): Promise<SymbolFile[]> {
  let demangle: Demangle = (name) => name;
  try {
    if (files.some(hasMangledNames)) demangle = await loadDemangler();
  } catch (error) {
    warn(`Linker symbols are shown mangled, because the demangler did not load: ${String(error)}`);
  }
  return Promise.all(files.map(async (elf) => new SymbolFile(await Sections.open(elf, warn), demangle)));
}
