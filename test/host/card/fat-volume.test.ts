import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FatNames } from '../../../src/host/card/fat-names';
import { FatVolume } from '../../../src/host/card/fat-volume';
import { fuzz } from '../../support/fuzz';

const MEGABYTE_BLOCKS = 2048;
const contentOf = (size) => Uint8Array.from({ length: size }, (_, index) => (index % 251) + 1);

/** Has FatFs format a disk and add the entries, each a path and a size, or no size for a folder. Gives its blocks. */
async function byFatFs(blockCount, boot, entries) {
  const library = await import('js-fatfs');
  const blocks = new Map();
  const eachBlock =
    (action) =>
    ({ HEAPU8 }, _drive, buffer, first, count) => {
      for (let i = 0; i < count; i++) action(first + i, HEAPU8.subarray(buffer + 512 * i, buffer + 512 * (i + 1)));
      return 0;
    };
  const answers = { [library.GET_SECTOR_COUNT]: blockCount, [library.GET_BLOCK_SIZE]: 1 };
  const diskio = {
    initialize: () => 0,
    status: () => 0,
    read: eachBlock((block, bytes) => bytes.set(blocks.get(block) ?? new Uint8Array(512))),
    write: eachBlock((block, bytes) => blocks.set(block, bytes.slice())),
    ioctl(fatFs, _drive, command, result) {
      if (command in answers) fatFs.setValue(result, answers[command], 'i32');
      if (command === library.GET_SECTOR_SIZE) fatFs.setValue(result, 512, 'i16');
      return 0;
    },
  };
  const fatFs = await library.create({ diskio, codepage: 437 });
  const [buffer, file, count] = [65536, library.sizeof_FIL, 4].map((size) => fatFs.malloc(size));
  const format = { fmt: library.FM_FAT, n_fat: 2, align: 0, n_root: boot.readUInt16LE(17), au_size: 512 * boot[13] };
  const { now } = Date;
  Date.now = () => new Date(2008, 0, 1, 12).getTime();
  try {
    assert.equal(fatFs.f_mkfs('', format, buffer, 65536), 0);
    fatFs.f_mount(fatFs.malloc(library.sizeof_FATFS), '', 1);
    for (const [path, size] of entries) {
      const mode = library.FA_WRITE | library.FA_CREATE_NEW;
      const result = size === undefined ? fatFs.f_mkdir(`/${path}`) : fatFs.f_open(file, `/${path}`, mode);
      assert.equal(result, 0, path);
      if (size === undefined) continue;
      fatFs.HEAPU8.set(contentOf(size), buffer);
      fatFs.f_write(file, buffer, size, count);
      fatFs.f_close(file);
    }
  } finally {
    Date.now = now;
  }
  return blocks;
}

function build(megabytes, entries) {
  const rootNames = entries.map(([path]) => path).filter((path) => !path.includes('/'));
  const volume = new FatVolume(megabytes * MEGABYTE_BLOCKS, rootNames, 'sd');
  for (const [path, size] of entries) {
    if (size === undefined) volume.addFolder(path);
    else volume.addFile(path, contentOf(size));
  }
  return volume;
}

async function agrees(megabytes, entries) {
  const volume = build(megabytes, entries);
  const wanted = await byFatFs(volume.blockCount, Buffer.from(volume.read(63)), entries);
  for (let block = 0, last = Math.max(...wanted.keys()); block <= last + 64; block++) {
    const [ours, theirs] = [volume.read(block), wanted.get(block) ?? new Uint8Array(512)];
    if (Buffer.compare(ours, theirs) !== 0) assert.deepEqual(Buffer.from(ours), Buffer.from(theirs), `block ${block}`);
  }
}

describe('a FAT volume', () => {
  it('has the bytes that FatFs writes, at each size of card', async () => {
    const entries = [['empty', 0], ['logs'], ['logs/old'], ['logs/old/a.bin', 40_000], ['README.txt', 512]];
    for (const megabytes of [64, 128, 256, 512, 1024]) await agrees(megabytes, entries);
  });

  it('has the bytes that FatFs writes, for like names in a folder that grows between its files', async () => {
    const files = Array.from({ length: 200 }, (_, index) => [`logs/Measurement number ${index}.json`, index * 50]);
    await agrees(64, [['logs'], ...files, ['logs/sub folder'], ['z', 1]]);
  });

  it('has the bytes that FatFs writes, for any name', async () => {
    const letter = fc.constantFrom(...'aabZZ19... _+[$éÉäñßσµ░日😀');
    const name = fc.oneof(...[4, 14, 30].map((maxLength) => fc.string({ unit: letter, maxLength, size: 'max' })));
    // Each has a folder to itself, since FatFs refuses a name whose 8.3 form is taken.
    const names = fc.array(
      name.filter((each) => /[^ .]/.test(each)),
      { minLength: 40, maxLength: 40 },
    );
    const inFolders = (each, index) => [[`${index}`], [`${index}/${each}`, 0]];
    await fc.assert(
      fc.asyncProperty(names, (all) => agrees(64, all.flatMap(inFolders))),
      fuzz(1, 15),
    );
  });

  it('finds each of 10,000 like names an alias of its own in a few tries', () => {
    const names = new FatNames();
    const taken = names['shortNames'];
    let tries = 0;
    taken.has = (name) => ++tries > 0 && Set.prototype.has.call(taken, name);
    for (let index = 0; index < 10_000; index++) names.add(`Measurement number ${index}.json`);
    assert.equal(taken.size, 10_000);
    assert.ok(tries < 70_000, `${tries}`);
  });

  it('keeps apart names that only their 8.3 forms confuse', () => {
    const names = new FatNames();
    assert.deepEqual(
      ['e.txt', 'é.txt'].map((name) => names.add(name).short),
      ['E       TXT', 'E~1     TXT'],
    );
  });

  it('says why a name does not fit', () => {
    const files = (...paths) => paths.map((path) => [path, 0]);
    assert.throws(() => build(64, files('Ärger.txt', 'ärger.TXT')), /ärger.TXT of sd.*ignores case/);
    for (const name of ['a\tb', 'a:b', '...']) assert.throws(() => build(64, files(name)), /does not allow its name/);
    const many = Array.from({ length: 1561 }, (_, index) => `${index}`.padEnd(255, 'x'));
    assert.throws(() => build(64, files(...many)), /put 1560x+ of sd.*no room for more names/);
  });
});
