import type { Form } from './command';
import type { LineReader } from './line-reader';

/** The form that the rest of a line is meant for. */
export function formOf<T extends Form>(forms: readonly T[], reader: LineReader, keyword: string): T {
  const offered = new Set<string>();
  for (const form of forms.filter(({ keywords }) => keywords.includes(keyword))) {
    const trial = reader.fork();
    if (form.claims?.(trial, keyword) ?? true) return form;
    for (const word of trial.choices) offered.add(word);
  }
  reader.offer(...offered);
  return reader.fail(offered.size > 12 ? `a pin or something else to ${keyword}` : undefined);
}
