import type { Form } from '../../script/command';
import { paragraphs, plain } from '../text';

export const describeForms = (forms: readonly Form[]): string =>
  paragraphs(...forms.map(({ syntax, help }) => `\`\`\`lm3s\n${syntax}\n\`\`\`\n${plain(help)}`));
