import type { Type } from '../../symbols';
import { DOUBLE, FLOAT, INT, LONG_LONG, UNSIGNED, UNSIGNED_LONG_LONG } from '../values/builtin-types';
import type { Scalar } from '../values/scalars';
import { ESCAPES } from '../values/strings';
import { ExpressionError } from './errors';
import type { Token } from './lexer';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll|l)?|(?:ll|l)u)$/;
const DECIMAL_FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fl]?)$/;

export interface NumberLiteral {
  readonly type: Type;
  readonly number: Scalar;
}

function integerLiteral(digits: string, suffix: string, token: Token): NumberLiteral {
  const number = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const unsigned = suffix.includes('u');
  const mayBeUnsigned = unsigned || digits.startsWith('0');
  if (number >> 64n) throw new ExpressionError(`${token.text} does not fit in 64 bits`, token.column);
  if (!suffix.includes('ll')) {
    if (!unsigned && number < 2n ** 31n) return { type: INT, number };
    if (mayBeUnsigned && number < 2n ** 32n) return { type: UNSIGNED, number };
  }
  return { type: !unsigned && number < 2n ** 63n ? LONG_LONG : UNSIGNED_LONG_LONG, number };
}

export function numberLiteral(token: Token): NumberLiteral {
  const text = token.text.toLowerCase().replace(/['_]/g, '');
  const floatType = text.endsWith('f') ? FLOAT : DOUBLE;
  const integer = INTEGER.exec(text);
  if (integer) return integerLiteral(integer[1], integer[2], token);
  const decimal = DECIMAL_FLOAT.exec(text);
  if (decimal) return { type: floatType, number: Number(decimal[1]) };
  const binary = HEX_FLOAT.exec(text);
  if (!binary) throw new ExpressionError(`${token.text} is not a number`, token.column);
  const [, whole, fraction, exponent] = binary;
  return { type: floatType, number: (parseInt(whole + fraction, 16) / 16 ** fraction.length) * 2 ** Number(exponent) };
}

const utf8 = new TextEncoder();

/** The bytes between the quotes of a string or character literal. */
export function literalBytes({ text, column }: Token): number[] {
  const pieces = text.slice(1, -1).matchAll(/\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(.)|[^\\]+/gsu);
  return [...pieces].flatMap(([piece, hex, octal, letter]) => {
    if (!piece.startsWith('\\')) return [...utf8.encode(piece)];
    if (letter && `\\'"?`.includes(letter)) return [letter.charCodeAt(0)];
    const code = letter ? ESCAPES[letter] : parseInt(hex ?? octal, hex ? 16 : 8);
    if (code < 256) return [code];
    throw new ExpressionError(letter ? `Unknown escape ${piece}` : `${piece} does not fit in a byte`, column);
  });
}
