import { didYouMean, InputError, listOf } from '../engine';
import { type Dimension, MEASURE, parseMeasure } from '../formats/units';

/** Columns count from 1, and `end` is the one after the last. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A mistake in one line. The message starts in lower case, to follow the file and line. */
export class LineError extends InputError {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

/** The closing marks for each opening one. Word processors turn straight quotes into curly ones. */
const QUOTES: Partial<Record<string, string>> = { '"': '"', "'": "'", '“': '”"', '„': '“”', '‘': "’'" };
const ESCAPES: Partial<Record<string, string>> = { r: '\r', n: '\n', t: '\t', b: '\b', e: '\x1b', a: '\x07', 0: '\0' };
const WORD = /[^\s#"“„]+/y;
const MEASURE_HERE = new RegExp(`${MEASURE.source}(?![^\\s#])`, 'iuy');
const MOST_LISTED = 8;

/** Text as UTF-8, one character a byte: the form in which scripts hold serial data. */
export function byteString(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

/** Reads the parts of one line. Keywords and names may have any letter case. Methods throw `LineError`. */
export class LineReader {
  private position = 0;
  private lastStart = 0;
  private offered: string[] = [];

  constructor(
    readonly text: string,
    /** Turns a path as written into one that the host can open. */
    readonly resolve = (path: string): string => path,
  ) {
    this.advance(0);
  }

  get atEnd(): boolean {
    return this.position === this.text.length || this.text[this.position] === '#';
  }

  /** What has not been read, with any comment. */
  get rest(): string {
    return this.text.slice(this.position);
  }

  get column(): number {
    return this.position + 1;
  }

  get atQuote(): boolean {
    return this.text[this.position] in QUOTES;
  }

  get atNumber(): boolean {
    return /^[-+\u2212]?\.?\d/.test(this.rest);
  }

  get atBytes(): boolean {
    return this.atQuote || /^(\d|[a-f][\da-f],?$)/.test(this.peek());
  }

  /** The optional words that have been looked for here. */
  get choices(): string[] {
    return [...new Set(this.offered)];
  }

  /** Another reader at the same place, to look ahead with. */
  fork(): LineReader {
    const fork = new LineReader(this.text, this.resolve);
    fork.position = this.position;
    return fork;
  }

  /** The next word in lower case, left unread. */
  peek(): string {
    return this.match(WORD).toLowerCase();
  }

  /** Reads one of the words if it is next, and gives it as it is spelt in the list. */
  optional<T extends string>(...words: readonly T[]): T | undefined {
    const next = this.peek();
    const found = words.find((word) => word.toLowerCase() === next);
    if (found) this.advance(next.length);
    else this.offer(...words);
    return found;
  }

  /** Notes words that would be valid here, for a later `fail`. */
  offer(...words: readonly string[]): void {
    this.offered.push(...words);
  }

  /** `what` names a list that is too long to show: "a pin". */
  oneOf<T extends string>(words: readonly T[], what?: string): T {
    return this.optional(...words) ?? this.fail(what);
  }

  integer(what: string, least: number, most: number): number {
    const word = this.peek();
    if (!/^[-+]?(0x[\da-f]+|\d+)$/.test(word)) this.fail(what);
    const value = (word.startsWith('-') ? -1 : 1) * Number(word.replace(/^[-+]/, ''));
    this.advance(word.length);
    if (value < least || value > most) this.reject(`${what} must be from ${least} to ${most}.`);
    return value;
  }

  /** A number with its unit. A space may separate them. */
  measure(dimension: Dimension): number {
    const spaced = this.match(MEASURE_HERE).trimEnd();
    const text = this.atMeasure(dimension) ? spaced : this.match(WORD);
    if (!this.atNumber) this.fail(dimension.description);
    this.advance(text.length);
    try {
      return parseMeasure(text, dimension);
    } catch (error) {
      return this.reject((error as InputError).message);
    }
  }

  atMeasure({ units }: Dimension): boolean {
    return units.has(MEASURE.exec(this.match(MEASURE_HERE))?.[2].toLowerCase() ?? '');
  }

  /** Quoted text with C's escapes, or bytes in hexadecimal, or any run of both; as a `byteString`. */
  bytes(): string {
    let bytes = '';
    do {
      const word = this.peek();
      if (this.atQuote) bytes += this.escaped();
      else if (/^(0x[\da-f]|(0x)?[\da-f]{2}),?$/.test(word))
        bytes += String.fromCharCode(parseInt(this.take(word.length), 16));
      else this.fail('text in quotes, or bytes such as 0D 0A');
    } while (this.atBytes);
    return bytes;
  }

  /** As `bytes`, but as numbers. */
  byteValues(): number[] {
    return Array.from(this.bytes(), (byte) => byte.charCodeAt(0));
  }

  /** A word, or quoted text without escapes. */
  plain(what: string): string {
    const text = this.atQuote ? this.quoted(false) : this.take(this.match(WORD).length || this.fail(what));
    return text === '' ? this.reject(`expected ${what} between the quotes.`) : text;
  }

  path(): string {
    return this.resolve(this.plain('a path'));
  }

  /** Reads as much as the pattern, which must be sticky, matches here. */
  consume(pattern: RegExp): string {
    const { length } = this.match(pattern);
    return length > 0 ? this.take(length) : '';
  }

  take(length: number): string {
    const text = this.text.slice(this.position, this.position + length);
    this.advance(length);
    return text;
  }

  expectEnd(): void {
    if (!this.atEnd) this.fail(listOf(this.choices.slice(0, MOST_LISTED).concat('the end of the line')));
  }

  /** Throws an error about the next word. */
  fail(what?: string): never {
    const { choices } = this;
    const word = this.atEnd ? '' : this.match(WORD) || this.rest.trimEnd();
    const found = word ? `, not ${this.atQuote ? shorten(word) : `"${shorten(word)}"`}` : '';
    const hint = word.length < 64 ? didYouMean(word, choices) : '';
    const span = { start: this.column, end: this.column + word.length };
    throw new LineError(`expected ${what ?? listOf(choices)}${found}.${hint}`, span);
  }

  /** Throws an error about what was read last, or everything from the column `start`. */
  reject(message: string, start = this.lastStart + 1): never {
    const end = Math.max(start, this.text.slice(0, this.position).trimEnd().length + 1);
    throw new LineError(message, { start, end });
  }

  private escaped(): string {
    return byteString(this.quoted(true)).replace(/\\(x[\da-f]{2}|.)/gis, (whole, code: string) => {
      if (code.length === 3) return String.fromCharCode(parseInt(code.slice(1), 16));
      if ('\\"\''.includes(code)) return code;
      return (
        ESCAPES[code] ?? this.reject(`${whole} is not an escape. Use \\r, \\n, \\t, \\e, \\0, \\xHH, \\" or \\\\.`)
      );
    });
  }

  private quoted(hasEscapes: boolean): string {
    const { text, position } = this;
    const closers = QUOTES[text[position]] ?? '';
    let end = position + 1;
    while (end < text.length && !closers.includes(text[end])) end += hasEscapes && text[end] === '\\' ? 2 : 1;
    const whole = this.take(Math.min(end + 1, text.length) - position);
    return end < text.length ? whole.slice(1, -1) : this.reject('the closing quote is missing.');
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text)?.[0] ?? '';
  }

  private advance(length: number): void {
    this.lastStart = this.position;
    this.position += length;
    this.position += this.match(/\s+/y).length;
    this.offered = [];
  }
}

const shorten = (word: string): string => (word.length > 40 ? `${word.slice(0, 40)}…` : word);
