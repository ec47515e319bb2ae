/** Chooses among the things of one name, much as the compiler would at an address. */
import { best, firstOf } from '../../engine';
import { At, type Die, Tag } from '../dwarf';
import { hasValue } from '../variables/locator';
import { isFunction, type NameKind, scopeNames, TYPE_KEYWORDS } from './name-index';
import { fileNameKey, suffixScore } from '../lines/paths';
import type { SymbolFile } from '../symbol-file';

export interface Found {
  readonly file: SymbolFile;
  readonly die: Die;
}

/** `main.c::count`, with or without GDB's quotes. */
const IN_FILE = /^'?([^':]+\.\w+)'?::(.+)$/;
const TAGGED = /^(struct|class|union|enum)\s+(.+)$/;

/** 0 for an unusable entry, 1 for a declaration, 2 for a definition. */
function substance(kind: NameKind, { file, die }: Found): number {
  if (kind === 'function') return die.tag === Tag.Subprogram && file.functions.isLive(die) ? 2 : 0;
  if (kind !== 'variable') return die.isDeclaration ? 1 : 2;
  if (file.locator.isDiscarded(die)) return 0;
  return hasValue(die) ? 2 : 1;
}

const hasKeyword = (die: Die, keyword: string): boolean =>
  TYPE_KEYWORDS[die.tag]?.replace('class', 'struct') === keyword.replace('class', 'struct');

export function innermostFunction(files: readonly SymbolFile[], pc: number | undefined): Found | undefined {
  if (pc === undefined) return undefined;
  return firstOf(files, (file) => {
    const die = file.functions.scopesAt(pc).findLast(isFunction);
    return die && { file, die };
  });
}

export function lookUp(files: readonly SymbolFile[], kind: NameKind, query: string, pc?: number): Found | undefined {
  const [, path, inner = query] = IN_FILE.exec(query) ?? ([] as undefined[]);
  const [, keyword, name = inner] = (kind === 'type' && TAGGED.exec(inner)) || ([] as undefined[]);
  const here = innermostFunction(files, pc);
  const scopes = here ? [...scopeNames(here.die), here.die.name] : [];
  const candidates = files
    .flatMap((file) => file.names.find(kind, name).map((match) => ({ file, ...match })))
    .filter(({ die }) => !keyword || hasKeyword(die, keyword))
    .filter(({ die }) => !path || fileNameKey(die.origin.unit.path()) === fileNameKey(path))
    .filter((found) => substance(kind, found) > 0);
  return best(candidates, (found) => {
    const { file, die, context } = found;
    const source = die.origin.unit.path();
    const visible = context.every((scope, i) => scope === scopes[i]);
    const external = die.flag(At.External);
    // Most important first; each is under 64.
    const merits = [
      path ? Math.min(suffixScore(path, source), 63) : 0,
      visible ? 1 + Math.min(context.length, 62) : 0,
      Number(!here || file === here.file),
      // A static of this file hides a global even when it was optimised away.
      Number(source === here?.die.origin.unit.path() && !external && !die.isDeclaration),
      substance(kind, found),
      Number(external || die.tag === Tag.Typedef),
    ];
    return merits.reduce((score, merit) => score * 64 + merit);
  });
}
