import type { Offsets } from './protocol';

/** The match of a global pattern that is at this place in a line, or ends there. */
export function tokenAt(line: string, character: number, pattern: RegExp): (Offsets & { text: string }) | undefined {
  for (const { 0: text, index: start } of line.matchAll(pattern)) {
    if (start > character) break;
    if (character <= start + text.length) return { text, start, end: start + text.length };
  }
  return undefined;
}

/** Markdown that shows this text as it is, on one line, and so also in a table's cell. */
export const plain = (text: string): string => text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');

export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n\n');
