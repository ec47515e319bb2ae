import { closeSync, openSync, readSync, statSync, type Stats } from 'node:fs';
import type { BlockSource } from '../../devices/sd-card/card-slot';
import { BLOCK_BYTES } from '../../devices/sd-card/sd-card';
import { InputError } from '../../engine';
import { folderAsCard } from './card-folder';
import { saveBlocks } from './card-saving';
import { cannotReplace, orCannot } from '../files';

/** Block numbers have 32 bits. */
const MOST_BLOCKS = 2 ** 32;

export interface HostCard extends BlockSource {
  /** Ends its use. An image takes the blocks that firmware wrote; a folder is never changed. */
  close(written: ReadonlyMap<number, Uint8Array>): void;
}

/** A card image, or a folder to present as a FAT card. `name` is what messages call it. */
export function openCard(path: string, name = path): HostCard {
  return orCannot(`read ${name}`, () => {
    const stats = statSync(path);
    if (stats.isDirectory()) return { ...folderAsCard(path, name), close: () => undefined };
    if (!stats.isFile()) throw new InputError(`${name} is neither a card image nor a folder.`);
    return new CardImage(path, name, stats);
  });
}

/** Blocks are read as they are needed. The file stays as it is until `close`, so that a run can go back in time. */
class CardImage implements HostCard {
  readonly blockCount: number;
  private descriptor: number | undefined;

  constructor(
    private readonly path: string,
    private readonly name: string,
    private readonly opened: Stats,
  ) {
    const { size } = opened;
    this.blockCount = size / BLOCK_BYTES;
    if (size === 0 || !Number.isInteger(this.blockCount)) {
      throw new InputError(`${name} is no card image: its ${size} bytes are not one or more blocks of ${BLOCK_BYTES}.`);
    }
    if (this.blockCount > MOST_BLOCKS) throw new InputError(`${name} is too large for a card: the limit is 2 TB.`);
    this.descriptor = openSync(path, 'r');
  }

  read(block: number): Uint8Array {
    const { descriptor, name } = this;
    if (descriptor === undefined) throw new Error(`${name} is read after it was closed.`);
    const bytes = new Uint8Array(BLOCK_BYTES);
    orCannot(`read ${name}`, () => readSync(descriptor, bytes, 0, BLOCK_BYTES, block * BLOCK_BYTES));
    return bytes;
  }

  close(written: ReadonlyMap<number, Uint8Array>): void {
    if (this.descriptor === undefined) return;
    closeSync(this.descriptor);
    this.descriptor = undefined;
    try {
      if (written.size > 0) this.writeBack(written);
    } catch (error) {
      throw cannotReplace(`save what the firmware wrote to ${this.name}`, this.name, error);
    }
  }

  private writeBack(written: ReadonlyMap<number, Uint8Array>): void {
    const { size, mtimeMs, ino } = statSync(this.path);
    if (size !== this.opened.size || mtimeMs !== this.opened.mtimeMs || ino !== this.opened.ino) {
      throw new InputError(
        `${this.name} was changed by something else during the run. What the firmware wrote is not saved, ` +
          'because mixing the two would damage the file system.',
      );
    }
    saveBlocks(this.path, written);
  }
}
