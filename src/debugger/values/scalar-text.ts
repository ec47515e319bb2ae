import { hex } from '../../engine';
import { concrete, type EnumType, sizeOf, type Symbols } from '../../symbols';
import { bitsOf, floatOfBits, hasEncoding, isFloat, numberOf } from './scalars';
import { isAlwaysText, isCharacter, isPrintableAscii, quoteCharacter } from './strings';
import { widthOf, type Format, type Value } from './value';

/** The shortest text that reads back as the same number. */
function floatText(number: number, size: number): string {
  if (Number.isNaN(number)) return 'nan';
  if (!Number.isFinite(number)) return number < 0 ? '-inf' : 'inf';
  if (Object.is(number, -0)) return '-0';
  for (let digits = 1; size <= 4 && digits <= 9; digits++) {
    const shorter = Number(number.toPrecision(digits));
    if (Math.fround(shorter) === number) return String(shorter);
  }
  return String(number);
}

const wideHex = (bits: bigint, digits = 1): string => `0x${bits.toString(16).toUpperCase().padStart(digits, '0')}`;

function formatted(value: Value, format: Format): string {
  const width = Math.min(widthOf(value), 128);
  const bits = bitsOf(value);
  switch (format) {
    case 'hex':
      return wideHex(bits, Math.ceil(width / 4));
    case 'binary':
      return `0b${bits.toString(2).padStart(width, '0')}`;
    case 'octal':
      return bits === 0n ? '0' : `0${bits.toString(8)}`;
    case 'unsigned':
      return String(bits);
    case 'character':
      return `${formatted(value, 'decimal')} ${quoteCharacter(Number(bits & 0xffn), 1)}`;
    default:
      return isFloat(value.type) ? floatText(Number(numberOf(value)), sizeOf(value.type)) : String(numberOf(value));
  }
}

/** Undefined if the number is no enumerator, nor a union of flags. */
function enumText({ enumerators }: EnumType, number: bigint): string | undefined {
  const exact = enumerators.find(({ value }) => value === number);
  if (exact) return exact.name;
  const flags = enumerators.filter(({ value }) => value > 0n && (value & (value - 1n)) === 0n);
  const known = flags.reduce((all, { value }) => all | value, 0n);
  // 0, 1, 2, 3 is a sequence; a wider value among flags is a mask of them.
  const isSequence = enumerators.every(({ value }, i) => value === enumerators[0].value + BigInt(i));
  if (isSequence || number < 0n || enumerators.some(({ value }) => (value & ~known) !== 0n)) return undefined;
  const names = [];
  for (const { name, value } of flags) {
    if (number & value) names.push(name);
    number &= ~value;
  }
  if (names.length === 0) return undefined;
  return [...names, ...(number ? [wideHex(number)] : [])].join(' | ');
}

/** Such as ` <buffer+4>`, or nothing. */
export function symbolSuffix(symbols: Symbols, address: number, isCode: boolean): string {
  let symbol = address === 0 ? undefined : symbols.symbolAt(address);
  if (address !== 0 && (isCode || symbol?.kind === 'function')) symbol = symbols.symbolAt((address &= ~1) >>> 0);
  // IAR and CCS make up names for literals.
  if (!symbol || (!isCode && /^(\?<|\$C\$)/.test(symbol.name))) return '';
  const offset = (address >>> 0) - symbol.address;
  if (offset === 0) return ` <${symbol.name}>`;
  return offset < symbol.size || isCode ? ` <${symbol.name}+${offset}>` : '';
}

function hardwareText(value: Value, inHex: boolean): string {
  if (value.hardware?.kind !== 'field') return formatted(value, 'hex');
  const { values, access, width } = value.hardware.spec;
  const number = formatted(value, inHex && width > 1 ? 'hex' : 'decimal');
  if (access === 'wo') return '0 (write-only)';
  const meaning = values?.[Number(bitsOf(value))];
  return meaning === undefined ? number : `${number} (${meaning})`;
}

/** Anything but an aggregate or a pointer. `inHex` is the view's preference, which a format suffix overrides. */
export function scalarText(value: Value, inHex: boolean): string {
  const type = concrete(value.type);
  const size = sizeOf(type);
  if (hasEncoding(type, 'complex')) {
    const half = Math.min(size >> 1, 8);
    const part = (index: number): string =>
      floatText(floatOfBits(value.store.read(value.offset + 8 * half * index, 8 * half), half), half);
    return `${part(0)} + ${part(1)}i`.replace('+ -', '- ');
  }
  if (size === 0) return '()';
  if (value.format && value.format !== 'string') return formatted(value, value.format);
  if (value.hardware) return hardwareText(value, inHex);
  if (isFloat(type)) return formatted(value, 'decimal');
  const bits = bitsOf(value);
  const number = formatted(value, inHex ? 'hex' : 'decimal');
  if (type.kind === 'enum') return enumText(type, BigInt(numberOf(value))) ?? number;
  if (type.kind === 'memberPointer') {
    const word = Number(BigInt.asUintN(32, bits));
    if (size === 4) return word === 0xffffffff ? 'nullptr' : number;
    return hex(word) + (bits & (1n << 32n) ? ' <virtual>' : symbolSuffix(value.context.target.symbols, word, true));
  }
  if (hasEncoding(type, 'boolean') && bits < 2n) return String(bits === 1n);
  const isText =
    value.width === undefined &&
    isCharacter(value.type) &&
    (isAlwaysText(value.type) || isPrintableAscii(Number(bits)));
  return isText ? `${number} ${quoteCharacter(Number(bits), size)}` : number;
}
