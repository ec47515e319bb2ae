import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { BlockSource } from '../../devices/sd-card/card-slot';
import { BLOCK_BYTES } from '../../devices/sd-card/sd-card';
import { InputError } from '../../engine';
import { FatVolume, LARGEST_CLUSTER } from './fat-volume';
import { orCannot, statIfExists } from '../files';

const MEGABYTE = 1 << 20;
/** The card is built in memory. */
const MOST_BYTES = 256 * MEGABYTE;
const MOST_ENTRIES = 10000;
const SMALLEST_CARD = 64 * MEGABYTE;
/** A cluster, and the directory entries of a long name. */
const OVERHEAD_BYTES = LARGEST_CLUSTER + 1024;

interface Entry {
  /** From the folder, with forward slashes. */
  readonly name: string;
  /** Undefined for a folder. */
  readonly size: number | undefined;
}

/** A partitioned FAT16 card that holds a copy of a folder, with room to spare. */
export function folderAsCard(folder: string, name: string): BlockSource {
  const entries = listFolder(folder, name);
  const needed = entries.reduce((sum, { size = 0 }) => sum + size + OVERHEAD_BYTES, 0);
  const cardBytes = Math.max(SMALLEST_CARD, 2 ** Math.ceil(Math.log2(1.5 * needed)));
  const rootNames = entries.map((entry) => entry.name).filter((each) => !each.includes('/'));
  const volume = new FatVolume(cardBytes / BLOCK_BYTES, rootNames, name);
  for (const entry of entries) {
    const read = (): Uint8Array => readFileSync(path.join(folder, entry.name));
    if (entry.size === undefined) volume.addFolder(entry.name);
    else volume.addFile(entry.name, orCannot(`read ${entry.name} in ${name}`, read));
  }
  return { blockCount: volume.blockCount, read: (block) => volume.read(block) };
}

/** In a fixed order, parents first. It follows links, and leaves out loops, broken links, sockets and devices. */
function listFolder(folder: string, name: string): Entry[] {
  const entries: Entry[] = [];
  let bytes = 0;
  const visit = (prefix: string, ancestors: readonly string[]): void => {
    for (const child of readdirSync(path.join(folder, prefix)).sort()) {
      const file = path.join(folder, prefix, child);
      const stats = statIfExists(file);
      if (stats?.isFile()) {
        entries.push({ name: prefix + child, size: stats.size });
        bytes += stats.size;
      } else if (stats?.isDirectory() && !ancestors.includes(realpathSync(file))) {
        entries.push({ name: prefix + child, size: undefined });
        visit(`${prefix}${child}/`, [...ancestors, realpathSync(file)]);
      }
      if (bytes > MOST_BYTES || entries.length > MOST_ENTRIES) {
        const limits = `${MOST_BYTES / MEGABYTE} MB in ${MOST_ENTRIES} files`;
        throw new InputError(`${name} is too large to present as a card: the limit is ${limits}. Use a card image.`);
      }
    }
  };
  visit('', [realpathSync(folder)]);
  return entries;
}
