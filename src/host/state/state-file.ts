import * as fs from 'node:fs';
import path from 'node:path';
import type { NonVolatile } from '../../chip/system';
import { InputError } from '../../engine';
import { decodeText } from '../../formats/text';
import type { Session } from '../../session/session';
import {
  cannotReplace,
  checkWritable,
  followLinks,
  isNothing,
  orCannot,
  readOrdinaryFile,
  replaceFile,
  statIfExists,
} from '../files';
import { decodeState, encodeState } from './state-format';

/** A file with all of flash in it has about 370 KB. */
const SIZE_LIMIT = 16 << 20;

/**
 * Gives nothing if there is no file yet. Throws `InputError` for one that is damaged or newer, which must then not be
 * written, and for one that could not be written at the end of the run. `name` is what messages call it.
 */
export function readStateFile(file: string, name = file): NonVolatile | undefined {
  checkWritable(file, name);
  const exists = orCannot(`write ${name}`, () => {
    const target = followLinks(file);
    const stats = statIfExists(target);
    if (stats && !stats.isFile()) throw new InputError(`${name} is not an ordinary file, so it cannot keep the state.`);
    fs.accessSync(path.dirname(target), fs.constants.W_OK);
    return stats !== undefined;
  });
  return exists ? decodeState(decodeText(readOrdinaryFile(file, name, SIZE_LIMIT)), name) : undefined;
}

/** Whenever the process is killed, the file is whole: the old one or the new. */
export function writeStateFile(file: string, content: NonVolatile, name = file): void {
  const text = encodeState(content);
  try {
    replaceFile(file, (descriptor) => fs.writeFileSync(descriptor, text));
  } catch (error) {
    throw cannotReplace(`write ${name}`, name, error);
  }
}

export function attachState(session: Session, name: string): void {
  // It is replaced only if it reads as a state file, so it can overwrite no other input.
  const file = session.files.addInput(name, 'the state file');
  if (isNothing(file)) return;
  const { system } = session.machine.chip;
  const saved = readStateFile(file, name);
  if (saved) system.importNonVolatile(saved);
  session.attach({ save: () => writeStateFile(file, system.exportNonVolatile(), name) });
}
