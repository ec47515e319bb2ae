import { groupBy, memoise } from '../../engine';
import { At, type DebugInfo, type Die, MAX_NESTING, Tag } from '../dwarf';
import { canonicalTypeName, endsWithParts, isIntegerName, splitQualified, withoutTemplateArguments } from './names';
import type { Language } from '../types/types';

export type NameKind = 'variable' | 'function' | 'type' | 'enumerator';

export const TYPE_KEYWORDS: Partial<Record<Tag, 'struct' | 'class' | 'union' | 'enum'>> = {
  [Tag.StructureType]: 'struct',
  [Tag.ClassType]: 'class',
  [Tag.UnionType]: 'union',
  [Tag.EnumerationType]: 'enum',
};

export const BLOCK_TAGS = [Tag.LexicalBlock, Tag.TryBlock, Tag.CatchBlock, Tag.GnuFormalParameterPack];

/** From the declaration, since an LTO unit or a type unit may have the wrong language. */
export const languageOf = (die: Die): Language => die.declaration.unit.language();

/** The function inside which the source declares something. */
export function enclosingFunction(die: Die): Die | undefined {
  let parent = die.declaration.parent;
  while (parent && BLOCK_TAGS.includes(parent.tag)) parent = parent.parent;
  return parent && isFunction(parent) ? parent : undefined;
}

/** The namespaces and classes around a declaration, outermost first. */
export function scopeNames(die: Die): string[] {
  const names: string[] = [];
  if (languageOf(die) === 'c') return names;
  let scope = die.declaration.parent;
  for (let depth = 0; scope && depth < MAX_NESTING; depth++) {
    if (scope.tag !== Tag.Namespace && !TYPE_KEYWORDS[scope.tag]) break;
    const { name } = scope;
    if (name) names.unshift(name);
    scope = scope.declaration.parent;
  }
  return names;
}

export function qualifiedName(die: Die): string | undefined {
  const { name } = die;
  return name && [...scopeNames(die), name].join('::');
}

/** Before DWARF 5, a static member is a member that is declared. */
export const isStaticMember = (die: Die): boolean =>
  die.tag === Tag.Variable || (die.tag === Tag.Member && (die.isDeclaration || die.has(At.External)));

/** A function, or an inlined call of one. */
export const isFunction = ({ tag }: Die): boolean => tag === Tag.Subprogram || tag === Tag.InlinedSubroutine;

function kindOf(die: Die): NameKind | undefined {
  if (isFunction(die)) return 'function';
  if (die.tag === Tag.Enumerator) return 'enumerator';
  if (die.tag === Tag.Typedef || die.tag === Tag.BaseType || TYPE_KEYWORDS[die.tag]) return 'type';
  return isStaticMember(die) || die.tag === Tag.Constant ? 'variable' : undefined;
}

const keyOf = (name: string): string => canonicalTypeName(withoutTemplateArguments(name));

/** The ways in which the source can spell a name in full. */
function spellings(die: Die): string[][] {
  const name = canonicalTypeName(die.name ?? '');
  const parts = [...scopeNames(die), name];
  const host = enclosingFunction(die);
  if (host) return [[...scopeNames(host), host.name ?? '', name]];
  // `Colour::red` and, unless the enum is scoped, plain `red`.
  return die.tag === Tag.Enumerator && die.parent ? [parts, [...scopeNames(die.parent), name]] : [parts];
}

export interface Match {
  readonly die: Die;
  /** The scopes that the query left out. */
  readonly context: readonly string[];
}

/** Finds entries by name. Making the index of any kind reads every unit. */
export class NameIndex {
  constructor(
    private readonly info: DebugInfo,
    /** Says whether a variable inside a function outlives it. */
    private readonly isStatic: (variable: Die) => boolean,
  ) {}

  readonly all = memoise((kind: NameKind): readonly Die[] => {
    const wanted = (die: Die): boolean =>
      kindOf(die) === kind && (kind !== 'variable' || !enclosingFunction(die) || this.isStatic(die));
    return this.info.units().flatMap((unit) => unit.load().filter(wanted));
  });

  private readonly byName = memoise((kind: NameKind) => {
    const map = groupBy(this.all(kind), (die) => keyOf(die.name ?? ''));
    map.delete('');
    return map;
  });

  /** The entries whose qualified names end with `name`, or are `name` if it starts with `::`. */
  find(kind: NameKind, name: string): Match[] {
    const matches = this.findAsSpelt(kind, name);
    return matches.length > 0 || !name.includes('<') ? matches : this.findAsSpelt(kind, this.withoutTypedefs(name));
  }

  /** The source says `Ring<uint8_t, 4>` where the compiler records `Ring<unsigned char, 4>`. */
  private withoutTypedefs(name: string): string {
    return name.replace(/(?<=[<, ])[a-z_][\w:]*(?=[ ,>*&])/gi, (word) => {
      let type = this.findAsSpelt('type', word).at(0)?.die;
      for (let depth = 0; type?.tag === Tag.Typedef && type.type?.name && depth < MAX_NESTING; depth++)
        type = type.type;
      return type && !isIntegerName(word) ? (qualifiedName(type) ?? word) : word;
    });
  }

  private findAsSpelt(kind: NameKind, name: string): Match[] {
    const absolute = name.startsWith('::');
    const wanted = splitQualified(canonicalTypeName(absolute ? name.slice(2) : name));
    const candidates = this.byName(kind).get(keyOf(wanted[wanted.length - 1])) ?? [];
    return candidates.flatMap((die) =>
      spellings(die)
        .filter((parts) => endsWithParts(parts, wanted) && (!absolute || parts.length === wanted.length))
        .map((parts) => ({ die, context: parts.slice(0, -wanted.length) })),
    );
  }
}
