import { concrete, sizeOf, type Type } from '../../symbols';
import { hasEncoding } from './scalars';
import { Unavailable } from './stores';
import type { Value } from './value';

export const MAX_STRING = 1000;

export const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

export interface Text {
  readonly units: readonly number[];
  /** Bytes in a unit. */
  readonly size: number;
  readonly truncated: boolean;
}

export function isCharacter(type: Type): boolean {
  if (hasEncoding(type, 'signedChar', 'unsignedChar', 'utf')) return true;
  const named = type.kind === 'qualified' ? type.target : type;
  return 'name' in named && /^(wchar|char16|char32)_t$/.test(named.name ?? '') && concrete(named).kind === 'base';
}

/** As opposed to `uint8_t` and the like, which as often hold numbers. */
export function isAlwaysText(type: Type): boolean {
  const inner = concrete(type);
  return isCharacter(type) && inner.kind === 'base' && (inner.name === 'char' || inner.size > 1);
}

export const isPrintableAscii = (code: number): boolean => code >= 32 && code < 127;

/** Reads characters from where `start` lies: `length` of them at most, and no more than `limit`. */
export function readText(start: Value, element: Type, length: number, limit: number, endsAtZero = true): Text {
  const size = Math.min(sizeOf(element), 4) || 1;
  const units: number[] = [];
  try {
    while (units.length < length) {
      const unit = Number(start.store.read(start.offset + 8 * size * units.length, 8 * size));
      if (unit === 0 && endsAtZero) break;
      if (units.length === limit) return { units, size, truncated: true };
      units.push(unit);
    }
  } catch (error) {
    if (!(error instanceof Unavailable) || units.length === 0) throw error;
    return { units, size, truncated: true };
  }
  return { units, size, truncated: false };
}

function escapeCode(code: number): string {
  const letter = Object.keys(ESCAPES).find((letter) => ESCAPES[letter] === code);
  if (letter) return `\\${letter}`;
  return code < 256 ? `\\${code.toString(8).padStart(3, '0')}` : `\\U${code.toString(16).padStart(8, '0')}`;
}

function showCodePoint(code: number, quote: string): string {
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : '\0';
  if (character === quote || character === '\\') return `\\${character}`;
  return /[\p{C}\p{Zl}\p{Zp}]/u.test(character) ? escapeCode(code) : character;
}

const showUnit = (unit: number, size: number, quote: string): string =>
  size === 1 && unit > 127 ? escapeCode(unit) : showCodePoint(unit, quote);

export const quoteCharacter = (code: number, size: number): string => `'${showUnit(code, size, "'")}'`;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** The character that starts at `index`, and its count of units, if it is a valid one of several. */
function sequenceAt({ units, size }: Text, index: number): [code: number, length: number] | undefined {
  const lead = units[index];
  let length = 2;
  if (size === 1 && lead >= 0xe0) length = lead >= 0xf0 ? 4 : 3;
  if (size === 1 ? lead < 0xc2 : size !== 2 || lead >> 10 !== 0x36) return undefined;
  const sequence = units.slice(index, index + length);
  const text = size === 1 ? utf8.decode(Uint8Array.from(sequence)) : String.fromCharCode(...sequence);
  return /^[^\p{C}\p{Zl}\p{Zp}\ufffd]$/u.test(text) ? [text.codePointAt(0) ?? 0, length] : undefined;
}

/** As a C literal, with UTF-8 and UTF-16 decoded. */
export function quoteText(text: Text): string {
  let shown = '';
  for (let i = 0; i < text.units.length;) {
    const sequence = sequenceAt(text, i);
    shown += sequence ? String.fromCodePoint(sequence[0]) : showUnit(text.units[i], text.size, '"');
    i += sequence?.[1] ?? 1;
  }
  return `"${shown}${text.truncated ? '…' : ''}"`;
}
