import { lstatSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { scratch } from './cli';

/** Windows lets only some users make symbolic links, and Wine reports success but makes none. */
export function canMakeLinks() {
  const link = path.join(scratch({ target: '' }), 'link');
  try {
    symlinkSync('target', link);
  } catch (error) {
    if (process.platform !== 'win32') throw error;
  }
  return lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** On Windows, `kill` ends a process at once, whichever signal it names. */
export const HAS_SIGNALS = process.platform !== 'win32';
