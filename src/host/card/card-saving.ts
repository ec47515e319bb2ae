import { accessSync, constants, fsyncSync, ftruncateSync, openSync, readSync, statSync } from 'node:fs';
import { BLOCK_BYTES } from '../../devices/sd-card/sd-card';
import { NotReplaced, replaceFile, withFile, writeAt } from '../files';

type Blocks = ReadonlyMap<number, Uint8Array>;

/** To copy more would take longer than an editor waits for a session to end. */
const MOST_COPIED_BYTES = 256 << 20;
const CHUNK_BYTES = 1 << 16;

/** Stretches of zeros are left out, so a sparse image stays sparse. */
function copy(from: number, to: number, size: number): void {
  const [chunk, zeros] = [Buffer.alloc(CHUNK_BYTES), Buffer.alloc(CHUNK_BYTES)];
  ftruncateSync(to, size);
  for (let position = 0; position < size; position += CHUNK_BYTES) {
    const length = readSync(from, chunk, { position });
    if (chunk.compare(zeros, 0, length, 0, length) !== 0) writeAt(to, chunk.subarray(0, length), position);
  }
}

/** From the last block down, so that data is written before the tables that point to it. */
function writeBlocks(descriptor: number, written: Blocks): void {
  for (const [block, bytes] of [...written].sort(([a], [b]) => b - a)) writeAt(descriptor, bytes, block * BLOCK_BYTES);
}

/** Writes each block again as it is. A sparse image then has room for it, or a full disk shows before anything changes. */
function reserve(descriptor: number, written: Blocks): void {
  const bytes = new Uint8Array(BLOCK_BYTES);
  for (const block of written.keys()) {
    readSync(descriptor, bytes, { position: block * BLOCK_BYTES });
    writeAt(descriptor, bytes, block * BLOCK_BYTES);
  }
  fsyncSync(descriptor);
}

/** Whether the image could be replaced whole, by a copy that has the new blocks. If not, it is as it was. */
function replaceImage(path: string, written: Blocks): boolean {
  const { size, nlink } = statSync(path);
  if (size > MOST_COPIED_BYTES || nlink > 1) return false;
  try {
    replaceFile(path, (fresh) => {
      withFile(openSync(path, 'r'), (old) => copy(old, fresh, size));
      writeBlocks(fresh, written);
    });
    return true;
  } catch (error) {
    if (error instanceof NotReplaced) throw error;
    return false;
  }
}

/** Puts blocks into a card image, atomically where it can be replaced. */
export function saveBlocks(path: string, written: Blocks): void {
  // A rename would get round a file that is read-only.
  accessSync(path, constants.W_OK);
  if (replaceImage(path, written)) return;
  withFile(openSync(path, 'r+'), (descriptor) => {
    reserve(descriptor, written);
    writeBlocks(descriptor, written);
    fsyncSync(descriptor);
  });
}
