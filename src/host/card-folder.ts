import type { DiskIO, FatFs } from 'js-fatfs';
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { BlockSource } from '../board/devices/card-slot';
import { BLOCK_BYTES } from '../board/devices/sd-card';
import { InputError } from '../engine/input-error';
import { cannot } from './files';

type Library = typeof import('js-fatfs');

const MEGABYTE = 1 << 20;
/** The card is built in memory. */
const MOST_BYTES = 256 * MEGABYTE;
const MOST_ENTRIES = 10000;
const SMALLEST_CARD = 64 * MEGABYTE;
const LARGEST_CLUSTER = 32 * 1024;
/** A cluster, and the directory entries of a long name. */
const OVERHEAD_BYTES = LARGEST_CLUSTER + 1024;
const CHUNK_BYTES = 64 * 1024;
const LETTERS_IN_ENTRY = 13;
const US_CODE_PAGE = 437;

interface Entry {
  /** From the folder, with forward slashes. */
  readonly name: string;
  /** Undefined for a folder. */
  readonly size: number | undefined;
}

/** A partitioned FAT16 card that holds a copy of a folder, with room to spare. */
export async function folderAsCard(folder: string, name: string): Promise<BlockSource> {
  const entries = listFolder(folder, name);
  const needed = entries.reduce((sum, { size = 0 }) => sum + size + OVERHEAD_BYTES, 0);
  const cardBytes = Math.max(SMALLEST_CARD, 2 ** Math.ceil(Math.log2(1.5 * needed)));
  const library = await import('js-fatfs');
  const disk = new MemoryDisk(library, cardBytes / BLOCK_BYTES);
  const volume = new Volume(library, await library.create({ diskio: disk, codepage: US_CODE_PAGE }), name);
  atFixedDate(() => {
    volume.format(entries, cardBytes);
    for (const entry of entries) {
      if (entry.size === undefined) volume.addFolder(entry.name);
      else volume.addFile(entry.name, readEntry(folder, entry.name, name));
    }
  });
  return { blockCount: disk.blockCount, read: (block) => disk.block(block) };
}

/**
 * The card must depend on names and contents alone. FatFs stamps entries and the volume with the local time, which
 * js-fatfs takes from `Date.now` and offers no way to set. Nothing else runs during the synchronous `work`.
 */
function atFixedDate(work: () => void): void {
  const { now } = Date;
  Date.now = () => new Date(2008, 0, 1, 12).getTime();
  try {
    work();
  } finally {
    Date.now = now;
  }
}

function readEntry(folder: string, entry: string, name: string): Uint8Array {
  try {
    return readFileSync(path.join(folder, entry));
  } catch (error) {
    throw cannot(`read ${entry} in ${name}`, error);
  }
}

