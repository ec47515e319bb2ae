import { best, firstOf, lazy } from '../../engine';
import { At, type Attribute, Budget, type Die, evaluateNumber, MAX_NESTING, NO_FRAME, Tag } from '../dwarf';
import { isStaticMember, languageOf, type NameIndex, qualifiedName, TYPE_KEYWORDS } from '../names/name-index';
import type * as Model from './types';
import { isSigned, sizeOf, type Type, VOID } from './types';

const ENCODINGS: Partial<Record<number, Model.Encoding>> = {
  0x02: 'boolean',
  0x03: 'complex',
  0x04: 'float',
  0x05: 'signed',
  0x06: 'signedChar',
  0x08: 'unsignedChar',
  0x0d: 'signed',
  0x10: 'utf',
};

const QUALIFIERS: Partial<Record<Tag, Model.QualifiedType['qualifier']>> = {
  [Tag.ConstType]: 'const',
  [Tag.VolatileType]: 'volatile',
  [Tag.RestrictType]: 'restrict',
  [Tag.AtomicType]: '_Atomic',
};

const sizeIn = (die: Die): number | undefined => {
  const size = die.get(At.ByteSize)?.number;
  return size !== undefined && size >= 0 ? size : undefined;
};

/** `bound` gives the value of a bound, which may depend on a frame. */
export function dimensionsOf(array: Die, bound: (attribute: Attribute) => number | undefined): (number | undefined)[] {
  const dimensions = array.childrenWith(Tag.SubrangeType).map((range) => {
    const [count, upper, lower] = [At.Count, At.UpperBound, At.LowerBound].map((name) => {
      const attribute = range.own(name);
      return attribute && bound(attribute);
    });
    // An empty array ends at -1, which older compilers write unsigned.
    const length = count ?? (upper === undefined ? undefined : (upper | 0) - (lower ?? 0) + 1);
    return length !== undefined && length >= 0 ? length : undefined;
  });
  return dimensions.length > 0 ? dimensions : [undefined];
}

/** A constant, or an expression that adds to the object's address. */
function offsetWithin(die: Die, address: number, memory: Model.Peekable): number | undefined {
  const location = die.own(At.DataMemberLocation);
  const expression = location?.block;
  if (!expression) return location?.number ?? 0;
  const frame = { ...NO_FRAME, read: (from: number, length: number) => memory.read(from, length) };
  const result = evaluateNumber(expression, { frame, budget: new Budget(), unit: die.unit }, address);
  return result === undefined ? undefined : (result - address) | 0;
}

/** Only a struct's members are read lazily, so every other chain of types is finite, even in a damaged file. */
export class TypeReader {
  private readonly types = new Map<Die, Type>();
  private depth = 0;

  constructor(
    private readonly index: NameIndex,
    private readonly staticMember: (die: Die) => Model.Variable,
  ) {}

  read(die: Die | undefined): Type {
    if (!die || this.depth >= MAX_NESTING) return VOID;
    let type = this.types.get(die);
    if (!type) {
      this.types.set(die, VOID);
      this.depth++;
      type = this.build(die);
      this.depth--;
      this.types.set(die, type);
    }
    return type;
  }

  private build(die: Die): Type {
    const target = (): Type => this.read(die.type);
    const qualifier = QUALIFIERS[die.tag];
    if (qualifier) return { kind: 'qualified', qualifier, target: target() };
    const keyword = TYPE_KEYWORDS[die.tag];
    if (keyword) {
      const definition = this.definitionOf(die);
      if (definition) return this.read(definition);
      return keyword === 'enum' ? this.enumType(die) : this.structType(die, keyword);
    }
    switch (die.tag) {
      case Tag.BaseType: {
        const encoding = ENCODINGS[die.own(At.Encoding)?.raw ?? 0] ?? 'unsigned';
        const size = sizeIn(die) ?? Math.ceil((die.own(At.BitSize)?.number ?? 0) / 8);
        return die.name === 'void' ? VOID : { kind: 'base', name: die.name ?? encoding, size, encoding };
      }
      case Tag.UnspecifiedType:
        return die.name?.includes('nullptr') ? { kind: 'pointer', target: VOID, name: die.name } : VOID;
      case Tag.PointerType:
        return { kind: 'pointer', target: target(), ...(languageOf(die) === 'rust' && { name: die.name }) };
      case Tag.ReferenceType:
      case Tag.RvalueReferenceType:
        return { kind: 'reference', target: target(), rvalue: die.tag === Tag.RvalueReferenceType };
      case Tag.PtrToMemberType:
        return { kind: 'memberPointer', target: target(), owner: this.read(die.own(At.ContainingType)?.reference) };
      case Tag.ArrayType:
        return { kind: 'array', element: target(), dimensions: dimensionsOf(die, ({ number }) => number) };
      case Tag.SubroutineType:
        return this.functionType(die);
      case Tag.Typedef: {
        const name = qualifiedName(die);
        return name ? { kind: 'typedef', name, target: target() } : target();
      }
      default:
        // Such as a subrange, or a vendor's qualifier.
        return target();
    }
  }

