import { concrete, sizeOf, structOf } from '../../symbols';
import { baseObjects, dynamicObject } from './classes';
import { display, type DisplayOptions } from './display';
import { elementAt, lengthOf } from './elements';
import { dataMembers, staticMembers, unwrapSlice } from './members';
import { bitsOf, pointee, referent } from './scalars';
import { ifAvailable, OPTIMISED_OUT_STORE } from './stores';
import { typeName } from './type-names';
import { addressOf, kindOf, nameFrom, widthOf, type Child, type Value } from './value';

/** The most elements that one call of `children` gives. */
const MAX_PAGE = 10_000;
/** DAP counts children in 31 bits. */
const MAX_INDEXED = 2 ** 31 - 1;

export interface ChildRange {
  readonly filter?: 'named' | 'indexed';
  readonly start?: number;
  /** All, if 0 or absent. */
  readonly count?: number;
}

/** What a view needs to know of a value. */
export interface Description {
  readonly text: string;
  readonly type: string;
  readonly evaluateName: string | undefined;
  /** Where the value itself lies, if in memory, and the bytes that it covers: what a data breakpoint watches. */
  readonly address: number | undefined;
  readonly size: number;
  /** What a memory view should show: where a pointer points, or else `address`. */
  readonly memoryReference: number | undefined;
  /** How many children of each kind it has. */
  readonly named: number;
  readonly indexed: number;
  readonly writable: boolean;
  /** What a register or a field is for. */
  readonly about: string | undefined;
}

const orUndefined = <T>(get: () => T): T | undefined => ifAvailable<T | undefined>(get, () => undefined);

function pointerChildren(pointer: Value): Child[] {
  const type = concrete(pointer.type);
  if (type.kind !== 'pointer' || sizeOf(type.target) === 0) return [];
  const target = { ...pointee(pointer, type.target), evaluateName: nameFrom(pointer, (operand) => `*${operand}`) };
  if (addressOf(target) === 0) return [];
  if (!structOf(target.type) || unwrapSlice(target) !== target)
    return [{ name: target.evaluateName ?? '*', value: target }];
  const object = dynamicObject(target);
  return object === target ? objectChildren(object, dataMembers(object, pointer, '->')) : objectChildren(object);
}

function objectChildren(object: Value, members = dataMembers(object)): Child[] {
  return [...baseObjects(object), ...members, ...staticMembers(object)];
}

/** A value's named children, and the array that holds its indexed ones. */
function contents(value: Value): { readonly named: readonly Child[]; readonly array?: Value } {
  if (value.store === OPTIMISED_OUT_STORE) return { named: [] };
  const found = orUndefined(() => {
    const object = unwrapSlice(kindOf(value) === 'reference' ? dynamicObject(referent(value)) : value);
    if (kindOf(object) === 'array') return { named: [], array: object };
    return { named: kindOf(object) === 'pointer' ? pointerChildren(object) : objectChildren(object) };
  });
  return found ?? { named: [] };
}

export function children(value: Value, { filter, start = 0, count }: ChildRange = {}): Child[] {
  const { named, array } = contents(value);
  const first = Math.max(0, Math.trunc(start));
  const end = first + Math.min(count !== undefined && count > 0 ? count : Infinity, MAX_PAGE);
  const type = array && concrete(array.type);
  if (!array || type?.kind !== 'array') return filter === 'indexed' ? [] : named.slice(first, end);
  const length = filter === 'named' ? 0 : Math.min(end, lengthOf(array)) - first;
  return Array.from({ length }, (_, i) => ({ name: `[${first + i}]`, value: elementAt(array, type, first + i) }));
}

function pointsTo(pointer: Value): number | undefined {
  const type = concrete(pointer.type);
  const address = Number(bitsOf(pointer));
  return type.kind === 'pointer' && concrete(type.target).kind === 'function' ? (address & ~1) >>> 0 : address;
}

export function describe(value: Value, options?: DisplayOptions): Description {
  const { named, array } = contents(value);
  const object = orUndefined(() => referent(value)) ?? value;
  const address = addressOf(object);
  return {
    text: display(value, options),
    type: typeName(value.type),
    evaluateName: value.evaluateName,
    address,
    size: Math.ceil(((object.offset & 7) + widthOf(object)) / 8),
    memoryReference: kindOf(object) === 'pointer' ? orUndefined(() => pointsTo(object)) : addressOf(array ?? object),
    named: named.length,
    indexed: array ? Math.min(lengthOf(array), MAX_INDEXED) : 0,
    writable: object.store.write !== undefined && object.hardware?.kind !== 'block' && kindOf(object) !== 'function',
    about: value.hardware?.about,
  };
}
