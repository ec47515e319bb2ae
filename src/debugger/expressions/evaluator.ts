import { InputError } from '../../engine';
import { concrete, sizeOf, structOf, type Type } from '../../symbols';
import { arrayOf, CHAR, pointerTo, SIZE_T } from '../values/builtin-types';
import { isScalar, isTrue, referent, scalarValue } from '../values/scalars';
import { bytesStore, type Store } from '../values/stores';
import type { EvalContext } from '../values/target';
import { typeName } from '../values/type-names';
import { kindOf, partOf, type Value } from '../values/value';
import {
  addressValue,
  checkedArrayOf,
  dereference,
  findMember,
  index,
  integerOf,
  member,
  objectOf,
  repeat,
  targetType,
} from './access';
import { cast, snapshot, store } from './conversions';
import { resolveName, resolveType } from './names';
import { binary, commonType, equalsText, truth, unary } from './operators';
import type { Derivation, Node, TypeSyntax } from './syntax';

type NodeOf<Kind> = Node & { readonly kind: Kind };

/** Stands in for all data where only types matter. It reads as 1, with which no operator fails. */
const ANY_DATA: Store = { address: 0, read: () => 1n, write: () => undefined };

/**
 * `run` gives a value. `type` gives only its type, as `sizeof` does: it changes nothing, and reads only the lengths of
 * arrays. `check` reads not even those, so no state of the program makes it fail.
 */
type Mode = 'run' | 'type' | 'check';

export class Evaluator {
  private readonly dry = this.mode !== 'run';

  constructor(
    private readonly context: EvalContext,
    private readonly mode: Mode = 'run',
  ) {}

  /** Follows C++ references. */
  evaluate(node: Node): Value {
    const value = this.compute(node);
    return this.masked(referent(this.masked(value)));
  }

  private masked(value: Value): Value {
    return this.dry ? { ...value, store: ANY_DATA, offset: 0 } : value;
  }

  private typeOnly(node: Node): Value {
    return (this.dry ? this : new Evaluator(this.context, 'type')).evaluate(node);
  }

  private compute(node: Node): Value {
    const { context } = this;
    switch (node.kind) {
      case 'number':
        return scalarValue(context, node.type, node.number);
      case 'string':
        return { context, type: arrayOf(CHAR, node.bytes.length), store: bytesStore(node.bytes), offset: 0 };
      case 'name':
        return resolveName(node.name, context);
      case 'member':
        return this.member(this.evaluate(node.object), node.name);
      case 'index':
        return index(this.evaluate(node.array), this.evaluate(node.index));
      case 'call':
        throw new InputError('Functions cannot be called from an expression, and no macro of this name is known here.');
      case 'unary':
        return this.unary(node);
      case 'binary':
        return this.binary(node);
      case 'conditional':
        return this.conditional(node);
      case 'assign':
        return this.assign(node);
      case 'cast':
        return cast(this.evaluate(node.operand), this.type(node.type));
      case 'sizeof':
      case 'alignof':
        return this.measure(node.kind, this.type(node.type));
    }
  }

  private member(value: Value, name: string): Value {
    if (!this.dry) return member(value, name);
    // Which case a Rust enum holds is not known, so any case's field will do.
    const object = this.masked(objectOf(value));
    const cases = structOf(object.type)?.variantPart?.variants.flatMap(({ members }) => members) ?? [];
    const fields = cases.map(({ type }) => findMember(partOf(object, type, 0), name));
    return fields.find((field) => field) ?? member(object, name);
  }

  private unary({ operator, operand }: NodeOf<'unary'>): Value {
    const value = this.evaluate(operand);
    if (operator === '*') return dereference(value);
    return operator === '&' ? addressValue(value) : unary(operator, value);
  }

  private binary({ operator, left, right }: NodeOf<'binary'>): Value {
    const first = this.evaluate(left);
    if (operator === ',') return this.evaluate(right);
    if (operator === '@') return repeat(first, this.count(right));
    if (operator === '&&' || operator === '||') {
      const decided = isTrue(first) === (operator === '||') && !this.dry;
      return truth(first, isTrue(decided ? first : this.evaluate(right)));
    }
    const second = this.evaluate(right);
    if (operator === '==' || operator === '!=') {
      if (right.kind === 'string') return truth(first, equalsText(first, right.bytes) === (operator === '=='));
      if (left.kind === 'string') return truth(first, equalsText(second, left.bytes) === (operator === '=='));
    }
    return binary(operator, first, second);
  }

  private conditional({ condition, yes, no }: NodeOf<'conditional'>): Value {
    const [taken, other] = isTrue(this.evaluate(condition)) ? [yes, no] : [no, yes];
    const value = this.evaluate(taken);
    const { type, width } = this.typeOnly(other);
    const alternative = { ...value, type, width };
    if (!isScalar(value.type) || kindOf(value) === 'pointer') return value;
    const target = targetType(alternative);
    if (target) return cast(value, pointerTo(target));
    const isSameEnum = kindOf(value) === 'enum' && concrete(value.type) === concrete(type);
    return isSameEnum ? value : cast(value, commonType(value, alternative));
  }

  private assign({ operator, target, source, givesOld }: NodeOf<'assign'>): Value {
    const place = this.evaluate(target);
    const given = this.evaluate(source);
    if (this.dry) return place;
    if (operator === undefined) return store(place, given);
    const old = snapshot(place);
    const written = store(place, binary(operator, old, given));
    return givesOld ? old : written;
  }

  private measure(what: 'sizeof' | 'alignof', type: Type): Value {
    const inner = concrete(type);
    const measured = inner.kind === 'reference' ? inner.target : type;
    if (structOf(measured)?.incomplete)
      throw new InputError(`${typeName(type)} is only declared, so its size is unknown.`);
    const size = ['void', 'function'].includes(inner.kind) ? 1 : sizeOf(measured);
    const number = what === 'sizeof' ? size : alignmentOf(measured);
    return { ...scalarValue(this.context, SIZE_T, BigInt(number)), format: 'decimal' };
  }

  private count(node: Node): number {
    const evaluator = this.mode === 'type' ? new Evaluator(this.context) : this;
    return Number(integerOf(evaluator.evaluate(node), "An array's length"));
  }

  private type({ base, derivations }: TypeSyntax): Type {
    const start = typeof base === 'string' ? resolveType(base, this.context) : this.typeOnly(base).type;
    return derivations.reduce((type, derivation) => this.derive(type, derivation), start);
  }

  private derive(target: Type, derivation: Derivation): Type {
    switch (derivation.kind) {
      case 'pointer':
        return pointerTo(target);
      case 'reference':
        return { kind: 'reference', target, rvalue: false };
      case 'qualified':
        return { ...derivation, target };
      case 'array':
        return derivation.count ? checkedArrayOf(target, this.count(derivation.count)) : arrayOf(target, undefined);
      case 'function':
        return { ...derivation, returns: target, parameters: derivation.parameters.map((each) => this.type(each)) };
    }
  }
}

/** By the ARM procedure call standard: that of the widest scalar within, unless the layout shows packing. */
function alignmentOf(outer: Type): number {
  const types = new Set([concrete(outer)]);
  let widest = 1;
  for (const type of types) {
    if (type.kind === 'array') types.add(concrete(type.element));
    else if (type.kind !== 'struct') widest = Math.max(widest, Math.min(sizeOf(type), 8));
    else for (const part of [...type.bases, ...type.members]) types.add(concrete(part.type));
  }
  return sizeOf(outer) % widest === 0 ? widest : 1;
}
