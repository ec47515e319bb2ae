import { statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../engine';
import { decodeText } from '../../formats/text';
import { parseScript, type Script } from '../../script/parser';
import { ScriptError } from '../../script/problem';
import { refuse } from '../../session/scripting';
import { isNothing, resolvePath, type RunFiles } from '../files';

export const MAX_SCRIPT_FILE_SIZE = 16 << 20;

export interface ScriptFile extends Script {
  /** What messages call it. */
  readonly name: string;
}

const readText = async (files: RunFiles, name: string): Promise<string> =>
  decodeText(await files.read(name, 'a script', MAX_SCRIPT_FILE_SIZE));

/** The paths in what it returns are relative to the run's folder, as `name` is, so that messages stay short. */
export async function readScriptFile(files: RunFiles, name: string): Promise<ScriptFile> {
  const file = files.resolve(name);
  const text = await readText(files, name).catch((error: unknown) => {
    throw error instanceof InputError ? new ScriptError(error.message) : error;
  });
  if (text.includes('\0')) throw new ScriptError(`${name} is not a script: it is not text.`);
  if (text.trim() === '') throw new ScriptError(`${name} is empty.`);
  const script = parseScript(text, (written) => {
    const resolved = resolvePath(path.dirname(file), written);
    return path.isAbsolute(name) || path.isAbsolute(written) || isNothing(resolved)
      ? resolved
      : path.relative(files.folder, resolved) || '.';
  });
  refuse(name, script.diagnostics);
  return { name, ...script };
}

/** Notes a script and each file that it names as inputs, whatever mistakes it has. A pipe is left for the run. */
export async function addNamedFiles(files: RunFiles, name: string): Promise<void> {
  const { size } = statSync(files.addInput(name, 'a script'));
  if (size === 0) return;
  const named: string[] = [];
  parseScript(await readText(files, name).catch(() => ''), (written) => (named.push(written), written));
  for (const written of named.flatMap((each) => [each, each.replace(/@\w+$/, '')])) {
    files.addInput(path.relative(files.folder, resolvePath(path.dirname(name), written)), `a file of ${name}`);
  }
}
