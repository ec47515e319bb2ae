import { didYouMean, InputError } from '../../engine';
import { concrete, endsWithParts, sizeOf, splitQualified, structOf, type Type } from '../../symbols';
import { arrayOf, pointerTo, UINT32 } from '../values/builtin-types';
import { dynamicObject, withAllBases } from '../values/classes';
import { elementAt, elementType, lengthOf } from '../values/elements';
import { dataMembers, staticMembers, unwrapSlice } from '../values/members';
import { isFloat, isScalar, numberOf, pointee, referent, requireAddress, scalarValue } from '../values/scalars';
import { typeName } from '../values/type-names';
import { kindOf, partOf, valueAt, type Child, type Value } from '../values/value';

const ADDRESS_SPACE = 2 ** 32;

const ownMembers = (object: Value): Child[] => [...dataMembers(object), ...staticMembers(object)];

/** With those of its bases. */
export const memberNames = (object: Value): string[] =>
  withAllBases(object).flatMap((part) => ownMembers(part).map(({ name }) => name));

/** Searches the bases too. `Base::name` picks one of them. */
export function findMember(object: Value, qualified: string): Value | undefined {
  const owner = splitQualified(qualified);
  const wanted = owner.pop();
  for (const part of withAllBases(object)) {
    if (!endsWithParts(splitQualified(structOf(part.type)?.name ?? ''), owner)) continue;
    const member = ownMembers(part).find(({ name }) => name === wanted || `__${name}` === wanted);
    if (member) return member.value;
  }
  return undefined;
}

/** What `.` and `->` look into. As in GDB, either one takes a struct or a pointer to it. */
export function objectOf(value: Value): Value {
  let object = referent(value);
  // Rust has references to references.
  for (let depth = 0; depth < 4 && ['pointer', 'array'].includes(kindOf(object)); depth++) object = dereference(object);
  return object;
}

export function member(value: Value, name: string): Value {
  const object = objectOf(value);
  const found = findMember(object, name) ?? findMember(dynamicObject(object), name);
  if (found) return found;
  const struct = structOf(object.type);
  const owner = (object.hardware && object.evaluateName) ?? typeName(object.type);
  if (struct?.incomplete)
    throw new InputError(`${owner} is only declared in the debug information, so its members are unknown.`);
  if (!struct && !object.hardware) throw new InputError(`A value of type ${typeName(value.type)} has no members.`);
  const what = !object.hardware ? 'member' : object.hardware.kind === 'block' ? 'register' : 'field';
  const hint = didYouMean(name, memberNames(object));
  throw new InputError(`${owner} has no ${what} "${name}".${hint}`);
}

/** What a value points to once it has decayed to a pointer, if it does. */
export function targetType(value: Value): Type | undefined {
  const type = concrete(value.type);
  if (type.kind === 'array') return elementType(type);
  if (type.kind === 'function') return value.type;
  return type.kind === 'pointer' ? type.target : undefined;
}

export const pointsToCode = (value: Value): boolean => concrete(targetType(value) ?? UINT32).kind === 'function';

export function integerOf(value: Value, role: string): bigint {
  const number = isScalar(value.type) ? numberOf(value) : undefined;
  if (typeof number === 'bigint') return number;
  throw new InputError(`${role} must be an integer, not ${typeName(value.type)}.`);
}

/** As in GDB, a bare number or a `void *` points to a word. */
export function dereference(value: Value): Value {
  const type = concrete(value.type);
  if (type.kind === 'array') return elementAt(value, type, 0);
  if (type.kind === 'function') return value;
  if (!isScalar(type) || isFloat(type))
    throw new InputError(`A value of type ${typeName(value.type)} is not a pointer.`);
  const target = targetType(value);
  if (target && pointsToCode(value)) return valueAt(value.context, target, Number(numberOf(value)) & ~1);
  if (target && concrete(target).kind !== 'void') return pointee(value, target);
  return valueAt(value.context, UINT32, Number(BigInt.asUintN(32, BigInt(numberOf(value)))));
}

export function addressValue(value: Value): Value {
  if (value.width !== undefined) throw new InputError('A bit-field has no address.');
  return scalarValue(value.context, pointerTo(value.type), BigInt(requireAddress(value)));
}

export function index(left: Value, right: Value): Value {
  const [base, subscript] = targetType(right) && !targetType(left) ? [right, left] : [unwrapSlice(left), right];
  const element = targetType(base);
  if (!element || pointsToCode(base)) throw new InputError(`A value of type ${typeName(base.type)} cannot be indexed.`);
  const position = Number(BigInt.asIntN(32, integerOf(subscript, 'An index')));
  const type = concrete(base.type);
  if (type.kind === 'array' && position >= 0 && position < lengthOf(base)) return elementAt(base, type, position);
  if (type.kind === 'array' && (base.store.address === undefined || base.hardware)) {
    throw new InputError(`Index ${position} is outside the array, which has ${lengthOf(base)} elements.`);
  }
  if (sizeOf(element) === 0)
    throw new InputError(`The size of ${typeName(element)} is unknown. Cast the pointer to another type.`);
  return partOf(dereference(base), element, Math.imul(position, sizeOf(element)));
}

export function checkedArrayOf(element: Type, count: number): Type {
  if (count < 0) throw new InputError(`An array cannot have ${count} elements.`);
  if (count * (sizeOf(element) || 1) >= ADDRESS_SPACE) {
    throw new InputError(`An array of ${count} elements is larger than the address space.`);
  }
  return arrayOf(element, count);
}

/** GDB's `first@count`. */
export function repeat(first: Value, count: number): Value {
  if (first.width !== undefined) throw new InputError('A bit-field cannot start an array.');
  return valueAt(first.context, checkedArrayOf(first.type, count), requireAddress(first));
}
