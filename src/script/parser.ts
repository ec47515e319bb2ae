import type { Options } from '../options/options';
import type { Command } from './command';
import { COMMANDS } from './commands/table';
import { formOf } from './forms';
import { LineError, LineReader, type Span } from './line-reader';
import { type Setting, SETTINGS } from './settings';

export const MAX_LINE_LENGTH = 1 << 14;
/** A file that is no script at all has a mistake on every line. */
const MAX_DIAGNOSTICS = 100;

/** One command of a script, as plain data. Lines count from 1. */
export interface Statement extends Span {
  readonly line: number;
  /** As written, without its comment. */
  readonly text: string;
  /** The `syntax` of its command. */
  readonly command: string;
  readonly operands: unknown;
}

export interface Diagnostic extends Span {
  readonly line: number;
  readonly message: string;
}

export interface Script {
  readonly settings: Options;
  readonly statements: readonly Statement[];
  /** Lines with a diagnostic are left out of `settings` and `statements`. */
  readonly diagnostics: readonly Diagnostic[];
}

export const FORMS: readonly (Command | Setting)[] = [...COMMANDS, ...SETTINGS];
export const KEYWORDS = [...new Set(FORMS.flatMap((form) => form.keywords))];

/** `text` has `\n` between lines, as `decodeText` leaves it. `resolve` is given each path as it is written. */
export function parseScript(text: string, resolve?: (path: string) => string): Script {
  let settings: Options = {};
  const statements: Statement[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const [index, source] of text.split('\n').entries()) {
    const line = index + 1;
    try {
      const reader = new LineReader(source, resolve);
      if (reader.atEnd) continue;
      const start = reader.column;
      if (source.length > MAX_LINE_LENGTH) {
        const span = { start, end: source.length + 1 };
        throw new LineError(`the line is longer than ${MAX_LINE_LENGTH} characters.`, span);
      }
      const keyword = reader.oneOf(KEYWORDS, 'a command');
      const form = formOf(FORMS, reader, keyword);
      if ('set' in form) {
        const changes = form.set(reader, settings);
        reader.expectEnd();
        settings = { ...settings, ...changes };
      } else {
        const operands = form.parse(reader, keyword);
        reader.expectEnd();
        const written = source.slice(start - 1, reader.column - 1).trimEnd();
        statements.push({ line, start, end: start + written.length, text: written, command: form.syntax, operands });
      }
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      if (diagnostics.push({ line, ...error.span, message: error.message }) === MAX_DIAGNOSTICS) break;
    }
  }
  return { settings, statements, diagnostics };
}
