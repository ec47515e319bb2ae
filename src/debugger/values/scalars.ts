import { InputError } from '../../engine';
import { decodeFloat, encodeFloat } from '../../symbols/dwarf/arithmetic';
import { concrete, isSigned, sizeOf, type Type } from '../../symbols';
import { typeName } from './type-names';
import { addressOf, kindOf, valueAt, valueOfBits, widthOf, type Value } from './value';
import type { EvalContext } from './target';

/** Integers and addresses are bigints; floating-point values are numbers. */
export type Scalar = bigint | number;

const MAX_SCALAR_BITS = 128;

export function hasEncoding(type: Type, ...encodings: readonly string[]): boolean {
  const inner = concrete(type);
  return inner.kind === 'base' && encodings.includes(inner.encoding);
}

export const isFloat = (type: Type): boolean => hasEncoding(type, 'float');

export function isScalar(type: Type): boolean {
  const { kind } = concrete(type);
  return kind === 'base' ? !hasEncoding(type, 'complex') : ['enum', 'pointer', 'memberPointer'].includes(kind);
}

/** The bits of a scalar, unsigned. */
export function bitsOf(value: Value): bigint {
  return value.store.read(value.offset, Math.min(widthOf(value), MAX_SCALAR_BITS));
}

export const floatOfBits = (bits: bigint, size: number): number =>
  size === 2 ? halfOfBits(Number(bits)) : decodeFloat(bits, size);

function halfOfBits(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

function bitsOfFloat(number: number, type: Type): bigint {
  if (sizeOf(type) < 4) throw new InputError(`Cannot convert to ${typeName(type)}.`);
  return encodeFloat(number, sizeOf(type));
}

/** What a pointer or reference points to. */
export function pointee(pointer: Value, type: Type): Value {
  const { context, format } = pointer;
  const known = pointer.store.pointee?.(pointer.offset);
  return { ...(known ? { context, type, ...known } : valueAt(context, type, Number(bitsOf(pointer)))), format };
}

/** Looks through a C++ reference. */
export function referent(value: Value): Value {
  const type = concrete(value.type);
  return type.kind === 'reference' ? { ...pointee(value, type.target), evaluateName: value.evaluateName } : value;
}

/** The number that a value is in a calculation. An array or a function is its address. */
export function numberOf(operand: Value): Scalar {
  const value = referent(operand);
  const { type } = value;
  if (isScalar(type)) {
    const bits = bitsOf(value);
    if (isFloat(type)) return floatOfBits(bits, sizeOf(type));
    return isSigned(type) ? BigInt.asIntN(widthOf(value), bits) : bits;
  }
  if (kindOf(value) !== 'array' && kindOf(value) !== 'function') {
    throw new InputError(`A value of type ${typeName(type)} is not a number or a pointer.`);
  }
  return BigInt(requireAddress(value));
}

export function requireAddress(value: Value): number {
  const address = addressOf(value);
  if (address !== undefined) return address;
  // Throws the better error if the value is optimised out.
  value.store.read(value.offset, 1);
  throw new InputError(`${value.evaluateName ?? 'The value'} is not in memory, so it has no address.`);
}

export function isTrue(value: Value): boolean {
  return Number(numberOf(value)) !== 0;
}

/** Converts a number to a scalar type, as C does. */
export function scalarValue(context: EvalContext, type: Type, number: Scalar): Value {
  const width = Math.min(8 * sizeOf(type), MAX_SCALAR_BITS);
  if (hasEncoding(type, 'boolean')) return valueOfBits(context, type, Number(number) === 0 ? 0n : 1n);
  if (isFloat(type))
    return valueOfBits(context, type, bitsOfFloat(width === 32 ? forSingle(number) : Number(number), type));
  const integer = typeof number === 'bigint' ? number : truncate(number, Math.max(width, 32), isSigned(type));
  return valueOfBits(context, type, BigInt.asUintN(width, integer));
}

/** Folds the bits that a double would round away into one, so that rounding twice gives what rounding once would. */
function forSingle(number: Scalar): number {
  if (typeof number === 'number') return number;
  if (number < 0n) return -forSingle(-number);
  return Number(number >> 53n && number & 0x7ffn ? (number & ~0x7ffn) | 0x800n : number);
}

/** C leaves a value out of range undefined. ARM's run-time library saturates. */
function truncate(number: number, width: number, signed: boolean): bigint {
  if (Number.isNaN(number)) return 0n;
  const limit = 1n << BigInt(signed ? width - 1 : width);
  const lowest = signed ? -limit : 0n;
  if (number >= limit) return limit - 1n;
  return number <= lowest ? lowest : BigInt(Math.trunc(number));
}
