import * as fs from 'node:fs';
import { devNull } from 'node:os';
import path from 'node:path';
import { checkFileSize, InputError } from '../../engine';
import { readPipe } from './pipes';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program is using it',
  EPIPE: 'its reader has gone',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links form a loop',
  EADDRINUSE: 'the port is in use',
  ECONNREFUSED: 'nothing listens there',
};

/** Never overwritten: `test --junit *.lm3s` would take the first script for the name of the report. */
const INPUT_FILE = /\.(elf|axf|lm3s)$/i;
export const ELF_MAGIC = '\x7fELF';
/** The names of the null device. Each works on every system, so that a script runs the same everywhere. */
const NOTHING = process.platform === 'win32' ? /^(nul:?|\/dev\/null|\\\\\.\\nul)$/i : /^(NUL|\/dev\/null)$/;

/** Differs once the file has been written. A missing file counts as an empty one that never was. */
export const stampOf = (stats: fs.Stats | undefined): string => `${stats?.mtimeMs ?? 0} ${stats?.size ?? 0}`;

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

/** Turns a failed system call into "Cannot read app.elf: it is a folder." */
export function cannot(action: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`Cannot ${action}: ${CAUSES[errorCode(error)] ?? (error as Error).message}.`);
}

/** Runs `calls`, and throws as `cannot` words it if one fails. */
export function orCannot<T>(action: string, calls: () => T): T {
  try {
    return calls();
  } catch (error) {
    throw cannot(action, error);
  }
}

/** Gives nothing if `action` throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Closes the descriptor afterwards, whatever happens. */
export function withFile(descriptor: number, use: (descriptor: number) => void): void {
  try {
    use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export const statIfExists = (file: string): fs.Stats | undefined => fs.statSync(file, { throwIfNoEntry: false });

export const isNothing = (file: string): boolean => file === devNull;

/** A backslash separates folders on every system, unless a file really has one in its name. */
export function resolvePath(folder: string, written: string): string {
  const literal = path.resolve(folder, written);
  if (NOTHING.test(written) && (process.platform === 'win32' || !fs.existsSync(literal))) return devNull;
  return !written.includes('\\') || fs.existsSync(literal)
    ? literal
    : path.resolve(folder, written.replaceAll('\\', '/'));
}

/** `name` is what messages call it. */
export function readOrdinaryFile(file: string, name: string, limit: number): Buffer {
  return orCannot(`read ${name}`, () => {
    const stats = isNothing(file) ? undefined : fs.statSync(file);
    if (stats?.isFIFO()) throw new InputError(`${name} is a pipe, so only a run can tell what it holds.`);
    if (!stats || stats.isCharacterDevice() || stats.isBlockDevice())
      throw new InputError(`${name} is a device, not a file.`);
    checkFileSize(name, stats.size, limit);
    return fs.readFileSync(file);
  });
}

export async function readFileOrPipe(file: string, name: string, limit: number): Promise<Uint8Array> {
  try {
    const isPipe = !isNothing(file) && fs.statSync(file).isFIFO();
    return isPipe ? await readPipe(file, name, limit) : readOrdinaryFile(file, name, limit);
  } catch (error) {
    throw cannot(`read ${name}`, error);
  }
}

function isElf(file: string): boolean {
  const start = Buffer.alloc(ELF_MAGIC.length);
  // A file that can be written but not read is no firmware of the user's.
  attempt(() => withFile(fs.openSync(file, 'r'), (descriptor) => fs.readSync(descriptor, start)));
  return start.toString('latin1') === ELF_MAGIC;
}

/** Call before the run, so that a long one is not spent in vain. It creates nothing. */
export function checkWritable(file: string, name: string): void {
  if (isNothing(file)) return;
  orCannot(`write ${name}`, () => {
    const stats = statIfExists(file);
    if (stats?.isDirectory()) throw new InputError(`Cannot write ${name}: it is a folder.`);
    if (stats?.isFile() && (INPUT_FILE.test(file) || isElf(file))) {
      throw new InputError(`${name} is firmware or a script, so it is not overwritten. Name another file to write.`);
    }
    fs.accessSync(stats ? file : path.dirname(file), fs.constants.W_OK);
  });
}

/** Writes all of the bytes: a disk that is nearly full takes only some, and fails at the next. */
export function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
  }
}
