import type { Form } from './command';
import { claimsLine, readSubject } from './forms';
import { LineError, LineReader } from './line-reader';
import { FORMS, parseScript } from './parser';
import type { Dimension } from '../formats/units';

type AnyForm = (typeof FORMS)[number];

/** What a form looked for at the end of an unfinished line. */
export interface Suggestions {
  readonly words: Set<string>;
  readonly dimensions: Set<Dimension>;
  isPath: boolean;
}

/** Stands for a number that is yet to be typed. Some forms ask for a measure only when they see one. */
const ANY_NUMBER = '0.';

/** A reader that records what a parser asks for at the end of the line. */
class RecordingReader extends LineReader {
  constructor(
    text: string,
    readonly suggestions: Suggestions = { words: new Set(), dimensions: new Set(), isPath: false },
  ) {
    super(text);
  }

  override fork(): LineReader {
    const fork = new RecordingReader(this.text, this.suggestions);
    fork.take(this.column - fork.column);
    return fork;
  }

  override offer(...words: readonly string[]): void {
    if (this.atEnd) for (const word of words) this.suggestions.words.add(word);
    super.offer(...words);
  }

  override measure(dimension: Dimension): number {
    if (this.rest === ANY_NUMBER) this.suggestions.dimensions.add(dimension);
    return super.measure(dimension);
  }

  override path(): string {
    this.suggestions.isPath ||= this.atEnd;
    return super.path();
  }
}

/** Runs `read` on what follows the keyword. There is no result if the keyword is another form's. */
function attempt<T>(form: Form, line: string, read: (reader: LineReader, keyword: string) => T): [Suggestions, T?] {
  const reader = new RecordingReader(line);
  const keyword = reader.optional(...form.keywords);
  try {
    return keyword === undefined ? [reader.suggestions] : [reader.suggestions, read(reader, keyword)];
  } catch (error) {
    if (error instanceof LineError) return [reader.suggestions];
    throw error;
  }
}

const claim = (form: Form, line: string): [Suggestions, boolean?] =>
  attempt(form, line, (reader, keyword) => claimsLine(form, reader, keyword));

export const formsOf = (keyword: string): AnyForm[] =>
  FORMS.filter(({ keywords }) => keywords.some((each) => each.toLowerCase() === keyword.toLowerCase()));

export const formsOfLine = (line: string): AnyForm[] => formsOf(/\S+/.exec(line)?.[0] ?? '');

/** The form that the parser gives this line to. */
export const claimant = (line: string): AnyForm | undefined => formsOfLine(line).find((form) => claim(form, line)[1]);

export const takesExpression = (form: Form | undefined): boolean => form?.syntax.includes('EXPRESSION') ?? false;

/** Whether the line is this form's, with no mistake so far. */
export function fits(form: Form, line: string): boolean {
  return claimant(line) === form && parseScript(`${line} `).diagnostics.every(({ start }) => start > line.length);
}

/** What may follow `before` in this form. The form's own parser is asked, so that the two cannot disagree. */
export function suggestionsAfter(form: AnyForm, before: string): Suggestions {
  const parse = (reader: LineReader, keyword: string): unknown =>
    readSubject(form, reader) && ('set' in form ? form.set(reader, {}) : form.parse(reader, keyword));
  const [suggestions] = attempt(form, before, parse);
  const [{ dimensions }] = attempt(form, before + ANY_NUMBER, parse);
  // A parser may treat as optional a word that `claims` requires, so check its words against `claims`.
  const [{ words: telling }] = claim(form, before);
  const words = [...suggestions.words].filter((word) => telling.has(word) || fits(form, before + word));
  return { ...suggestions, dimensions, words: new Set(words) };
}
