/**
 * The types of C, C++ and Rust, as plain data. A type may refer to itself. Those read from DWARF resolve their
 * links (`target`, `members`, ...) on first use, so do not spread, clone or serialise them.
 */
export type Type =
  | { readonly kind: 'void' }
  | BaseType
  | PointerType
  | ReferenceType
  | MemberPointerType
  | ArrayType
  | StructType
  | EnumType
  | TypedefType
  | QualifiedType
  | FunctionType;

/** A type with its outer typedefs and qualifiers taken off. */
export type ConcreteType = Exclude<Type, TypedefType | QualifiedType>;

export type Language = 'c' | 'c++' | 'rust' | 'assembly' | 'other';

/** `utf` is a code point or code unit: char16_t, char32_t, Rust's char. */
export type Encoding = 'signed' | 'unsigned' | 'signedChar' | 'unsignedChar' | 'boolean' | 'float' | 'complex' | 'utf';

export interface BaseType {
  readonly kind: 'base';
  readonly name: string;
  /** In bytes, as every `size` here. */
  readonly size: number;
  readonly encoding: Encoding;
}

export interface PointerType {
  readonly kind: 'pointer';
  readonly target: Type;
  /** Rust names its pointers: `&mut u32`. */
  readonly name?: string;
}

export interface ReferenceType {
  readonly kind: 'reference';
  readonly target: Type;
  readonly rvalue: boolean;
}

/** An offset (4 bytes) for a data member; an address and an adjustment (8 bytes) for a method. */
interface MemberPointerType {
  readonly kind: 'memberPointer';
  readonly target: Type;
  readonly owner: Type;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
  /** Counts, outermost first; at least one. Undefined for `[]`. `Variable.typeIn` fills in variable lengths. */
  readonly dimensions: readonly (number | undefined)[];
}

export interface Member {
  /** Undefined for an anonymous struct or union. */
  readonly name: string | undefined;
  readonly type: Type;
  /** Bytes from the start of the enclosing object. */
  readonly offset: number;
  /** A bit-field starts `offset` (0 to 7) bits above the lowest bit of that byte, and runs upwards, little-endian. */
  readonly bits?: { readonly offset: number; readonly size: number };
  /** Made by the compiler, as the vtable pointer is. */
  readonly artificial?: boolean;
}

export interface BaseClass {
  readonly type: Type;
  /** Where the base lies within the object at `address`. Only a virtual base reads memory, and only it can fail. */
  offsetIn(address: number, memory: Peekable): number | undefined;
  readonly virtual: boolean;
}

/** The cases of a Rust enum. The offsets of all its members count from the start of the enclosing struct. */
export interface VariantPart {
  /** Undefined when there is only one case. */
  readonly discriminant: Member | undefined;
  /** `value` is the discriminant's bits, unsigned. The variant without one applies when no other does. */
  readonly variants: readonly { readonly value: bigint | undefined; readonly members: readonly Member[] }[];
}

export interface StructType {
  readonly kind: 'struct';
  readonly keyword: 'struct' | 'class' | 'union';
  /** With its namespaces and enclosing classes: `drivers::Uart<16>`. Undefined when anonymous. */
  readonly name: string | undefined;
  readonly size: number;
  readonly language: Language;
  /** Only declared: no unit of the symbol file defines it. */
  readonly incomplete: boolean;
  readonly members: readonly Member[];
  readonly bases: readonly BaseClass[];
  readonly staticMembers: readonly Variable[];
  readonly variantPart: VariantPart | undefined;
}

export interface Enumerator {
  readonly name: string;
  /** Negative only if the enum is signed. */
  readonly value: bigint;
}

export interface EnumType {
  readonly kind: 'enum';
  readonly name: string | undefined;
  readonly size: number;
  readonly language: Language;
  readonly signed: boolean;
  readonly enumerators: readonly Enumerator[];
}

interface TypedefType {
  readonly kind: 'typedef';
  readonly name: string;
  readonly target: Type;
}

export interface QualifiedType {
  readonly kind: 'qualified';
  readonly qualifier: 'const' | 'volatile' | 'restrict' | '_Atomic';
  readonly target: Type;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly returns: Type;
  readonly parameters: readonly Type[];
  readonly variadic: boolean;
}

