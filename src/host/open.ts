import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { boardNamed } from '../boards';
import { partNamed } from '../chip/parts';
import { InputError } from '../engine';
import { sinkOf } from '../session/consoles/streams';
import type { Host } from '../session/host';
import { type FrontEnd, Session } from '../session/session';
import { INPUT_FEATURES, OUTPUT_FEATURES } from './features';
import { Folder, orCannot, resolvePath, RunFiles } from './files';
import { loadFirmware, readFirmware, readSymbolFiles } from './firmware/images';
import type { Options } from '../options/options';

const SILENT: FrontEnd = {
  terminal: () => ({ output: sinkOf(() => undefined) }),
  notice: () => undefined,
  warning: () => undefined,
};

/**
 * Options win over a script's settings, and those over `defaults`. Throws `InputError`, and then leaves nothing open.
 * The CPU stands at its first instruction.
 */
export async function openSession(given: Options, frontEnd: FrontEnd, defaults: Options = {}): Promise<Session> {
  const files = new RunFiles(workingFolder(given.cwd ?? '.'));
  const session = await assemble(given, frontEnd, defaults, start, files);
  files.start();
  return session;
}

/** Reads all the input as `openSession` would, and throws as it would. It opens no port and writes no file. */
export async function checkSession(given: Options): Promise<void> {
  await (await assemble(given, SILENT, {}, load, new RunFiles(workingFolder(given.cwd ?? '.')))).finish();
}

async function assemble(
  given: Options,
  frontEnd: FrontEnd,
  defaults: Options,
  complete: (session: Session) => Promise<void>,
  files: RunFiles,
): Promise<Session> {
  const scripts =
    given.script !== undefined || frontEnd.takesCommands ? await import('./scripts/script-host') : undefined;
  const file = given.script === undefined ? undefined : await scripts?.readScriptFile(files, given.script);
  const stated = Object.entries(given).filter(([, value]) =>
    Array.isArray(value) ? value.length > 0 : value !== undefined,
  );
  const options: Options = { ...defaults, ...file?.settings, ...Object.fromEntries(stated) };
  const firmware = await readFirmware(files, options.images ?? [], partNamed(boardNamed(options.board).part));
  const symbolFiles = await readSymbolFiles(files, options.symbolFiles ?? []);
  const host: Host = {
    files,
    openFirmwareFolder: (onEscape) => new Folder(workingFolder(files.resolve(options.firmwareFolder ?? '.')), onEscape),
    nextTurn: setImmediate,
  };
  const session = new Session(options, frontEnd, host, firmware, symbolFiles);
  try {
    await scripts?.attachScript(session, file, (node, itsFrontEnd) => assemble(node, itsFrontEnd, {}, complete, files));
    await complete(session);
  } catch (error) {
    await session.finish().catch(() => undefined);
    throw error;
  }
  return session;
}

async function load(session: Session): Promise<void> {
  for (const setUp of INPUT_FEATURES) await setUp(session);
  const mayBeBlank = (session.options.gdb ?? session.options.jtag) !== undefined;
  for (const warning of loadFirmware(session.machine, session.firmware, mayBeBlank)) session.caution(warning);
}

async function start(session: Session): Promise<void> {
  await load(session);
  for (const setUp of OUTPUT_FEATURES) await setUp(session);
  session.powerOn();
}

function workingFolder(name: string): string {
  const folder = resolvePath('.', name);
  if (orCannot(`work in ${name}`, () => statSync(folder)).isDirectory()) return folder;
  throw new InputError(`Cannot work in ${name}: it is not a folder.`);
}
