import type { BlockSource } from '../../devices/sd-card/card-slot';
import { BLOCK_BYTES } from '../../devices/sd-card/sd-card';
import { InputError } from '../../engine';
import { type FatName, FatNames } from './fat-names';

export const LARGEST_CLUSTER = 32 * 1024;
const SLOT_BYTES = 32;
const MOST_ROOT_SLOTS = 32768;
const MOST_SLOTS = 65536;
/** Where a slot of a long name keeps its UTF-16 units. */
const LETTER_OFFSETS = [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30];
const SECTORS_IN_TRACK = 63;
/** The partition begins at the second track, with the boot sector and then two copies of the FAT. */
const BOOT_BLOCK = SECTORS_IN_TRACK;
const FAT_BLOCK = BOOT_BLOCK + 1;
const FIRST_CLUSTER = 2;
const END_OF_CHAIN = 0xffff;
const FIXED_DISK = 0xf8;
/** Noon on 1 January 2008. The card must depend on names and contents alone. */
const TIMESTAMP = 0x38216000;

const enum Attribute {
  LongName = 0x0f,
  Directory = 0x10,
  Archive = 0x20,
}

interface Directory {
  readonly names: FatNames;
  /** The root has none: it lies before the clusters. */
  readonly clusters: number[];
  slots: number;
}

const slotsOfLongName = (name: string): number => Math.ceil(name.length / LETTER_OFFSETS.length);

function longNameSlots({ short, long = '' }: FatName): Buffer[] {
  const checksum = Buffer.from(short, 'latin1').reduce((sum, byte) => ((sum >> 1) + (sum << 7) + byte) & 0xff, 0);
  return Array.from({ length: slotsOfLongName(long) }, (_, index) => {
    const slot = Buffer.alloc(SLOT_BYTES);
    slot[0] = (index + 1) | (index + 1 === slotsOfLongName(long) ? 0x40 : 0);
    slot[11] = Attribute.LongName;
    slot[13] = checksum;
    LETTER_OFFSETS.forEach((offset, letter) => {
      const at = index * LETTER_OFFSETS.length + letter;
      slot.writeUInt16LE(at < long.length ? long.charCodeAt(at) : at === long.length ? 0 : 0xffff, offset);
    });
    return slot;
  }).reverse();
}

function describe(slot: Buffer, short: string, attribute: Attribute, cluster: number): void {
  slot.write(short, 'latin1');
  slot[11] = attribute;
  if (attribute === Attribute.Archive) slot.writeUInt32LE(TIMESTAMP, 14);
  slot.writeUInt32LE(TIMESTAMP, 22);
  slot.writeUInt16LE(cluster, 26);
}

/**
 * A card with one FAT16 partition, built in memory, byte for byte as FatFs would format and fill it. FatFs itself reads
 * through the whole directory several times for each new name.
 */
export class FatVolume implements BlockSource {
  private readonly blocks = new Map<number, Uint8Array>();
  private readonly directories = new Map<string, Directory>([['', { names: new FatNames(), clusters: [], slots: 0 }]]);
  private readonly clusterBlocks: number;
  private readonly fatBlocks: number;
  private readonly rootSlots: number;
  private nextCluster = FIRST_CLUSTER;

  /** `blockCount` must leave room for all that is added. `name` is what messages call the folder. */
  constructor(
    readonly blockCount: number,
    rootNames: readonly string[],
    private readonly name: string,
  ) {
    // The root directory cannot grow, so it is made for these entries and some more.
    const slots = rootNames.reduce((sum, each) => sum + 1 + slotsOfLongName(each), 0);
    this.rootSlots = Math.min(512 * Math.ceil((slots + 128) / 512), MOST_ROOT_SLOTS);
    // Few clusters make a short FAT, which firmware reads whole to count the free ones.
    this.clusterBlocks = Math.min(blockCount / 8192, LARGEST_CLUSTER / BLOCK_BYTES);
    const clusters = Math.floor((blockCount - BOOT_BLOCK) / this.clusterBlocks);
    this.fatBlocks = Math.ceil((2 * (clusters + FIRST_CLUSTER)) / BLOCK_BYTES);
    this.writePartitionTable();
    this.writeBootSector();
    this.link(0, 0xff00 | FIXED_DISK);
    this.link(1, END_OF_CHAIN);
  }

  read(block: number): Uint8Array {
    return this.blocks.get(block) ?? new Uint8Array(BLOCK_BYTES);
  }

  /** Paths have forward slashes, and a folder comes before what is in it. Throws `InputError`, as does `addFile`. */
  addFolder(path: string): void {
    const cluster = this.allocate();
    const directory = { names: new FatNames(), clusters: [cluster], slots: 0 };
    this.directories.set(path, directory);
    describe(this.addSlot(directory), '.'.padEnd(11), Attribute.Directory, cluster);
    describe(this.addSlot(directory), '..'.padEnd(11), Attribute.Directory, this.parentOf(path).clusters.at(0) ?? 0);
    this.addEntry(path, Attribute.Directory).writeUInt16LE(cluster, 26);
  }

  addFile(path: string, bytes: Uint8Array): void {
    const slot = this.addEntry(path, Attribute.Archive);
    if (bytes.length > 0) slot.writeUInt16LE(this.nextCluster, 26);
    slot.writeUInt32LE(bytes.length, 28);
    const first = this.blockOf(this.nextCluster);
    for (let index = 0, cluster; index * BLOCK_BYTES < bytes.length; index++) {
      if (index % this.clusterBlocks === 0) cluster = this.allocate(cluster);
      const part = bytes.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
      if (part.some((byte) => byte !== 0)) this.bytesAt(first + index).set(part);
    }
  }

