import type { Form } from './command';
import type { LineReader } from './line-reader';

/** Reads the form's subject, and tells whether the line is the form's. */
export const claimsLine = (form: Pick<Form, 'subject' | 'claims'>, reader: LineReader, keyword: string): boolean =>
  readSubject(form, reader) && (form.claims?.(reader, keyword) ?? true);

export const readSubject = ({ subject }: Pick<Form, 'subject'>, reader: LineReader): boolean =>
  subject === undefined || reader.optional(subject) !== undefined;

/** The form that the rest of a line is meant for. It reads the form's subject. */
export function formOf<T extends Form>(forms: readonly T[], reader: LineReader, keyword: string): T {
  const offered = new Set<string>();
  for (const form of forms.filter(({ keywords }) => keywords.includes(keyword))) {
    const trial = reader.fork();
    if (claimsLine(form, trial, keyword) && readSubject(form, reader)) return form;
    for (const word of trial.choices) offered.add(word);
  }
  reader.offer(...offered);
  return reader.fail(offered.size > 12 ? `a pin or something else to ${keyword}` : undefined);
}
