import { At } from '../dwarf';
import { entryOf } from './function-index';
import type { FunctionLocation } from '../model';
import { withoutParameters } from '../names/names';
import type { SymbolFile } from '../symbol-file';

/** Searching the DWARF reads every unit, but finds inlined copies too. */
export function locationsOf(file: SymbolFile, name: string, searchesDwarf: boolean): FunctionLocation[] {
  const { functions, names, scopes, resolver, table, lines } = file;
  const symbols = table().codeNamed(name);
  const exact = name !== withoutParameters(name) && symbols.length > 0;
  const named = exact || !searchesDwarf ? [] : names.find('function', withoutParameters(name)).map(({ die }) => die);
  const dies = named.filter((die) => functions.isLive(die));
  const bare = symbols.flatMap(({ name, address }) => {
    const die = functions.at(address);
    if (!die || entryOf(die) !== address) return { name, entry: address, address, position: lines.at(address) };
    dies.push(die);
    return [];
  });
  const described = dies.map((die) => {
    const { name, entry } = scopes.function(die);
    const { address, position } = resolver.afterPrologue(die);
    const statement = resolver.firstStatement(die);
    // If that row belongs to an inlined function, show the line of its call.
    const shown = statement && scopes.framesAt(statement.start, statement).at(-1)?.position;
    return { name, entry, address, position: shown ?? position };
  });
  return [...bare, ...described];
}

/** True if the function is global and inlined nowhere, as it then has no abstract origin. */
export function hasOnlyOneBody({ functions, table }: SymbolFile, name: string): boolean {
  const dies = table()
    .codeNamed(name)
    .map(({ address }) => functions.at(address));
  return dies.length === 1 && dies[0]?.flag(At.External) === true && !dies[0].has(At.AbstractOrigin);
}
