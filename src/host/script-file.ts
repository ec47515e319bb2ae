import path from 'node:path';
import { InputError } from '../engine/input-error';
import { decodeText } from '../image/text';
import { type Diagnostic, parseScript, type Script } from '../script/parser';
import { readInputFile, resolvePath } from './files';

export const MAX_SCRIPT_FILE_SIZE = 16 << 20;
const MOST_SHOWN = 20;

export interface ScriptFile extends Script {
  /** What messages call it. */
  readonly name: string;
}

/** Throws one `InputError` for them all. Without a name, they are of a typed line. */
export function refuse(name: string | undefined, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const lines = diagnostics.map(({ line, start, message }) =>
    name === undefined ? message[0].toUpperCase() + message.slice(1) : `${name}:${line}:${start}: ${message}`,
  );
  const more = lines.length > MOST_SHOWN ? [`${name} has more mistakes, which are not shown.`] : [];
  throw new InputError([...lines.slice(0, MOST_SHOWN), ...more].join('\n'));
}

/** The paths in what it returns are relative to `cwd`, as `name` is, so that messages stay short. */
export function readScriptFile(cwd: string, name: string): ScriptFile {
  const file = resolvePath(cwd, name);
  const text = decodeText(readInputFile(file, name, MAX_SCRIPT_FILE_SIZE));
  if (text.includes('\0')) throw new InputError(`${name} is not a script: it is not text.`);
  if (text.trim() === '') throw new InputError(`${name} is empty.`);
  const script = parseScript(text, (written) => {
    const resolved = resolvePath(path.dirname(file), written);
    return path.isAbsolute(name) || path.isAbsolute(written) ? resolved : path.relative(cwd, resolved) || '.';
  });
  refuse(name, script.diagnostics);
  return { name, ...script };
}