/** In a fixed order, parents first. It follows links, and leaves out loops, broken links, sockets and devices. */
function listFolder(folder: string, name: string): Entry[] {
  const entries: Entry[] = [];
  let bytes = 0;
  const visit = (prefix: string, ancestors: readonly string[]): void => {
    for (const child of readdirSync(path.join(folder, prefix)).sort()) {
      const file = path.join(folder, prefix, child);
      const stats = statSync(file, { throwIfNoEntry: false });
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

/** Keeps only the blocks that are not all zero. */
class MemoryDisk implements DiskIO {
  private readonly blocks = new Map<number, Uint8Array>();

  constructor(
    private readonly library: Library,
    readonly blockCount: number,
  ) {}

  block(block: number): Uint8Array {
    return this.blocks.get(block) ?? new Uint8Array(BLOCK_BYTES);
  }

  initialize(): number {
    return 0;
  }

  status(): number {
    return 0;
  }

  read(fatFs: FatFs, _drive: number, buffer: number, first: number, count: number): number {
    for (let i = 0; i < count; i++) fatFs.HEAPU8.set(this.block(first + i), buffer + i * BLOCK_BYTES);
    return this.library.RES_OK;
  }

  write(fatFs: FatFs, _drive: number, buffer: number, first: number, count: number): number {
    for (let i = 0; i < count; i++) {
      const bytes = fatFs.HEAPU8.subarray(buffer + i * BLOCK_BYTES, buffer + (i + 1) * BLOCK_BYTES);
      if (bytes.some((byte) => byte !== 0)) this.blocks.set(first + i, bytes.slice());
      else this.blocks.delete(first + i);
    }
    return this.library.RES_OK;
  }

  ioctl(fatFs: FatFs, _drive: number, command: number, result: number): number {
    const { library } = this;
    if (command === library.GET_SECTOR_COUNT) fatFs.setValue(result, this.blockCount, 'i32');
    if (command === library.GET_SECTOR_SIZE) fatFs.setValue(result, BLOCK_BYTES, 'i16');
    if (command === library.GET_BLOCK_SIZE) fatFs.setValue(result, 1, 'i32');
    return library.RES_OK;
  }
}

class Volume {
  private readonly buffer: number;
  private readonly file: number;
  private readonly count: number;

  constructor(
    private readonly library: Library,
    private readonly fatFs: FatFs,
    private readonly name: string,
  ) {
    this.buffer = fatFs.malloc(CHUNK_BYTES);
    this.file = fatFs.malloc(library.sizeof_FIL);
    this.count = fatFs.malloc(4);
  }

  /** The root directory of FAT16 cannot grow, so it is made for these entries and some more. */
  format(entries: readonly Entry[], cardBytes: number): void {
    const { library, fatFs } = this;
    const inRoot = entries.filter(({ name }) => !name.includes('/'));
    const slots = inRoot.reduce((sum, { name }) => sum + 1 + Math.ceil(name.length / LETTERS_IN_ENTRY), 0);
    const rootEntries = Math.min(512 * Math.ceil((slots + 128) / 512), 32768);
    // Few clusters make a short FAT, which firmware reads whole to count the free ones.
    const clusterBytes = Math.min(cardBytes / 8192, LARGEST_CLUSTER);
    const options = { fmt: library.FM_FAT, n_fat: 2, align: 0, n_root: rootEntries, au_size: clusterBytes };
    this.check(fatFs.f_mkfs('', options, this.buffer, CHUNK_BYTES), 'the files');
    this.check(fatFs.f_mount(fatFs.malloc(library.sizeof_FATFS), '', 1), 'the files');
  }

  addFolder(entry: string): void {
    this.check(this.fatFs.f_mkdir(this.pathOf(entry)), entry);
  }

  addFile(entry: string, bytes: Uint8Array): void {
    const { library, fatFs, file } = this;
    this.check(fatFs.f_open(file, this.pathOf(entry), library.FA_WRITE | library.FA_CREATE_NEW), entry);
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      const chunk = bytes.subarray(start, start + CHUNK_BYTES);
      fatFs.HEAPU8.set(chunk, this.buffer);
      this.check(fatFs.f_write(file, this.buffer, chunk.length, this.count), entry);
      if (fatFs.getValue(this.count, 'i32') < chunk.length) this.check(library.FR_DENIED, entry);
    }
    this.check(fatFs.f_close(file), entry);
  }

  /** FatFs would take a backslash for a separator, and a colon for the end of a drive's name. */
  private pathOf(entry: string): string {
    if (/[\\:]/.test(entry)) this.check(this.library.FR_INVALID_NAME, entry);
    return `/${entry}`;
  }

  private check(result: number, entry: string): void {
    const { library } = this;
    if (result === library.FR_OK) return;
    const causes: Partial<Record<number, string>> = {
      [library.FR_INVALID_NAME]: 'FAT does not allow its name',
      [library.FR_EXIST]: 'FAT cannot tell its name from another one there, as it ignores case',
      [library.FR_DENIED]: 'there is no room',
    };
    throw new InputError(
      `Cannot put ${entry} of ${this.name} on a card: ${causes[result] ?? `FatFs error ${result}`}.`,
    );
  }
}
