import { COMMANDS } from './commands/table';
import { claimant, formsOfLine, takesExpression, suggestionsAfter } from './suggestions';
import { MAX_LINE_LENGTH } from './parser';

export interface CommandCompletions {
  readonly words: readonly string[];
  /** How much of the end of the line a word replaces. */
  readonly length: number;
  /** The line ends in an expression, so the firmware's names fit too. */
  readonly takesNames: boolean;
}

/** Completes a command typed while the machine runs. Settings are left out: it is too late for them. */
export function completeCommand(line: string): CommandCompletions {
  const isInText = line.replace(/"(?:\\.|[^"\\])*"/g, '').search(/["#]/) >= 0;
  if (isInText || line.length > MAX_LINE_LENGTH) return { words: [], length: 0, takesNames: false };
  const before = line.slice(0, line.lastIndexOf(' ') + 1);
  const typed = line.slice(before.length).toLowerCase();
  const isFirst = before.trim() === '';
  const wanted = isFirst
    ? COMMANDS.flatMap(({ keywords }) => keywords)
    : formsOfLine(before).flatMap((form) => [...suggestionsAfter(form, before).words]);
  return {
    words: [...new Set(wanted)].filter((word) => word.toLowerCase().startsWith(typed)),
    length: typed.length,
    takesNames: !isFirst && takesExpression(claimant(`${line}x`)),
  };
}
