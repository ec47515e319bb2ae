import { InputError } from '../../engine';
import { concrete, sizeOf, structOf, type Type } from '../../symbols';
import { asBase } from '../values/classes';
import { bitsOf, isFloat, isScalar, numberOf, scalarValue } from '../values/scalars';
import { constantStore } from '../values/stores';
import { typeName } from '../values/type-names';
import { addressOf, kindOf, partOf, valueAt, valueOfBits, widthOf, type Value } from '../values/value';
import { pointsToCode, targetType } from './access';

/** All of SRAM. */
const MAX_COPY = 64 << 10;

const cannotConvert = (value: Value, type: Type): InputError =>
  new InputError(`Cannot convert ${typeName(value.type)} to ${typeName(type)}.`);

/** The address of the same object seen as a base or a derived class. Unrelated types keep the address. */
function adjusted(pointer: Value, wanted: Type, address: number): number {
  const from = structOf(targetType(pointer) ?? pointer.type);
  const to = structOf(wanted);
  if (!from || !to || address === 0) return address;
  const base = asBase(valueAt(pointer.context, from, address), to);
  if (base) return addressOf(base) ?? address;
  const within = asBase(valueAt(pointer.context, to, address), from);
  return 2 * address - ((within && addressOf(within)) ?? address);
}

export function cast(value: Value, type: Type): Value {
  const { context } = value;
  const to = concrete(type);
  if (to.kind === 'void') return valueOfBits(context, type, 0n);
  if (to.kind === 'reference') return reinterpret(value, to.target);
  if (!isScalar(to)) return reinterpret(value, type);
  if (to.kind !== 'pointer') return scalarValue(context, type, numberOf(value));
  if (isFloat(value.type)) throw cannotConvert(value, type);
  const address = Number(BigInt.asUintN(32, BigInt(numberOf(value))));
  return scalarValue(context, type, BigInt(adjusted(value, to.target, address)));
}

/** As in GDB, an object can be seen as a struct or an array where it lies. */
function reinterpret(value: Value, type: Type): Value {
  const struct = structOf(type);
  const base = struct && asBase(value, struct);
  if (base) return { ...base, type };
  const address = addressOf(value);
  const fits = address !== undefined || sizeOf(type) <= sizeOf(value.type);
  if (!fits || value.width !== undefined || concrete(type).kind === 'function') throw cannotConvert(value, type);
  // A peripheral's store covers only its own block, so go through memory.
  return address === undefined ? partOf(value, type, 0) : valueAt(value.context, type, address);
}

/** What a scalar holds now, whatever happens to it later. */
export function snapshot(value: Value): Value {
  if (!isScalar(value.type)) return value;
  const { context, type, width } = value;
  return { context, type, width, store: constantStore(bitsOf(value)), offset: 0 };
}

function copyBytes(target: Value, source: Value, write: NonNullable<Value['store']['write']>): void {
  const [room, size] = [sizeOf(target.type), sizeOf(source.type)];
  const struct = structOf(target.type);
  const from = struct ? asBase(source, struct) : source;
  const [element, sourceElement] = [targetType(target), targetType(source)];
  const sameElements =
    kindOf(source) === 'array' && element && sourceElement && sizeOf(element) === sizeOf(sourceElement);
  if (!from || !(struct || sameElements)) throw cannotConvert(source, target.type);
  const length = struct ? room : size;
  if (length > Math.min(room, MAX_COPY))
    throw new InputError(`${length} bytes do not fit in ${typeName(target.type)}.`);
  // Read all first: the two may overlap, and a failed read must change nothing.
  const unit = (length | (addressOf(target) ?? 0)) % 4 === 0 ? 32 : 8;
  const units = Array.from({ length: (8 * length) / unit }, (_, i) => from.store.read(from.offset + unit * i, unit));
  units.forEach((bits, i) => write(target.offset + unit * i, unit, bits));
}

function readOnly(target: Value): InputError {
  const name = target.evaluateName ?? 'The left side';
  if (target.hardware || name.startsWith('$')) return new InputError(`${name} is read-only.`);
  // Throws the better error if the value is optimised out.
  target.store.read(target.offset, 1);
  return new InputError(`${name} is not stored anywhere, so it cannot be changed.`);
}

/** Assigns as C does, and gives the value that was written. */
export function store(target: Value, source: Value): Value {
  const { write } = target.store;
  if (target.hardware?.kind === 'block') throw new InputError('Assign to one register of the block.');
  if (kindOf(target) === 'function') throw new InputError('A function cannot be assigned to.');
  if (!write) throw readOnly(target);
  if (!isScalar(target.type)) {
    copyBytes(target, source, write);
    return target;
  }
  const width = Math.min(widthOf(target), 128);
  let bits = bitsOf(cast(source, target.type));
  if (target.hardware?.kind === 'field' && bits >> BigInt(width)) {
    throw new InputError(`${numberOf(source)} does not fit in the ${width}-bit field ${target.evaluateName ?? ''}.`);
  }
  // A call through a pointer without the Thumb bit would fault.
  if (pointsToCode(target) && pointsToCode(source) && bits !== 0n) bits |= 1n;
  write(target.offset, width, BigInt.asUintN(width, bits));
  return { ...valueOfBits(target.context, target.type, bits), width: target.width };
}
