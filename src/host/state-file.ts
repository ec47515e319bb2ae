import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import type { NonVolatile } from '../chip/system';
import { InputError } from '../engine/input-error';
import { cannot, checkWritable, readInputFile } from './files';
import { decodeState, encodeState } from './state-format';

/** A file with all of flash in it has about 370 KB. */
const SIZE_LIMIT = 16 << 20;

/**
 * Gives nothing if there is no file yet. Throws `InputError` for one that is damaged or newer, which must then not be
 * written, and for one that could not be written at the end of the run. `name` is what messages call it.
 */
export function readStateFile(file: string, name = file): NonVolatile | undefined {
  checkWritable(file, name);
  try {
    const target = followLinks(file);
    const stats = fs.statSync(target, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new InputError(`${name} is not an ordinary file, so it cannot keep the state.`);
    fs.accessSync(path.dirname(target), fs.constants.W_OK);
    if (!stats) return undefined;
  } catch (error) {
    throw cannot(`write ${name}`, error);
  }
  return decodeState(new TextDecoder().decode(readInputFile(file, name, SIZE_LIMIT)), name);
}

/** Whenever the process is killed, the file is whole: the old one or the new. */
export function writeStateFile(file: string, content: NonVolatile, name = file): void {
  const text = encodeState(content);
  try {
    replace(followLinks(file), text);
  } catch (error) {
    throw cannot(`write ${name}`, error);
  }
}

function replace(file: string, text: string): void {
  const temporary = path.join(path.dirname(file), `.lm3s-state-${randomBytes(6).toString('hex')}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx');
  try {
    try {
      const old = fs.statSync(file, { throwIfNoEntry: false });
      if (old) fs.fchmodSync(descriptor, old.mode);
      fs.writeFileSync(descriptor, text);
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

/** A link stays a link: it is the file behind it that is replaced, or made. */
function followLinks(file: string): string {
  if (fs.statSync(file, { throwIfNoEntry: false })) return fs.realpathSync(file);
  if (!fs.lstatSync(file, { throwIfNoEntry: false })) return file;
  return followLinks(path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file)));
}
