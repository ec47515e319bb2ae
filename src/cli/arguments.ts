import { parseArgs } from 'node:util';
import { didYouMean, InputError } from '../engine';
import { plainHelp } from '../options/options';

/** A `--name` on the command line, which sets some of that command's settings. */
export interface Flag<T> {
  readonly name: string;
  /** What its value is called in the help. A switch has none. */
  readonly value?: string;
  /** Markdown, as the manual has it. */
  readonly help: string;
  /** Throws `InputError`. `before` is what earlier flags have set. By default, `name` is set to the text, or true. */
  set?(text: string, before: Partial<T>): Partial<T>;
}

export interface Usage<T> {
  readonly synopsis: string;
  readonly about: string;
  readonly options: readonly Flag<T>[];
}

/** Ends a command with its help on standard output. */
export class HelpWanted {
  constructor(readonly text: string) {}
}

export function formatRows(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

function formatUsage<T>({ synopsis, about, options }: Usage<T>): string {
  const rows = options.map(({ name, value = '', help }) => [`--${name} ${value}`, plainHelp(help)] as const);
  return `Usage: lm3s-sim ${synopsis}\n\n${about}\n${rows.length > 0 ? `\n${formatRows(rows)}` : ''}`;
}

export function readArguments<T>(args: string[], usage: Usage<T>): { settings: Partial<T>; operands: string[] } {
  const types = usage.options.map(({ name, value }) => [name, { type: value ? 'string' : 'boolean' }] as const);
  const { tokens } = parseArgs({ args, options: Object.fromEntries(types), strict: false, tokens: true });
  const operands: string[] = [];
  let settings: Partial<T> = {};
  for (const token of tokens) {
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (name === 'help' || name === 'h') throw new HelpWanted(formatUsage(usage));
    const option = usage.options.find((each) => each.name === name);
    if (!option) {
      // parseArgs takes QEMU's -kernel for six options of a letter each.
      const [written] = args[token.index].split('=');
      const known = usage.options.map((each) => `--${each.name}`);
      throw new InputError(`There is no option ${written}.${didYouMean(written, known) || ' See --help.'}`);
    }
    if (!option.value && value !== undefined) throw new InputError(`${rawName} takes no value.`);
    if (option.value && (!value || (!inlineValue && value.startsWith('--')))) {
      throw new InputError(`${rawName} needs a value: ${rawName} ${option.value}.`);
    }
    try {
      settings = { ...settings, ...(option.set?.(value ?? '', settings) ?? { [name]: value ?? true }) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${rawName}: ${error.message}`) : error;
    }
  }
  return { settings, operands };
}

export function positiveInteger(text: string): number {
  if (!/^\d{1,9}$/.test(text) || Number(text) === 0) throw new InputError(`"${text}" is not a whole number above 0.`);
  return Number(text);
}
