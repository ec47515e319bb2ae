import { accessSync, constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../engine/input-error';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links form a loop',
  EADDRINUSE: 'the port is in use',
};

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

/** Turns a failed system call into "Cannot read app.elf: it is a folder." */
export function cannot(action: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`Cannot ${action}: ${CAUSES[errorCode(error)] ?? (error as Error).message}.`);
}

function exists(file: string): boolean {
  try {
    accessSync(file);
    return true;
  } catch {
    return false;
  }
}

/** A backslash separates folders on every system, unless a file really has one in its name. */
export function resolvePath(folder: string, written: string): string {
  const literal = path.resolve(folder, written);
  return !written.includes('\\') || exists(literal) ? literal : path.resolve(folder, written.replaceAll('\\', '/'));
}

/** `name` is what messages call it. */
export function readInputFile(file: string, name: string, limit: number): Uint8Array {
  try {
    const stats = statSync(file);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new InputError(`${name} is a device, not a file.`);
    if (stats.size > limit) {
      throw new InputError(`${name} is too large: it has ${stats.size} bytes, and the limit is ${limit >> 20} MB.`);
    }
    return readFileSync(file);
  } catch (error) {
    throw cannot(`read ${name}`, error);
  }
}

/** For a file that is written at the end, so that a long run is not spent in vain. It creates nothing. */
export function checkWritable(file: string, name: string): void {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new InputError(`Cannot write ${name}: it is a folder.`);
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
