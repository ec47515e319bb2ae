import { InputError } from '../../engine';
import { type BaseType, isSigned, sizeOf, type Type } from '../../symbols';
import { DOUBLE, FLOAT, INT, integerType, pointerTo } from '../values/builtin-types';
import { lengthOf } from '../values/elements';
import { unwrapSlice } from '../values/members';
import { isFloat, isScalar, isTrue, numberOf, type Scalar, scalarValue } from '../values/scalars';
import { isCharacter, readText } from '../values/strings';
import { typeName } from '../values/type-names';
import { kindOf, widthOf, type Value } from '../values/value';
import { dereference, integerOf, pointsToCode, targetType } from './access';

type Table<T, Result = T> = Readonly<Record<string, ((a: T, b: T) => Result) | undefined>>;

export const COMPARISONS: Table<Scalar, boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const ON_FLOATS: Table<number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const ON_INTEGERS: Table<bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

function divisor(number: bigint): bigint {
  if (number === 0n) throw new InputError('Division by zero.');
  return number;
}

export const truth = ({ context }: Value, holds: boolean): Value => scalarValue(context, INT, holds ? 1n : 0n);

/** C's integer promotions. An address is an unsigned word. */
function promoted(value: Value): BaseType {
  if (targetType(value)) return integerType(4, false);
  if (!isScalar(value.type))
    throw new InputError(`A value of type ${typeName(value.type)} is not a number or a pointer.`);
  if (isFloat(value.type)) return sizeOf(value.type) > 4 ? DOUBLE : FLOAT;
  return widthOf(value) < 32 ? INT : integerType(Math.ceil(widthOf(value) / 8), isSigned(value.type));
}

/** C's usual arithmetic conversions. */
export function commonType(left: Value, right: Value): Type {
  const rank = (type: BaseType): number => (isFloat(type) ? 100 : 0) + 2 * type.size + (isSigned(type) ? 0 : 1);
  const [a, b] = [promoted(left), promoted(right)];
  return rank(a) > rank(b) ? a : b;
}

const numberAs = (type: Type, value: Value): Scalar => numberOf(scalarValue(value.context, type, numberOf(value)));

export function unary(operator: string, operand: Value): Value {
  if (operator === '!') return truth(operand, !isTrue(operand));
  const type = promoted(operand);
  const number = numberOf(operand);
  if (operator !== '~') return scalarValue(operand.context, type, operator === '-' ? -number : number);
  if (typeof number === 'number') throw new InputError('~ takes an integer, not a floating-point value.');
  return scalarValue(operand.context, type, ~number);
}

function shift(operator: string, left: Value, right: Value): Value {
  const number = targetType(left) ? BigInt(numberOf(left)) : integerOf(left, 'What is shifted');
  const count = integerOf(right, 'A shift count');
  if (count < 0n) throw new InputError(`Cannot shift by ${count} bits.`);
  const bounded = count > 128n ? 128n : count;
  return scalarValue(left.context, promoted(left), operator === '<<' ? number << bounded : number >> bounded);
}

/** `void` and functions count in bytes, as in GNU C. */
const stride = (target: Type): bigint => BigInt(sizeOf(target) || 1);

function pointerArithmetic(operator: '+' | '-', left: Value, right: Value): Value | undefined {
  const [leftTarget, rightTarget] = [targetType(left), targetType(right)];
  if (!leftTarget) return rightTarget && operator === '+' ? pointerArithmetic(operator, right, left) : undefined;
  const address = BigInt(numberOf(left));
  if (!rightTarget) {
    const distance = integerOf(right, 'What is added to a pointer') * stride(leftTarget);
    const type = kindOf(left) === 'pointer' ? left.type : pointerTo(leftTarget);
    return scalarValue(left.context, type, operator === '+' ? address + distance : address - distance);
  }
  if (operator === '+') throw new InputError('Two pointers cannot be added.');
  // One end may be `void *`, as in `stack_top - $sp`; the difference is then in bytes.
  const [a, b] = [sizeOf(leftTarget), sizeOf(rightTarget)];
  if (a !== b && a * b !== 0) {
    throw new InputError(
      `Cannot subtract pointers to ${typeName(leftTarget)} and ${typeName(rightTarget)}: their sizes differ.`,
    );
  }
  const bytes = BigInt.asIntN(32, address - BigInt(numberOf(right)));
  return scalarValue(left.context, INT, a === b ? bytes / stride(leftTarget) : bytes);
}

/** Whether a string holds the same characters as a literal. */
export function equalsText(value: Value, literal: Uint8Array): boolean {
  const text = unwrapSlice(value);
  const element = targetType(text);
  if (!element || !(isCharacter(element) || sizeOf(element) === 1)) {
    throw new InputError(`A value of type ${typeName(value.type)} cannot be compared with a string.`);
  }
  const isSlice = text !== value;
  if (kindOf(text) === 'pointer' && !isTrue(text)) return false;
  const length = isSlice ? lengthOf(text) : lengthOf(text) || Infinity;
  const { units } = readText(dereference(text), element, length, literal.length, !isSlice);
  return units.join() === literal.subarray(0, -1).join();
}

/** Every binary operator that needs both operands as numbers. */
export function binary(operator: string, left: Value, right: Value): Value {
  if (operator === '<<' || operator === '>>') return shift(operator, left, right);
  const moved = operator === '+' || operator === '-' ? pointerArithmetic(operator, left, right) : undefined;
  if (moved) return moved;
  const type = commonType(left, right);
  const [a, b] = [numberAs(type, left), numberAs(type, right)];
  const compare = COMPARISONS[operator];
  if (compare) {
    // A function pointer has the Thumb bit set; a function's address and $pc do not.
    const areCode = pointsToCode(left) && pointsToCode(right);
    return truth(left, areCode ? compare(BigInt(a) | 1n, BigInt(b) | 1n) : compare(a, b));
  }
  const result = typeof a === 'bigint' ? ON_INTEGERS[operator]?.(a, BigInt(b)) : ON_FLOATS[operator]?.(a, Number(b));
  if (result === undefined) throw new InputError(`${operator} takes integers, not floating-point values.`);
  return scalarValue(left.context, type, result);
}