  /** An opaque struct is usually defined in another unit. */
  private definitionOf(die: Die): Die | undefined {
    const inTypeUnit = die.own(At.Signature)?.reference;
    if (inTypeUnit || !die.isDeclaration) return inTypeUnit;
    const name = qualifiedName(die);
    const isEnum = (each: Die): boolean => each.tag === Tag.EnumerationType;
    const definitions = (name ? this.index.find('type', `::${name}`) : [])
      .map((match) => match.die)
      .filter(
        (each) =>
          TYPE_KEYWORDS[each.tag] && isEnum(each) === isEnum(die) && each.has(At.ByteSize) && !each.isDeclaration,
      );
    return best(definitions, ({ unit }) => Number(unit.path() === die.unit.path()));
  }

  /** Of a function, or of a type of function. */
  functionType(die: Die): Model.FunctionType {
    // An optimised copy may have lost or reordered its parameters.
    const children = die.origin.descendants(({ tag }) => tag === Tag.GnuFormalParameterPack);
    return {
      kind: 'function',
      returns: this.read(die.type),
      parameters: children.filter(({ tag }) => tag === Tag.FormalParameter).map(({ type }) => this.read(type)),
      variadic: children.some(({ tag }) => tag === Tag.UnspecifiedParameters),
    };
  }

  private enumType(die: Die): Model.EnumType {
    const underlying = this.read(die.type);
    const size = Math.min(sizeIn(die) ?? (sizeOf(underlying) || 4), 16);
    const values = die.childrenWith(Tag.Enumerator).map((each) => ({
      name: each.name ?? '',
      value: each.own(At.ConstValue)?.bigint() ?? 0n,
    }));
    const signed = values.some(({ value }) => value < 0n) || isSigned(underlying);
    const fit = signed ? BigInt.asIntN : BigInt.asUintN;
    return {
      kind: 'enum',
      name: qualifiedName(die),
      size,
      language: languageOf(die),
      signed,
      enumerators: values.map(({ name, value }) => ({ name, value: fit(8 * size, value) })),
    };
  }

  private structType(die: Die, keyword: Model.StructType['keyword']): Model.StructType {
    const inside = lazy(() => ({
      members: this.membersOf(die),
      bases: die.childrenWith(Tag.Inheritance).map((base): Model.BaseClass => ({
        type: this.read(base.type),
        virtual: base.flag(At.Virtuality),
        offsetIn: (address, memory) => offsetWithin(base, address, memory),
      })),
      staticMembers: die.children.filter(isStaticMember).map(this.staticMember),
      variantPart: firstOf(die.childrenWith(Tag.VariantPart), (part) => this.variantPart(part)),
    }));
    return {
      kind: 'struct',
      keyword,
      name: qualifiedName(die),
      size: sizeIn(die) ?? 0,
      language: languageOf(die),
      incomplete: die.isDeclaration,
      get members() {
        return inside().members;
      },
      get bases() {
        return inside().bases;
      },
      get staticMembers() {
        return inside().staticMembers;
      },
      get variantPart() {
        return inside().variantPart;
      },
    };
  }

  private membersOf(die: Die): Model.Member[] {
    return die.children
      .filter((each) => each.tag === Tag.Member && !isStaticMember(each))
      .map((each) => this.member(each));
  }

  private member(die: Die): Model.Member {
    const type = this.read(die.type);
    const offset = offsetWithin(die, 0, NO_FRAME) ?? 0;
    const member = { name: die.name, type, offset, ...(die.flag(At.Artificial) && { artificial: true }) };
    const size = die.own(At.BitSize)?.number;
    let bit = 8 * offset + (die.own(At.DataBitOffset)?.number ?? 0);
    if (!size) return { ...member, offset: Math.floor(bit / 8) };
    // The older way counts down from the top of a storage unit, and goes negative in packed structs.
    const fromTop = die.own(At.BitOffset)?.bigint(true);
    if (fromTop !== undefined) bit += 8 * (sizeIn(die) ?? sizeOf(type)) - Number(fromTop) - size;
    return { ...member, offset: Math.floor(bit / 8), bits: { offset: bit & 7, size } };
  }

  private variantPart(die: Die): Model.VariantPart {
    const tag = die.own(At.Discr)?.reference;
    const discriminant = tag && this.member(tag);
    const bits = 8 * Math.min(discriminant ? sizeOf(discriminant.type) : 0, 16);
    const variants = die.childrenWith(Tag.Variant).map((variant) => {
      const value = variant.own(At.DiscrValue)?.bigint(discriminant && isSigned(discriminant.type));
      return { value: value === undefined ? undefined : BigInt.asUintN(bits, value), members: this.membersOf(variant) };
    });
    return { discriminant, variants };
  }
}
