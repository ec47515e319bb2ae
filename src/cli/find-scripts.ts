import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../engine';
import { cannot, resolvePath } from '../host/files';

const WILDCARD = /[*?]/;

const isFolder = (name: string): boolean => statSync(name, { throwIfNoEntry: false })?.isDirectory() === true;

/** In an order that is the same on every system, so that shards do not overlap. */
const entriesOf = (folder: string): { name: string; file: string; isFolder: boolean }[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((entry) => ({ name: entry.name, file: path.join(folder, entry.name), isFolder: entry.isDirectory() }));

const isScript = (name: string): boolean => /\.lm3s$/i.test(name);

const scriptsIn = (folder: string): string[] =>
  entriesOf(folder).flatMap(({ file, isFolder }) => (isFolder ? scriptsIn(file) : isScript(file) ? [file] : []));

function matcher(pattern: string): RegExp {
  const source = pattern.replace(/\*+|\W/g, (text) => (text[0] === '*' ? '.*' : text === '?' ? '.' : `\\${text}`));
  return new RegExp(`^${source}$`, process.platform === 'win32' ? 'i' : '');
}

/** What lies at `parts` below `base`. Windows' shells leave wildcards to the program. */
function expand(base: string, parts: readonly string[]): string[] {
  if (parts.length === 0) return existsSync(base) ? [base] : [];
  const [part, ...rest] = parts;
  if (!WILDCARD.test(part)) return expand(path.join(base, part), rest);
  const entries = isFolder(base) ? entriesOf(base) : [];
  if (part === '**') {
    return [...expand(base, rest), ...entries.flatMap(({ file, isFolder }) => (isFolder ? expand(file, parts) : []))];
  }
  const pattern = matcher(part);
  return entries.flatMap(({ name, file }) => (pattern.test(name) ? expand(file, rest) : []));
}

function scriptsAt(name: string): string[] {
  if (!WILDCARD.test(name) || existsSync(name)) return statSync(name).isDirectory() ? scriptsIn(name) : [name];
  const { root } = path.parse(name);
  const matches = expand(root || '.', path.normalize(name.slice(root.length)).split(path.sep));
  return matches.flatMap((match) => (isFolder(match) ? scriptsIn(match) : isScript(match) ? [match] : []));
}

/** The scripts that files, folders and patterns stand for, each once. */
export function findScripts(operands: readonly string[]): string[] {
  if (operands.length === 0) throw new InputError('Name the scripts or folders to test. See --help.');
  const scripts = operands.flatMap((operand) => {
    const name = path.isAbsolute(operand) ? operand : path.relative('.', resolvePath('.', operand)) || '.';
    try {
      const found = scriptsAt(name);
      if (found.length > 0) return found;
    } catch (error) {
      throw cannot(`read ${operand}`, error);
    }
    if (WILDCARD.test(operand)) throw new InputError(`No .lm3s script matches ${operand}.`);
    throw new InputError(`There are no .lm3s scripts in ${operand}.`);
  });
  return [...new Map(scripts.map((script) => [path.resolve(script), script])).values()];
}
