import { concrete, type Member, splitQualified, structOf, type StructType } from '../../symbols';
import { arrayOf } from './builtin-types';
import { hardwareMembers } from './peripherals';
import { bitsOf, pointee } from './scalars';
import { nameFrom, partOf, variableValue, type Child, type Value } from './value';

export const lastPart = (name: string): string => splitQualified(name).at(-1) ?? name;

function memberValue(object: Value, member: Member, evaluateName?: string): Value {
  const value = partOf(object, member.type, member.offset, evaluateName);
  return member.bits ? { ...value, offset: value.offset + member.bits.offset, width: member.bits.size } : value;
}

/** The case that a Rust enum holds, as a struct of that case's fields. Undefined if its tag matches none. */
export function activeVariant(object: Value, { variantPart }: StructType): Child | undefined {
  if (!variantPart) return undefined;
  const { discriminant, variants } = variantPart;
  const tag = discriminant && bitsOf(memberValue(object, discriminant));
  const variant = variants.find(({ value }) => value === tag) ?? variants.find(({ value }) => value === undefined);
  const member = variant?.members.at(0);
  return member && { name: member.name ?? '', value: memberValue(object, member, object.evaluateName) };
}

/** A Rust slice or `&str` as the array that it points to. Any other value is returned as it is. */
export function unwrapSlice(value: Value): Value {
  const struct = structOf(value.type);
  if (struct?.language !== 'rust' || struct.members.length !== 2) return value;
  const [data, length] = struct.members;
  const pointer = concrete(data.type);
  if (data.name !== 'data_ptr' || length.name !== 'length' || pointer.kind !== 'pointer') return value;
  const type = arrayOf(pointer.target, Number(bitsOf(memberValue(value, length))));
  return { ...pointee(memberValue(value, data), type), evaluateName: value.evaluateName };
}

/**
 * An object's own data members, with those of anonymous structs and unions in their place.
 * `access` is how an expression gets from `owner` to a member: an object by `.`, a pointer by `->`.
 */
export function dataMembers(object: Value, owner = object, access = '.'): Child[] {
  const prefix = nameFrom(owner, (operand) => operand + access);
  if (object.hardware) return hardwareMembers(object, prefix);
  const found: Child[] = [];
  // Only damaged debug information nests a struct in itself.
  const entered = new Set<StructType>();
  const collect = (value: Value): void => {
    const struct = structOf(value.type);
    if (!struct || entered.has(struct)) return;
    entered.add(struct);
    for (const member of struct.members) {
      if (member.name === undefined) collect(memberValue(value, member));
      else if (!member.artificial) {
        const name = struct.language === 'rust' ? member.name.replace(/^__(?=\d+$)/, '') : member.name;
        found.push({ name, value: memberValue(value, member, prefix && prefix + name) });
      }
    }
    const variant = activeVariant(value, struct);
    if (variant) collect(variant.value);
  };
  collect(object);
  return found;
}

export function staticMembers(object: Value): Child[] {
  return (structOf(object.type)?.staticMembers ?? []).map((variable) => {
    const name = lastPart(variable.name);
    const evaluateName = nameFrom(object, (operand) => `${operand}.${name}`);
    return { name, value: { ...variableValue(variable, object.context), evaluateName, format: object.format } };
  });
}
