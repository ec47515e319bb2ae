import { type ConcreteType, type Type, VOID } from './types';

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