  private parentOf(path: string): Directory {
    const parent = this.directories.get(path.slice(0, Math.max(path.lastIndexOf('/'), 0)));
    if (!parent) throw new Error(`${path} is added before its folder.`);
    return parent;
  }

  private addEntry(path: string, attribute: Attribute): Buffer {
    const refusal = (cause: string): InputError =>
      new InputError(`Cannot put ${path} of ${this.name} on a card: ${cause}.`);
    const parent = this.parentOf(path);
    const name = parent.names.add(path.slice(path.lastIndexOf('/') + 1));
    if (typeof name === 'string') throw refusal(name);
    const longSlots = longNameSlots(name);
    if (parent.slots + longSlots.length >= (parent.clusters.length > 0 ? MOST_SLOTS : this.rootSlots))
      throw refusal('FAT has no room for more names in its folder. Shorten them, or spread them over folders');
    for (const slot of longSlots) this.addSlot(parent).set(slot);
    const slot = this.addSlot(parent);
    describe(slot, name.short, attribute, 0);
    slot[12] = name.caseFlags;
    return slot;
  }

  private addSlot(directory: Directory): Buffer {
    const { clusters } = directory;
    const offset = directory.slots++ * SLOT_BYTES;
    if (clusters.length === 0) return this.bytesAt(this.rootBlock, offset);
    const inCluster = offset % (this.clusterBlocks * BLOCK_BYTES);
    if (offset > 0 && inCluster === 0) clusters.push(this.allocate(clusters.at(-1)));
    return this.bytesAt(this.blockOf(clusters[clusters.length - 1]), inCluster);
  }

  private get rootBlock(): number {
    return FAT_BLOCK + 2 * this.fatBlocks;
  }

  private blockOf(cluster: number): number {
    return (
      this.rootBlock + (this.rootSlots * SLOT_BYTES) / BLOCK_BYTES + (cluster - FIRST_CLUSTER) * this.clusterBlocks
    );
  }

  private allocate(previous?: number): number {
    const cluster = this.nextCluster++;
    if (this.blockOf(cluster + 1) > this.blockCount)
      throw new InputError(`${this.name} has grown while it was put on a card.`);
    if (previous !== undefined) this.link(previous, cluster);
    this.link(cluster, END_OF_CHAIN);
    return cluster;
  }

  private link(cluster: number, next: number): void {
    for (const fat of [FAT_BLOCK, FAT_BLOCK + this.fatBlocks]) this.bytesAt(fat, 2 * cluster).writeUInt16LE(next);
  }

  /** A view to write through, from `offset` bytes after the start of a block to the end of the block that is there. */
  private bytesAt(start: number, offset = 0): Buffer {
    const block = start + Math.floor(offset / BLOCK_BYTES);
    const bytes = this.read(block);
    this.blocks.set(block, bytes);
    return Buffer.from(bytes.buffer, offset % BLOCK_BYTES);
  }

  private writePartitionTable(): void {
    let heads = 8;
    while (heads < 255 && Math.floor(this.blockCount / heads / SECTORS_IN_TRACK) > 1024)
      heads = Math.min(2 * heads, 255);
    const chs = (block: number): number[] => {
      const track = Math.floor(block / SECTORS_IN_TRACK);
      const cylinder = Math.floor(track / heads);
      return [track % heads, ((cylinder >> 2) & 0xc0) | ((block % SECTORS_IN_TRACK) + 1), cylinder & 0xff];
    };
    const fat16Type = 0x06;
    const record = this.bytesAt(0);
    record.set([...chs(BOOT_BLOCK), fat16Type, ...chs(this.blockCount - 1)], 447);
    record.writeUInt32LE(BOOT_BLOCK, 454);
    record.writeUInt32LE(this.blockCount - BOOT_BLOCK, 458);
    record.writeUInt16LE(0xaa55, 510);
  }

  private writeBootSector(): void {
    const sectors = this.blockCount - BOOT_BLOCK;
    const fields: Record<string, [offset: number, bytes: number, value: number]> = {
      bytesPerSector: [11, 2, BLOCK_BYTES],
      sectorsPerCluster: [13, 1, this.clusterBlocks],
      reservedSectors: [14, 2, FAT_BLOCK - BOOT_BLOCK],
      fats: [16, 1, 2],
      rootEntries: [17, 2, this.rootSlots],
      media: [21, 1, FIXED_DISK],
      sectorsPerFat: [22, 2, this.fatBlocks],
      sectorsPerTrack: [24, 2, SECTORS_IN_TRACK],
      heads: [26, 2, 255],
      hiddenSectors: [28, 4, BOOT_BLOCK],
      sectors: [32, 4, sectors],
      drive: [36, 1, 0x80],
      extendedSignature: [38, 1, 0x29],
      serialNumber: [39, 4, TIMESTAMP + sectors],
      signature: [510, 2, 0xaa55],
    };
    const boot = this.bytesAt(BOOT_BLOCK);
    // A jump to itself, and the name that drivers expect.
    boot.write('\xeb\xfe\x90MSDOS5.0', 'latin1');
    boot.write('NO NAME    FAT     ', 43);
    for (const [offset, bytes, value] of Object.values(fields)) boot.writeUIntLE(value, offset, bytes);
  }
}
