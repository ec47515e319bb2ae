import { statSync } from 'node:fs';
import type { Position } from 'vscode-languageserver';
import { Machine } from '../../machine/machine';
import { globalContextOf } from '../../debugger/target';
import type { EvalContext } from '../../debugger/values';
import { InputError, lazy } from '../../engine';
import { attempt, resolvePath, RunFiles, stampOf } from '../../host/files';
import { readFirmware, readSymbolFiles } from '../../host/firmware/images';
import { splitImageAddress } from '../../formats/image';
import { parseScript } from '../../script/parser';
import type { Options } from '../../options/options';
import type { Symbols } from '../../symbols';
import { openSymbols } from '../../symbols/symbols';

/** A script as the editor has it. Without a folder, as when it is unsaved or not trusted, no file is opened. */
export interface ScriptText {
  readonly lines: readonly string[];
  readonly folder: string | undefined;
  /** The chip that the line in question is for, if that is not the main one. */
  readonly node?: string;
}

export const settingsOf = ({ lines }: ScriptText): Options => parseScript(lines.join('\n')).settings;

/** Blanks a line's `on NODE` prefix, keeping columns, so that the rest reads as a plain command. */
export function seenFrom(script: ScriptText, { line, character }: Position): ScriptText {
  const text = script.lines.at(line) ?? '';
  const [start = '', node] = /^\s*on\s+([\w-]+)\s/i.exec(text.slice(0, character)) ?? [];
  if (!node) return script;
  const lines = script.lines.with(line, ' '.repeat(start.length) + text.slice(start.length));
  return { ...script, lines, node: node.toLowerCase() };
}

/** For `catch`: gives an `InputError` as the result, and throws any other. */
export function keepInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

const stamp = (file: string): string => `${file} ${stampOf(attempt(() => statSync(file)))}`;

/** A cache of one: people type in one script at a time. */
let last: { readonly key: string; readonly symbols: Promise<Symbols | InputError | undefined> } | undefined;

/** Those of the ELF files that a script names, if it names any and all can be read. A new build is picked up. */
export async function symbolsOf(folder: string | undefined, settings: Options): Promise<Symbols | undefined> {
  if (folder === undefined) return undefined;
  const { images = [], symbolFiles = [] } = settings;
  const files = [...images.map((image) => splitImageAddress(image).path), ...symbolFiles];
  const key = files.map((file) => stamp(resolvePath(folder, file))).join('\n');
  const open = async (): Promise<Symbols | undefined> => {
    const files = new RunFiles(folder, false);
    const loaded = (await readFirmware(files, images)).images.flatMap(({ elf }) => elf ?? []);
    const elfFiles = [...(await readSymbolFiles(files, symbolFiles)), ...loaded];
    return elfFiles.length > 0 ? openSymbols(elfFiles, () => undefined) : undefined;
  };
  if (last?.key !== key) last = { key, symbols: open().catch(keepInputError) };
  const symbols = await last.symbols;
  return symbols instanceof InputError ? undefined : symbols;
}

const idleMachine = lazy(() => new Machine());

/** For the names and types in a script's expressions. Its machine is empty, and never runs. */
export async function expressionContext(script: ScriptText): Promise<EvalContext> {
  const settings = settingsOf(script);
  const chip = script.node === undefined ? settings : settings.nodes?.find(({ name }) => name === script.node);
  const symbols = (await symbolsOf(script.folder, chip ?? {})) ?? (await openSymbols([], () => undefined));
  return globalContextOf({ machine: idleMachine(), symbols });
}