export const VOID = { kind: 'void' } as const;

/** Only damaged debug information chains this many typedefs, qualifiers or arrays: it has made a loop. */
const MAX_CHAIN = 200;

const POINTER_SIZE = 4;

/** Takes off the outer typedefs and qualifiers. */
export function concrete(type: Type): ConcreteType {
  for (let depth = 0; depth < MAX_CHAIN; depth++) {
    if (type.kind !== 'typedef' && type.kind !== 'qualified') return type;
    type = type.target;
  }
  return VOID;
}

export function structOf(type: Type): StructType | undefined {
  const inner = concrete(type);
  return inner.kind === 'struct' ? inner : undefined;
}

export function isSigned(type: Type): boolean {
  const inner = concrete(type);
  return inner.kind === 'enum' ? inner.signed : inner.kind === 'base' && inner.encoding.startsWith('signed');
}

/** In bytes. Void, a function, an incomplete struct and an array of unknown length have size 0. */
export function sizeOf(type: Type): number {
  let count = 1;
  for (let depth = 0; depth < MAX_CHAIN; depth++) {
    const inner = concrete(type);
    if (inner.kind !== 'array') return count * sizeOfElement(inner);
    for (const dimension of inner.dimensions) count *= dimension ?? 0;
    type = inner.element;
  }
  return 0;
}

function sizeOfElement(type: Exclude<ConcreteType, { kind: 'array' }>): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 0;
    case 'pointer':
    case 'reference':
      return POINTER_SIZE;
    case 'memberPointer':
      return concrete(type.target).kind === 'function' ? 2 * POINTER_SIZE : POINTER_SIZE;
    default:
      return type.size;
  }
}

/** Reading has no side effect on the machine. */
export interface Peekable {
  /** Undefined if any of the bytes cannot be read. */
  read(address: number, length: number): Uint8Array | undefined;
}

/** One machine frame: all that finding a variable needs. Inlined calls share the frame of their host. */
export interface FrameContext extends Peekable {
  /**
   * The address at which code is looked up: the program counter of a frame that was stopped or interrupted, and the
   * return address (bit 0 clear) minus 1 in a frame that waits for a call.
   */
  readonly pc: number;
  /** r0 to r15, unsigned. Undefined for one that a callee has overwritten. */
  register(number: number): number | undefined;
  /** The canonical frame address (SP on entry), as `Symbols.unwind` gave it. The frame base is derived from it. */
  readonly cfa: number | undefined;
  /** The frame that called this one. With it, values on entry are recovered from the call site. */
  caller?(): FrameContext | undefined;
}

export type Location =
  | { readonly kind: 'memory'; readonly address: number }
  | { readonly kind: 'register'; readonly register: number }
  /** Computed or constant, little-endian. It may be longer than the type (cut it) or shorter (pad it with zeros). */
  | { readonly kind: 'value'; readonly bytes: Uint8Array }
  /** A pointer that was optimised away, though what it points to is known: `offset` bytes into `target`. */
  | { readonly kind: 'implicitPointer'; readonly target: Location; readonly offset: number }
  /** The object's bits, lowest first. */
  | { readonly kind: 'pieces'; readonly pieces: readonly Piece[] }
  | { readonly kind: 'optimisedOut' };

/** `bitSize` bits, taken `bitOffset` bits into `location`, which is never itself made of pieces. */
export interface Piece {
  readonly location: Location;
  readonly bitSize: number;
  readonly bitOffset: number;
}

export const OPTIMISED_OUT: Location = { kind: 'optimisedOut' };

export interface SourcePosition {
  /** As `normalisePath` leaves it: forward slashes, joined to the compilation directory. It may be relative. */
  readonly file: string;
  readonly line: number;
  /** 0 when unknown. */
  readonly column: number;
}

export interface Variable {
  /** As written in a function or class; with its namespaces for statics and globals. */
  readonly name: string;
  readonly type: Type;
  readonly role: 'parameter' | 'local' | 'static' | 'global';
  /** Never throws. Statics and globals accept any frame. */
  locate(frame: FrameContext): Location;
  /** `type`, with the counts of a variable-length array filled in. */
  typeIn(frame: FrameContext): Type;
}
