import { ImmediateArithmetic } from '../isa/immediate-arithmetic';
import type { Arithmetic, Symbolic, Value } from '../isa/operations';
import { Op } from './wasm';

export const NO_LOCAL = -1;

/** A pure computation. It costs no code until something needs it, so most flags never cost any. */
export class Expression implements Symbolic {
  readonly symbolic = true;
  /** The local that holds it on the path being written. */
  local = NO_LOCAL;
  uses = 0;

  constructor(
    readonly opcode: number,
    readonly operands: readonly Value[],
  ) {
    for (const operand of operands) if (operand instanceof Expression) operand.uses++;
  }
}

export function inLocal(local: number): Expression {
  const expression = new Expression(Op.localGet, []);
  expression.local = local;
  return expression;
}

/** Splits a value into something unknown and a constant that is added to it. */
export function splitOffset(value: Expression): [Expression, number] {
  const [base, offset] = value.operands;
  return value.opcode === Op.add && typeof offset === 'number' ? [base as Expression, offset] : [value, 0];
}

const known = new ImmediateArithmetic();
type Folder = (a: number, b: number) => number;

function binary(opcode: number, fold: Folder, a: Value, b: Value): Value {
  return typeof a === 'number' && typeof b === 'number' ? fold(a, b) : new Expression(opcode, [a, b]);
}

const shift = (opcode: number, fold: Folder, a: Value, count: Value): Value =>
  typeof count === 'number' && (count & 31) === 0 ? a : binary(opcode, fold, a, count);

/** Arithmetic that builds expressions, and folds what is known. */
export class SymbolicArithmetic implements Arithmetic {
  add(a: Value, b: Value): Value {
    if (typeof a === 'number' && typeof b !== 'number') return this.add(b, a);
    if (typeof a === 'number' || typeof b !== 'number') return binary(Op.add, known.add, a, b);
    if (b === 0) return a;
    const [base, offset] = splitOffset(a as Expression);
    return known.add(offset, b) === 0 ? base : new Expression(Op.add, [base, known.add(offset, b)]);
  }
  sub(a: Value, b: Value): Value {
    return typeof b === 'number' ? this.add(a, -b | 0) : new Expression(Op.sub, [a, b]);
  }
  mul(a: Value, b: Value): Value {
    return binary(Op.mul, known.mul, a, b);
  }
  /** The opcode is how the operands are widened. */
  mulHighUnsigned(a: Value, b: Value): Value {
    return binary(Op.extendUnsigned, known.mulHighUnsigned, a, b);
  }
  mulHighSigned(a: Value, b: Value): Value {
    return binary(Op.extendSigned, (x, y) => known.mulHighSigned(x, y), a, b);
  }
  divUnsigned(a: Value, b: Value): Value {
    return binary(Op.divUnsigned, known.divUnsigned, a, b);
  }
  and(a: Value, b: Value): Value {
    if (a === 0 || b === 0) return 0;
    return b === -1 ? a : binary(Op.and, known.and, a, b);
  }
  or(a: Value, b: Value): Value {
    return a === 0 ? b : b === 0 ? a : binary(Op.or, known.or, a, b);
  }
  xor(a: Value, b: Value): Value {
    return b === 0 ? a : a === b ? 0 : binary(Op.xor, known.xor, a, b);
  }
  shl(a: Value, count: Value): Value {
    return shift(Op.shl, known.shl, a, count);
  }
  shr(a: Value, count: Value): Value {
    return shift(Op.shr, known.shr, a, count);
  }
  sar(a: Value, count: Value): Value {
    return shift(Op.sar, known.sar, a, count);
  }
  ror(a: Value, count: Value): Value {
    return shift(Op.ror, known.ror, a, count);
  }
  clz(a: Value): Value {
    return typeof a === 'number' ? known.clz(a) : new Expression(Op.clz, [a]);
  }
  eq(a: Value, b: Value): Value {
    return binary(Op.eq, known.eq, a, b);
  }
  ne(a: Value, b: Value): Value {
    return binary(Op.ne, known.ne, a, b);
  }
  ltUnsigned(a: Value, b: Value): Value {
    return b === 0 ? 0 : binary(Op.ltUnsigned, known.ltUnsigned, a, b);
  }
  geUnsigned(a: Value, b: Value): Value {
    return b === 0 ? 1 : binary(Op.geUnsigned, known.geUnsigned, a, b);
  }
  ltSigned(a: Value, b: Value): Value {
    return binary(Op.ltSigned, known.ltSigned, a, b);
  }
  geSigned(a: Value, b: Value): Value {
    return binary(Op.geSigned, known.geSigned, a, b);
  }
  select(condition: Value, ifSet: Value, ifClear: Value): Value {
    if (typeof condition === 'number') return condition === 0 ? ifClear : ifSet;
    return ifSet === ifClear ? ifSet : new Expression(Op.select, [ifSet, ifClear, condition]);
  }
}

export const symbolic = new SymbolicArithmetic();
