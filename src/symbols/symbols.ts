import { type ElfFile, SHT } from '../formats/image';
import { firstOf, groupBy, lazy, memoise } from '../engine';
import { type Demangle, loadDemangler, mentionsMangledNames } from './names/demangle';
import { At } from './dwarf';
import { Sections } from './dwarf/sections';
import { entryOf } from './functions/function-index';
import { hasOnlyOneBody, locationsOf } from './functions/function-lookup';
import { innermostFunction, lookUp } from './names/lookup';
import { mergeRanges, reservedRange, staticRanges } from './memory-use';
import type { CodeLocation, Symbols } from './model';
import { qualifiedName } from './names/name-index';
import { withoutParameters } from './names/names';
import { bestSuffixMatches, fileNameKey } from './lines/paths';
import { SymbolFile } from './symbol-file';
import { unwind } from './frames/unwind';

const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

const byAddress = <T extends CodeLocation>(locations: T[]): T[] =>
  [...new Map(locations.map((each) => [each.address, each])).values()].sort((a, b) => a.address - b.address);

/** Where the files overlap, the earlier wins. */
export function combineSymbols(files: readonly SymbolFile[]): Symbols {
  const sourcesByName = lazy(() => groupBy(symbols.sourceFiles(), fileNameKey));

  const linesIn = memoise((source: string) => {
    const paths = bestSuffixMatches(source, sourcesByName().get(fileNameKey(source)) ?? []);
    return files.flatMap((file) => paths.map((path) => ({ file, ...file.lines.linesOf(path) })));
  });

  function startOfCode(pc: number): number | undefined {
    const symbol = symbols.symbolAt(pc);
    return symbol?.kind === 'function' ? symbol.address : symbols.functionAt(pc)?.entry;
  }

  const symbols: Symbols = {
    lineAt: (address) => firstOf(files, ({ lines }) => lines.at(address)),
    lineRows: lazy(() => files.flatMap(({ lines }) => lines.rows())),

    functionAt(address) {
      return firstOf(files, ({ functions, scopes }) => {
        const die = functions.at(address);
        return die && scopes.function(die);
      });
    },

    functions: lazy(() => files.flatMap(({ functions, scopes }) => functions.all().map(scopes.function))),

    framesAt(address) {
      const file = files.find(({ functions }) => functions.at(address));
      return file?.scopes.framesAt(address, file.lines.atOrBefore(address)) ?? [];
    },

    symbolAt: (address) => firstOf(files, ({ table }) => table().at(address)),
    mappingAt: (address) => firstOf(files, ({ table }) => table().mappingAt(address)),
    sourceFiles: lazy(() => unique(files.flatMap(({ lines }) => [...lines.files()])).sort()),
    breakableLines: (source) => unique(linesIn(source).flatMap(({ live }) => [...live.keys()])).sort((a, b) => a - b),

    locateLine(source, line) {
      const tables = linesIn(source);
      const next = symbols.breakableLines(source).find((each) => each >= line);
      if (next === undefined) return [];
      // From a function that the linker dropped, the next line with code is in some other function.
      if (tables.some(({ discarded }) => [...discarded].some((each) => each >= line && each < next))) return [];
      return byAddress(tables.flatMap(({ file, live }) => file.resolver.ofRows(live.get(next) ?? [])));
    },

    locateFunction: (name) => byAddress(files.flatMap((file) => locationsOf(file, name, true))),
    locateEntryPoint: (name) =>
      byAddress(files.flatMap((file) => locationsOf(file, name, !hasOnlyOneBody(file, name)))),

    bodyOf(entry) {
      const body = firstOf(files, ({ functions, resolver }) => {
        const die = functions.at(entry);
        return die && entryOf(die) === entry ? resolver.afterPrologue(die).address : undefined;
      });
      return body ?? entry;
    },

    globals: lazy(() => {
      const all = files.flatMap(({ scopes }) => {
        const external = scopes.definitions().filter((die) => die.flag(At.External));
        // Every unit that uses an inline or common variable defines it.
        return [...new Map(external.map(scopes.variable).map((variable) => [variable.name, variable])).values()];
      });
      return all.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
    }),

    findVariable(name, pc) {
      const found = lookUp(files, 'variable', name, pc);
      return found?.file.scopes.variable(found.die);
    },

    findFunction(name, pc) {
      const found = lookUp(files, 'function', name, pc);
      return found?.file.scopes.function(found.die);
    },

    findType(name, pc) {
      const found = lookUp(files, 'type', name, pc);
      return found?.file.scopes.types.read(found.die);
    },

    findEnumerator(name, pc) {
      const found = lookUp(files, 'enumerator', name, pc);
      const type = found?.file.scopes.types.read(found.die.parent);
      if (type?.kind !== 'enum') return undefined;
      const enumerator = type.enumerators.find((each) => each.name === found?.die.name);
      return enumerator && { type, value: enumerator.value };
    },

    findSymbol: (name) => firstOf(files, ({ table }) => table().withLinkageName(name) ?? table().named(name).at(0)),

    findMacro(name, pc) {
      const here = innermostFunction(files, pc);
      const own = here?.file.macros.find(name, here.die.origin.unit.path());
      const other = own ? undefined : firstOf(files, ({ macros }) => macros.find(name));
      return own ?? (other && !other.parameters && symbols.findVariable(name, pc) ? undefined : other);
    },

    names: memoise((kind) => {
      const names = files.flatMap(({ functions, names, scopes, table }) => {
        if (kind === 'enumerator') return names.all(kind).map(({ name }) => name);
        if (kind !== 'function')
          return (kind === 'variable' ? scopes.definitions() : names.all(kind)).map(qualifiedName);
        const linked = table().symbols.filter((symbol) => symbol.kind === 'function');
        const dies = names.all(kind).filter((die) => functions.isLive(die));
        return [...dies.map(qualifiedName), ...linked.map(({ name }) => withoutParameters(name))];
      });
      return unique(names.filter((name) => name !== undefined)).sort();
    }),

    unwind(pc, registers, memory) {
      const description = firstOf(files, ({ callFrames }) => callFrames().at(pc));
      return unwind({ description, entry: startOfCode(pc) }, pc, registers, memory);
    },

    tailCalls(pc, caller) {
      const entry = symbols.functionAt(pc)?.entry ?? startOfCode(pc);
      const file = files.find(({ functions }) => functions.at(caller.pc));
      const sites = entry === undefined ? undefined : file?.locator.tailCalls(entry, caller);
      return sites?.toReversed() ?? [];
    },

    staticData: lazy(() => mergeRanges(files.flatMap(({ elf, table }) => staticRanges(elf, table())))),

    reserved: memoise((kind) => firstOf(files, ({ elf, table }) => reservedRange(kind, elf, table()))),
  };
  return symbols;
}

function hasMangledNames({ sections }: ElfFile): boolean {
  return sections.some(({ type, link }) => type === SHT.SYMTAB && mentionsMangledNames(sections.at(link)?.bytes));
}

export async function openSymbols(files: readonly ElfFile[], warn: (message: string) => void): Promise<Symbols> {
  return combineSymbols(await openSymbolFiles(files, warn));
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
