import { DEFAULT_PART } from '../../chip/parts';
import type { Form } from '../../script/command';
import { paragraphs, plain } from '../text';

export const describeForms = (forms: readonly Form[]): string =>
  paragraphs(...forms.map(({ syntax, help }) => `\`\`\`lm3s\n${syntax}\n\`\`\`\n${plain(help)}`));

/** A pin's name, alternate function and number on the package. */
export function describePin(word: string): string | undefined {
  const wanted = word.toLowerCase();
  const pin = DEFAULT_PART.pins.find(({ name, functionName }) =>
    [name, functionName].some((each) => each?.toLowerCase() === wanted),
  );
  return pin && `${pin.name}${pin.functionName ? `, also ${pin.functionName}` : ''}: pin ${pin.number} of the package`;
}
