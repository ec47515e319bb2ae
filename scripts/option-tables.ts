import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import type { Flag } from '../src/cli/arguments';
import { flagsOf } from '../src/cli/flags';
import { TEST_USAGE } from '../src/cli/test';
import { offeredAs } from '../src/options/options';
import { SETTINGS } from '../src/script/settings';

const code = (text: string): string => `\`${text.trim().replaceAll('|', '\\|')}\``;
const withAliases = (usual: string, aliases: readonly string[]): string =>
  code(usual) + (aliases.length > 0 ? ` (or ${aliases.map(code).join(', ')})` : '');

const flagRows = (options: readonly Pick<Flag<unknown>, 'name' | 'value' | 'help'>[]): string[][] => [
  ['Option', 'Meaning'],
  ...options.map(({ name, value = '', help }) => [code(`--${name} ${value}`), help]),
];

/** By page and heading. Each replaces the first table under its heading. */
const TABLES: Record<string, Record<string, string[][]>> = {
  'docs/command-line.md': { 'Options of `run`': flagRows(flagsOf('flag')) },
  'docs/launch.md': {
    Keys: [
      ['Key', 'Meaning'],
      ...offeredAs('launch').map(({ names: [usual, ...aliases], help }) => [withAliases(usual, aliases), help]),
    ],
  },
  'docs/scripts.md': {
    Settings: [
      ['Setting', 'Meaning'],
      ...offeredAs('setting').map(({ names, help }, index) => [
        withAliases(SETTINGS[index].syntax, names.slice(1)),
        help,
      ]),
    ],
    'Running tests': flagRows(TEST_USAGE.options),
  },
};

export const PAGES_WITH_OPTIONS = Object.keys(TABLES);

/** A page of the manual as it should be. `file` is where it is now. */
export async function withOptionTables(page: string, file: string): Promise<string> {
  let text = readFileSync(file, 'utf8');
  for (const [heading, [titles, ...rows]] of Object.entries(TABLES[page])) {
    const place = new RegExp(`(\\n## ${heading}\\n(?:(?![|#]).*\\n)*)(?:\\|.*\\n)+`);
    if (!place.test(text)) throw new Error(`${page} has no table under "${heading}".`);
    const table = [titles, ['-', '-'], ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
    text = text.replace(place, (_, before) => before + table);
  }
  return format(text, { ...(await resolveConfig(file)), filepath: file });
}
