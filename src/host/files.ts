import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import path from 'node:path';
import { InputError } from '../engine/input-error';
import { checkFileSize } from '../image/file-size';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links form a loop',
  EADDRINUSE: 'the port is in use',
  ECONNREFUSED: 'nothing listens there',
};

/** `test --junit *.lm3s` takes the first script for the name of the report. */
const INPUT_FILE = /\.(elf|axf|lm3s)$/i;

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

/** Turns a failed system call into "Cannot read app.elf: it is a folder." */
export function cannot(action: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`Cannot ${action}: ${CAUSES[errorCode(error)] ?? (error as Error).message}.`);
}

/** A backslash separates folders on every system, unless a file really has one in its name. */
export function resolvePath(folder: string, written: string): string {
  const literal = path.resolve(folder, written);
  return !written.includes('\\') || existsSync(literal) ? literal : path.resolve(folder, written.replaceAll('\\', '/'));
}

/** A pipe tells its size only by ending, which it may never do. */
function readPipe(file: string, name: string, limit: number): Uint8Array {
  const descriptor = openSync(file, 'r');
  try {
    const [pieces, buffer]: [Buffer[], Buffer] = [[], Buffer.alloc(1 << 16)];
    for (let size = 0; size <= limit;) {
      const length = readSync(descriptor, buffer);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(buffer.subarray(0, length)));
      size += length;
    }
    throw new InputError(`${name} is too large: the limit is ${limit >> 20} MB.`);
  } finally {
    closeSync(descriptor);
  }
}

/** `name` is what messages call it. */
export function readInputFile(file: string, name: string, limit: number): Uint8Array {
  try {
    const stats = statSync(file);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new InputError(`${name} is a device, not a file.`);
    checkFileSize(name, stats.size, limit);
    return stats.isFile() ? readFileSync(file) : readPipe(file, name, limit);
  } catch (error) {
    throw cannot(`read ${name}`, error);
  }
}

/** Call before the run, so that a long one is not spent in vain. It creates nothing. */
export function checkWritable(file: string, name: string): void {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new InputError(`Cannot write ${name}: it is a folder.`);
    if (stats && INPUT_FILE.test(file)) {
      throw new InputError(`${name} is firmware or a script, so it is not overwritten. Name another file to write.`);
    }
    accessSync(stats ? file : path.dirname(file), constants.W_OK);
  } catch (error) {
    throw cannot(`write ${name}`, error);
  }
}

export function writeOutputFile(file: string, name: string, content: Uint8Array | string): void {
  try {
    writeFileSync(file, content);
  } catch (error) {
    throw cannot(`write ${name}`, error);
  }
}

/** Writes all of the bytes: a disk that is nearly full takes only some, and fails at the next. */
export function writeAt(descriptor: number, bytes: Uint8Array, position: number | undefined): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
  }
}
