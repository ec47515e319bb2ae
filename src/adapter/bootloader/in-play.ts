import path from 'node:path';
import { caught, InputError } from '../../engine';
import { attempt, ELF_MAGIC, readOrdinaryFile } from '../../host/files';
import { parseLaunch } from '../launch';

const LARGEST_FILE = 64 << 20;
/** The ends of the names that our loader and the vendor's give their functions. */
const LOADER_SYMBOL = /(?:(?:receive|ack|nak)_?packet|auto_?baud)\0/i;
const LOADER_STATEMENT = /^[^#"\n]*\bloader\b/m;
const IMAGE_STATEMENT = /^\s*(?:firmware|symbolFiles)\b.*/gm;

/** Empty for a file that cannot be read, which the launch will report. */
const textOf = (file: string): string =>
  attempt(() => readOrdinaryFile(file, file, LARGEST_FILE).toString('latin1')) ?? '';

/** Whether a launch configuration may have to do with a serial loader. Firmware with no symbols may be anything. */
export function mayHaveLoader(configuration: object): boolean {
  const launch = caught(() => parseLaunch(configuration));
  if (launch instanceof InputError) return true;
  const { loader, script, cwd = '.', images = [], symbolFiles = [] } = launch.simulation;
  const statements = script ? textOf(path.resolve(cwd, script)) : '';
  if (loader || LOADER_STATEMENT.test(statements)) return true;
  const inScript = [...(statements.match(IMAGE_STATEMENT) ?? []).join().matchAll(/"([^"]+)"/g)].map(([, file]) =>
    path.resolve(cwd, path.dirname(script ?? '.'), file),
  );
  const programs = [...images, ...symbolFiles, ...inScript]
    .map((file) => textOf(path.resolve(cwd, file)))
    .filter((text) => text.startsWith(ELF_MAGIC) && text.includes('.symtab\0'));
  return programs.length === 0 || programs.some((text) => LOADER_SYMBOL.test(text));
}
