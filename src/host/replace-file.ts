import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';

/** A link stays a link: it is the file behind it that is replaced, or made. */
export function followLinks(file: string): string {
  if (fs.statSync(file, { throwIfNoEntry: false })) return fs.realpathSync(file);
  if (!fs.lstatSync(file, { throwIfNoEntry: false })) return file;
  return followLinks(path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file)));
}

/** `fill` writes the new content. Whenever it fails or the process is killed, the file is whole: the old or the new. */
export function replaceFile(name: string, fill: (descriptor: number) => void): void {
  const file = followLinks(name);
  const temporary = path.join(path.dirname(file), `.lm3s-sim-${randomBytes(6).toString('hex')}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx');
  try {
    try {
      const old = fs.statSync(file, { throwIfNoEntry: false });
      if (old) fs.fchmodSync(descriptor, old.mode);
      fill(descriptor);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
