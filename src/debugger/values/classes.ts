import { type BaseClass, structOf, type StructType } from '../../symbols';
import { ifAvailable, OPTIMISED_OUT_STORE } from './stores';
import { addressOf, nameFrom, partOf, quoteName, type Child, type Value } from './value';

/** More than any real hierarchy has; damaged debug information can make a class its own base. */
const MAX_BASES = 256;

/** Each compilation unit has its own copy of a type, so compare by name. */
function isSameStruct(a: StructType, b: StructType): boolean {
  if (a.name !== undefined || b.name !== undefined) return a.name === b.name;
  const layout = ({ members }: StructType): string => members.map(({ name, offset }) => `${name}@${offset}`).join();
  return a.size === b.size && layout(a) === layout(b);
}

function baseObject(object: Value, base: BaseClass): Child {
  const name = structOf(base.type)?.name ?? 'base';
  const address = addressOf(object);
  const offset = base.virtual && address === undefined ? undefined : base.offsetIn(address ?? 0, object.context.target);
  const evaluateName = nameFrom(object, (operand) => `(${quoteName(name)})${operand}`);
  const value = partOf(object, base.type, offset ?? 0, evaluateName);
  return { name, value: offset === undefined ? { ...value, store: OPTIMISED_OUT_STORE } : value };
}

export function baseObjects(object: Value): Child[] {
  return structOf(object.type)?.bases.map((base) => baseObject(object, base)) ?? [];
}

/** An object and then its bases, nearest first. */
export function withAllBases(object: Value): Value[] {
  const found = [object];
  for (let i = 0; i < found.length && found.length < MAX_BASES; i++) {
    found.push(...baseObjects(found[i]).map(({ value }) => value));
  }
  return found;
}

/** The part of an object that is of the given class, which may be all of it. */
export function asBase(object: Value, wanted: StructType): Value | undefined {
  return withAllBases(object).find(({ type }) => {
    const struct = structOf(type);
    return struct !== undefined && isSameStruct(struct, wanted);
  });
}

const hasVtable = ({ type }: Value): boolean =>
  structOf(type)?.members.some(({ name }) => /^_+vptr/.test(name ?? '')) ?? false;

/** The whole object of which this one is a base, found from the symbol of its vtable; else the object itself. */
export function dynamicObject(object: Value): Value {
  const declared = structOf(object.type);
  if (declared?.language !== 'c++' || !withAllBases(object).some(hasVtable)) return object;
  const { target } = object.context;
  const findWhole = (): Value => {
    const vtable = Number(object.store.read(object.offset, 32));
    // The two words before a vtable's first entry are its offset to the whole object, and its type information.
    const offsetToTop = target.read((vtable - 8) >>> 0, 4);
    const match = /^vtable for (.+)$|^\{vtable\((.+)\)\}$/.exec(target.symbols.symbolAt(vtable - 8)?.name ?? '');
    const type = match && target.symbols.findType(match[1] ?? match[2]);
    const actual = type && structOf(type);
    if (!offsetToTop || !actual || isSameStruct(actual, declared)) return object;
    const name = nameFrom(object, (operand) => `*(${quoteName(actual.name ?? '')} *)&${operand}`);
    const whole = partOf(object, actual, new DataView(Uint8Array.from(offsetToTop).buffer).getInt32(0, true), name);
    return asBase(whole, declared) ? whole : object;
  };
  return ifAvailable(findWhole, () => object);
}
