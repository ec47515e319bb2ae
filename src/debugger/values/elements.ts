import { type ArrayType, concrete, sizeOf, type Type } from '../../symbols';
import { nameFrom, partOf, type Value } from './value';

/** What one index takes from an array: a row, if it has more dimensions. */
export function elementType({ element, dimensions }: ArrayType): Type {
  return dimensions.length > 1 ? { kind: 'array', element, dimensions: dimensions.slice(1) } : element;
}

/** 0 for an array of unknown length, and for what is no array. */
export function lengthOf(value: Value): number {
  const type = concrete(value.type);
  return type.kind === 'array' ? (type.dimensions[0] ?? 0) : 0;
}

export function elementAt(array: Value, type: ArrayType, index: number): Value {
  const element = elementType(type);
  const name = nameFrom(array, (operand) => `${operand}[${index}]`);
  return { ...partOf(array, element, index * sizeOf(element), name), hardware: array.hardware };
}
