import type { BusBlock, FieldSpec } from '../../engine';
import { concrete, sizeOf, type Type, type Variable } from '../../symbols';
import { constantStore, locationStore, memoryStore, type Store } from './stores';
import type { EvalContext } from './target';

export type Format = 'hex' | 'decimal' | 'unsigned' | 'octal' | 'binary' | 'character' | 'string';

export interface RegisterField {
  readonly name: string;
  readonly spec: FieldSpec;
  readonly readOnly: boolean;
}

/** What the chip's register tables add to a value. */
export type Hardware = { readonly about: string | undefined } & (
  | { readonly kind: 'block'; readonly block: BusBlock }
  | { readonly kind: 'register'; readonly fields: readonly RegisterField[] }
  | { readonly kind: 'field'; readonly spec: FieldSpec }
);

/** A typed view of some bits. Nothing is read until it is asked for, so a variable's value follows the machine. */
export interface Value {
  readonly context: EvalContext;
  readonly type: Type;
  readonly store: Store;
  /** Bits from the start of the store. */
  readonly offset: number;
  /** The width of a bit-field. */
  readonly width?: number;
  /** An expression that gives this value again. */
  readonly evaluateName?: string;
  /** Asked for by a suffix such as `,x`. Children inherit it. */
  readonly format?: Format;
  readonly hardware?: Hardware;
}

export interface Child {
  readonly name: string;
  readonly value: Value;
}

/** Innermost first. */
export const localsOf = ({ frame }: EvalContext): Variable[] =>
  frame.source?.scopes.flatMap((scope) => scope.variables) ?? [];

/** For a shadowed variable: `::` reaches a global, but no expression reaches an outer local. */
function expressionFor(variable: Variable, context: EvalContext): string | undefined {
  const namesakes = localsOf(context).filter(({ name }) => name === variable.name);
  const depth = namesakes.indexOf(variable);
  if (depth > 0) return undefined;
  const isHidden = depth < 0 && namesakes.some(({ role }) => role !== variable.role);
  return (isHidden ? '::' : '') + quoteName(variable.name);
}

export function variableValue(variable: Variable, context: EvalContext): Value {
  const store = locationStore(variable.locate(context.frame), context);
  const type = variable.typeIn(context.frame);
  return { context, type, store, offset: 0, evaluateName: expressionFor(variable, context) };
}

export function valueAt(context: EvalContext, type: Type, address: number): Value {
  return { context, type, store: memoryStore(context.target, address >>> 0), offset: 0 };
}

export function valueOfBits(context: EvalContext, type: Type, bits: bigint): Value {
  return { context, type, store: constantStore(bits), offset: 0 };
}

/** The object of another type that lies `bytes` into a value. */
export function partOf(whole: Value, type: Type, bytes: number, evaluateName?: string): Value {
  const { context, store, format } = whole;
  return { context, type, store, offset: whole.offset + 8 * bytes, evaluateName, format };
}

export const widthOf = (value: Value): number => value.width ?? 8 * sizeOf(value.type);

/** For a bit-field, the address of the byte in which it starts. */
export function addressOf({ store, offset }: Value): number | undefined {
  return store.address === undefined ? undefined : (store.address + Math.floor(offset / 8)) >>> 0;
}

export const kindOf = (value: Value): ReturnType<typeof concrete>['kind'] => concrete(value.type).kind;

/** Quotes a name that an expression could not hold as it is, such as one with template arguments. */
export const quoteName = (name: string): string => (/^[\w$]+(::[\w$]+)*$/.test(name) ? name : `'${name}'`);

/** Whether `.x` or `[0]` may follow an expression without changing how it parses. */
function bindsTightly(expression: string): boolean {
  let depth = 0;
  for (const character of expression.replace(/'[^']*'|->/g, '')) {
    if ('(['.includes(character)) depth++;
    else if (')]'.includes(character)) depth--;
    else if (depth === 0 && !/[\w$.:]/.test(character)) return false;
  }
  return !/\)[\w$(']|^sizeof\b/.test(expression);
}

/** Builds an expression around that of a value, if it has one. */
export function nameFrom({ evaluateName }: Value, build: (operand: string) => string): string | undefined {
  return evaluateName && build(bindsTightly(evaluateName) ? evaluateName : `(${evaluateName})`);
}
