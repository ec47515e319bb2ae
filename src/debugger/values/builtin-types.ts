import { type BaseType, canonicalTypeName, type Encoding, type PointerType, type Type, VOID } from '../../symbols';

const base = (name: string, size: number, encoding: Encoding): BaseType => ({ kind: 'base', name, size, encoding });
const alias = (name: string, target: Type): Type & { name: string } => ({ kind: 'typedef', name, target });

export const pointerTo = (target: Type): PointerType => ({ kind: 'pointer', target });
export function arrayOf(element: Type, count: number | undefined): Type {
  return { kind: 'array', element, dimensions: [count] };
}

/** Plain `char` is unsigned on ARM. */
export const CHAR = base('char', 1, 'unsignedChar');
export const BOOL = base('bool', 1, 'boolean');
export const INT = base('int', 4, 'signed');
export const UNSIGNED = base('unsigned int', 4, 'unsigned');
export const LONG_LONG = base('long long', 8, 'signed');
export const UNSIGNED_LONG_LONG = base('unsigned long long', 8, 'unsigned');
export const FLOAT = base('float', 4, 'float');
export const DOUBLE = base('double', 8, 'float');
export const UINT32 = alias('uint32_t', UNSIGNED);
export const UINT64 = alias('uint64_t', UNSIGNED_LONG_LONG);
export const SIZE_T = alias('size_t', UNSIGNED);
export const CODE: Type = { kind: 'function', returns: VOID, parameters: [], variadic: false };

/** Signed, then unsigned. */
const INTEGERS: readonly (readonly [BaseType, BaseType])[] = [
  [base('signed char', 1, 'signedChar'), base('unsigned char', 1, 'unsignedChar')],
  [base('short', 2, 'signed'), base('unsigned short', 2, 'unsigned')],
  [INT, UNSIGNED],
  [LONG_LONG, UNSIGNED_LONG_LONG],
  [base('__int128', 16, 'signed'), base('unsigned __int128', 16, 'unsigned')],
];

/** The smallest integer type of at least this size. */
export function integerType(size: number, signed: boolean): BaseType {
  return (INTEGERS.find(([type]) => type.size >= size) ?? INTEGERS[INTEGERS.length - 1])[signed ? 0 : 1];
}

const byName = (types: readonly (Type & { name: string })[]): Map<string, Type> =>
  new Map(types.map((type) => [type.name, type]));

const KEYWORD_TYPES = byName([
  ...INTEGERS.flat(),
  CHAR,
  FLOAT,
  DOUBLE,
  base('long', 4, 'signed'),
  base('unsigned long', 4, 'unsigned'),
  base('long double', 8, 'float'),
  base('_Bool', 1, 'boolean'),
]).set('void', VOID);

/** A type that is spelt with keywords, such as `long unsigned int`. */
export function keywordType(words: string): Type | undefined {
  const contradicts = /\b(int|char|signed|unsigned)\b.*\b\1\b|\bsigned.*unsigned|unsigned.*signed|char.*int|int.*char/;
  return contradicts.test(words) ? undefined : KEYWORD_TYPES.get(canonicalTypeName(words));
}

/** The types of the standard headers, for images that do not describe them. */
export const STANDARD_TYPES: ReadonlyMap<string, Type> = byName([
  BOOL,
  SIZE_T,
  ...INTEGERS.slice(0, 4).flatMap(([signed, unsigned]) =>
    ['', '_least'].flatMap((family) => [
      alias(`int${family}${8 * signed.size}_t`, signed),
      alias(`uint${family}${8 * signed.size}_t`, unsigned),
    ]),
  ),
  ...['intptr_t', 'ptrdiff_t', 'ssize_t'].map((name) => alias(name, INT)),
  alias('uintptr_t', UNSIGNED),
  alias('intmax_t', LONG_LONG),
  alias('uintmax_t', UNSIGNED_LONG_LONG),
  base('char16_t', 2, 'utf'),
  base('char32_t', 4, 'utf'),
]);
