import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../../engine';
import { attempt, cannot, errorCode, statIfExists, withFile, writeAt } from './files';

/** A link stays a link: it is the file behind it that is replaced, or made. */
export function followLinks(file: string): string {
  if (statIfExists(file)) return fs.realpathSync(file);
  if (!fs.lstatSync(file, { throwIfNoEntry: false })) return file;
  return followLinks(path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file)));
}

/** Windows refuses to replace a file while another program, such as a virus scanner, has it open. */
const HELD = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_MS = [10, 20, 50, 100, 200, 400, 500, 700];

/** The new content is whole, in the file `kept`, but could not take the old one's place. */
export class NotReplaced extends Error {
  constructor(
    readonly kept: string,
    cause: unknown,
  ) {
    super(`The new content is in ${kept}.`, { cause });
  }
}

function rename(from: string, to: string): void {
  for (const pause of RETRY_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!HELD.includes(errorCode(error))) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  fs.renameSync(from, to);
}

/** A reader that forbids a rename often allows a write. Until that is done, the copy stands in for the file. */
function overwrite(from: string, to: string): void {
  const content = fs.readFileSync(from);
  withFile(fs.openSync(to, 'r+'), (descriptor) => {
    writeAt(descriptor, content, 0);
    fs.ftruncateSync(descriptor, content.length);
    fs.fsyncSync(descriptor);
  });
}

/** Whoever holds the other file may hold this one too. It does no harm if it stays. */
const discard = (file: string): void => attempt(() => fs.rmSync(file, { force: true }));

/**
 * `fill` writes the new content. Whenever it fails or the process is killed, there is a whole file: the old or the
 * new. Content that has been written is never discarded: see `NotReplaced`.
 */
export function replaceFile(name: string, fill: (descriptor: number) => void): void {
  const file = followLinks(name);
  const freshName = `${path.basename(file).slice(0, 60)}.${randomBytes(4).toString('hex')}.new`;
  const fresh = path.join(path.dirname(file), freshName);
  const descriptor = fs.openSync(fresh, 'wx');
  try {
    withFile(descriptor, () => {
      const old = statIfExists(file);
      if (old) fs.fchmodSync(descriptor, old.mode);
      fill(descriptor);
      fs.fsyncSync(descriptor);
    });
  } catch (error) {
    discard(fresh);
    throw error;
  }
  try {
    rename(fresh, file);
  } catch (error) {
    try {
      overwrite(fresh, file);
    } catch {
      throw new NotReplaced(fresh, error);
    }
    discard(fresh);
  }
}

/** As `cannot`, and says where the new content is if it was kept. */
export function cannotReplace(action: string, name: string, error: unknown): InputError {
  if (!(error instanceof NotReplaced)) return cannot(action, error);
  const { message } = cannot(action, error.cause);
  return new InputError(
    `${message} Nothing is lost: rename ${error.kept} to ${path.basename(name)} to use the new content.`,
  );
}
