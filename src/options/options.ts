import type { Declaration, Syntax, Kinds } from './declaration';
import { OPTIONS } from './table';

type Table = typeof OPTIONS;

/** Paths are relative to `cwd`. */
export type Options = { readonly [K in keyof Table]?: Kinds[Table[K]['kind']] };

/** The table of readers for a syntax has this type, so it does not compile while a kind is missing. */
export type ByKind<S extends Syntax, Reader> = Record<Offered<S>['kind'], Reader>;

export interface Offered<S extends Syntax> extends Declaration {
  readonly key: keyof Options;
  readonly kind: Extract<Table[keyof Table], { [K in S]: Record<K, unknown> }[S]>['kind'];
  /** The usual one comes first. */
  readonly names: readonly string[];
}

const DECLARATIONS = Object.entries(OPTIONS) as [keyof Options, Declaration][];

export function offeredAs<S extends Syntax>(syntax: S): Offered<S>[] {
  return DECLARATIONS.flatMap(([key, option]) => {
    const names = option[syntax];
    return names ? [{ ...option, key, names: names === true ? [key] : names } as Offered<S>] : [];
  });
}

/** The files that the options ask to have written, and what messages call each. */
export const outputsOf = (options: Options): { name: string; role: string }[] =>
  DECLARATIONS.flatMap(([key, { output }]) => {
    const name = options[key];
    return output && typeof name === 'string' ? [{ name, role: output }] : [];
  });

/** A description without its Markdown. */
export const plainHelp = (help: string): string => help.replace(/\[(.*?)\]\(.*?\)/g, '$1').replaceAll('`', '');
