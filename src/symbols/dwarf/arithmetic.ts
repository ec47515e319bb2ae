/** The values on the stack of a DWARF expression, and the operators on them. */
import { Op } from './operations';
import { DwarfError } from './reader';

export interface ValueType {
  readonly size: number;
  /** A `generic` value is an address-sized integer, which is signed or not as the operator needs. */
  readonly kind: 'generic' | 'signed' | 'unsigned' | 'float';
}

export interface TypedValue {
  /** Never negative. */
  readonly bits: bigint;
  readonly type: ValueType;
}

export const GENERIC: ValueType = { size: 4, kind: 'generic' };

const scratch = new DataView(new ArrayBuffer(8));

/** For a floating-point type, `bits` is its encoding. */
export const fromBits = (bits: bigint | number, type = GENERIC): TypedValue => ({
  bits: BigInt.asUintN(8 * type.size, BigInt(bits)),
  type,
});

/** Any size but 4 is taken for a double. */
export function encodeFloat(value: number, size: number): bigint {
  if (size === 4) scratch.setFloat32(0, value, true);
  else scratch.setFloat64(0, value, true);
  return BigInt.asUintN(Math.min(64, 8 * size), scratch.getBigUint64(0, true));
}

export function decodeFloat(bits: bigint, size: number): number {
  scratch.setBigUint64(0, bits, true);
  return size === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}

const asSigned = ({ bits, type }: TypedValue): bigint => BigInt.asIntN(8 * type.size, bits);

const asInteger = (value: TypedValue): bigint => (value.type.kind === 'unsigned' ? value.bits : asSigned(value));

const asNumber = (value: TypedValue): number | bigint =>
  value.type.kind === 'float' ? decodeFloat(value.bits, value.type.size) : asInteger(value);

function fromNumber(value: number | bigint, type: ValueType): TypedValue {
  if (type.kind === 'float') return fromBits(encodeFloat(Number(value), type.size), type);
  if (typeof value === 'bigint') return fromBits(value, type);
  if (!Number.isFinite(value)) throw new DwarfError('the number has no integer value');
  return fromBits(Math.trunc(value), type);
}

export const convert = (value: TypedValue, type: ValueType): TypedValue =>
  fromNumber(value.type.kind === 'generic' && type.kind !== 'signed' ? value.bits : asNumber(value), type);

export function unary(op: Op.Abs | Op.Neg | Op.Not, value: TypedValue): TypedValue {
  if (op === Op.Not) return fromBits(~value.bits, value.type);
  const number = asNumber(value);
  return op === Op.Neg || number < 0 ? fromNumber(-number, value.type) : value;
}

type Table<T> = Partial<Record<Op, T>>;

const COMPARISONS: Table<(a: number | bigint, b: number | bigint) => boolean> = {
  [Op.Eq]: (a, b) => a === b,
  [Op.Ne]: (a, b) => a !== b,
  [Op.Lt]: (a, b) => a < b,
  [Op.Le]: (a, b) => a <= b,
  [Op.Gt]: (a, b) => a > b,
  [Op.Ge]: (a, b) => a >= b,
};

const FLOAT_OPERATORS: Table<(a: number, b: number) => number> = {
  [Op.Plus]: (a, b) => a + b,
  [Op.Minus]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => a / b,
};

const shiftCount = ({ bits }: TypedValue): bigint => (bits > 128n ? 128n : bits);

const INTEGER_OPERATORS: Table<(a: TypedValue, b: TypedValue) => bigint> = {
  [Op.Plus]: (a, b) => a.bits + b.bits,
  [Op.Minus]: (a, b) => a.bits - b.bits,
  [Op.Mul]: (a, b) => a.bits * b.bits,
  [Op.Div]: (a, b) => asInteger(a) / asInteger(b),
  [Op.Mod]: (a, b) => (a.type.kind === 'signed' ? asSigned(a) % asSigned(b) : a.bits % b.bits),
  [Op.And]: (a, b) => a.bits & b.bits,
  [Op.Or]: (a, b) => a.bits | b.bits,
  [Op.Xor]: (a, b) => a.bits ^ b.bits,
  [Op.Shl]: (a, b) => a.bits << shiftCount(b),
  [Op.Shr]: (a, b) => a.bits >> shiftCount(b),
  [Op.Shra]: (a, b) => asSigned(a) >> shiftCount(b),
};

export const isBinary = (op: Op): boolean => op in COMPARISONS || op in INTEGER_OPERATORS;

export function binary(op: Op, a: TypedValue, b: TypedValue): TypedValue {
  const compare = COMPARISONS[op];
  if (compare) return fromBits(Number(compare(asNumber(a), asNumber(b))));
  const onFloats = a.type.kind === 'float' && FLOAT_OPERATORS[op];
  if (onFloats) return fromNumber(onFloats(Number(asNumber(a)), Number(asNumber(b))), a.type);
  const onIntegers = INTEGER_OPERATORS[op];
  if (!onIntegers || ((op === Op.Div || op === Op.Mod) && b.bits === 0n)) throw new DwarfError('it divides by zero');
  return fromBits(onIntegers(a, b), a.type);
}
