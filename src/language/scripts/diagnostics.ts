import { statSync } from 'node:fs';
import { type Diagnostic, DiagnosticSeverity, Range } from 'vscode-languageserver';
import { Machine } from '../../machine/machine';
import { Listeners } from '../../engine';
import { cannot, resolvePath, RunFiles } from '../../host/files';
import { readFirmware, readSymbolFiles } from '../../host/firmware/images';
import { decodeScreen } from '../../formats/png';
import { MAX_SCRIPT_FILE_SIZE } from '../../host/scripts/script-file';
import type { ScriptFiles, ScriptWorld } from '../../script/command';
import { type Diagnostic as Mistake, parseScript, type Script } from '../../script/parser';
import { ScriptRunner } from '../../script/runner';
import type { Options } from '../../options/options';
import { keepInputError, type ScriptText, symbolsOf } from './project';

const ignore = (): void => undefined;

function checkExists(folder: string, name: string): void {
  try {
    statSync(resolvePath(folder, name));
  } catch (error) {
    throw cannot(`read ${name}`, error);
  }
}

async function checkSettings(folder: string, settings: Options): Promise<void> {
  const { images = [], symbolFiles = [], sd, firmwareFolder, nodes = [] } = settings;
  for (const node of nodes) await checkSettings(folder, node);
  const files = new RunFiles(folder, false);
  await readFirmware(files, images);
  await readSymbolFiles(files, symbolFiles);
  for (const name of [sd, firmwareFolder]) if (name !== undefined) checkExists(folder, name);
}

/** The parser merges settings, so each line is parsed again by itself to find which one names a bad file. */
async function settingMistakes(lines: readonly string[], folder: string, script: Script): Promise<Mistake[]> {
  const commandLines = new Set(script.statements.map(({ line }) => line));
  const mistakes: Mistake[] = [];
  for (const [index, text] of lines.entries()) {
    if (commandLines.has(index + 1)) continue;
    const { settings } = parseScript(text);
    const error = Object.keys(settings).length > 0 && (await checkSettings(folder, settings).catch(keepInputError));
    if (!error) continue;
    const span = { start: text.search(/\S/) + 1, end: text.trimEnd().length + 1 };
    mistakes.push({ line: index + 1, ...span, message: error.message });
  }
  return mistakes;
}

function filesOf(folder: string, settings: Options): ScriptFiles {
  const used = new RunFiles(folder, false);
  const read = (name: string, limit = MAX_SCRIPT_FILE_SIZE): Promise<Uint8Array> =>
    used.read(name, 'an input of the script', limit);
  const ofNodes = new Map(settings.nodes?.map((node) => [node.name, filesOf(folder, node)]));
  let hasDownloaded = false;
  const files: ScriptFiles = {
    read,
    readScreen: async (name) => decodeScreen(await read(name), name),
    checkWritable: (name) => void used.addOutput(name, "a script's screenshot"),
    addCard: async (name) => (checkExists(folder, name), 0),
    addSymbols: async () => void (hasDownloaded = true),
    symbols: async () => (hasDownloaded ? undefined : symbolsOf(folder, settings)),
    ofNode: (name) => ofNodes.get(name) ?? files,
  };
  return files;
}

const idleWorld = ({ board }: Options): ScriptWorld => ({
  machine: new Machine({ board }),
  onConsole: new Listeners(),
  onExit: new Listeners(),
  typeAtConsole: ignore,
  saveScreen: ignore,
  print: ignore,
});

/** The runner's own checks, on machines that are never powered. Nothing is written. */
async function commandMistakes(folder: string, { settings, statements }: Script): Promise<Mistake[]> {
  const runner = new ScriptRunner(idleWorld(settings));
  for (const node of settings.nodes ?? []) runner.addNode(node.name, idleWorld(node));
  return (await runner.prepare('script', statements, filesOf(folder, settings))).diagnostics;
}

function present({ line, start, end, message }: Mistake, severity: DiagnosticSeverity): Diagnostic {
  return {
    range: Range.create(line - 1, start - 1, line - 1, end - 1),
    message: /^[a-z]+ /.test(message) ? message[0].toUpperCase() + message.slice(1) : message,
    severity,
    source: 'lm3s-sim',
  };
}

/** Errors that depend on other files are only warnings, since a build may fix them. */
export async function diagnose({ lines, folder }: ScriptText): Promise<Diagnostic[]> {
  const script = parseScript(lines.join('\n'));
  const errors = script.diagnostics.map((mistake) => present(mistake, DiagnosticSeverity.Error));
  if (folder === undefined) return errors;
  const doubts = [...(await settingMistakes(lines, folder, script)), ...(await commandMistakes(folder, script))];
  return [...errors, ...doubts.map((mistake) => present(mistake, DiagnosticSeverity.Warning))];
}
