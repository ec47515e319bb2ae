import assert from 'node:assert/strict';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { openCard } from '../../../src/host/card/card';
import { canMakeLinks } from '../../support/platform';

const block = (value) => new Uint8Array(512).fill(value);

/** Reads a file off a FAT16 card by the format's own rules, given its path in 8.3 entries. */
function readFat16(card, ...names) {
  const blocks = (first, count) => Buffer.concat(Array.from({ length: count }, (_, i) => card.read(first + i)));
  const start = blocks(0, 1).readUInt32LE(454);
  const boot = blocks(start, 1);
  assert.equal(boot.readUInt16LE(510), 0xaa55);
  const fatStart = start + boot.readUInt16LE(14);
  const fat = blocks(fatStart, boot.readUInt16LE(22));
  const rootStart = fatStart + boot[16] * boot.readUInt16LE(22);
  const rootBlocks = boot.readUInt16LE(17) / 16;
  let content = blocks(rootStart, rootBlocks);
  for (const name of names) {
    const entry = content.subarray(content.indexOf(name));
    const clusters = [];
    for (let cluster = entry.readUInt16LE(26); cluster < 0xfff8; cluster = fat.readUInt16LE(2 * cluster)) {
      clusters.push(blocks(rootStart + rootBlocks + (cluster - 2) * boot[13], boot[13]));
    }
    content = Buffer.concat(clusters).subarray(0, entry.readUInt32LE(28) || undefined);
  }
  return content;
}

describe('cards from the host', () => {
  let folder;
  const at = (...names) => path.join(folder, ...names);
  beforeEach(() => (folder = fs.mkdtempSync(path.join(tmpdir(), 'lm3s-card-'))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  it('reads an image by blocks, and writes back only the changed ones at the end', () => {
    fs.writeFileSync(at('card.img'), Buffer.concat([1, 2, 3].map(block)));
    const card = openCard(at('card.img'));
    assert.deepEqual([card.blockCount, card.read(2)], [3, block(3)]);
    card.close(new Map([[1, block(9)]]));
    assert.deepEqual(fs.readFileSync(at('card.img')), Buffer.concat([1, 9, 3].map(block)));
  });

  /** Saves blocks 0 and 2 of a sparse image with a disk that takes only so many writes. Gives what each block then holds. */
  function saveWithRoomFor(writes, watch = () => undefined) {
    fs.writeFileSync(at('card.img'), block(1));
    fs.truncateSync(at('card.img'), 3 * 512);
    const held = () => [0, 1, 2].map((index) => fs.readFileSync(at('card.img'))[512 * index]).join();
    const card = openCard(at('card.img'), 'card.img');
    const { writeSync } = fs;
    fs.writeSync = (...args) => {
      watch(held());
      if (writes-- <= 0) throw Object.assign(new Error(), { code: 'ENOSPC' });
      return writeSync(...args);
    };
    try {
      card.close(new Map([0, 2].map((index) => [index, block(9)])));
    } catch (error) {
      assert.equal(error.message, 'Cannot save what the firmware wrote to card.img: the disk is full.');
    } finally {
      fs.writeSync = writeSync;
    }
    return held();
  }

  it('leaves an image as it was until all of the new one is written, so that a kill cannot damage it', () => {
    const seen = new Set();
    assert.equal(
      saveWithRoomFor(Infinity, (held) => seen.add(held)),
      '9,0,9',
    );
    assert.deepEqual([...seen], ['1,0,0']);
  });

  it('leaves an image as it was, and nothing beside it, when the disk is full', () => {
    for (const writes of [0, 1, 2]) assert.equal(saveWithRoomFor(writes), '1,0,0');
    assert.deepEqual(fs.readdirSync(folder), ['card.img']);
  });

  it('writes an image with two names in place, once there has proved to be room for every block', () => {
    fs.writeFileSync(at('card.img'), '');
    fs.linkSync(at('card.img'), at('other.img'));
    assert.equal(saveWithRoomFor(1), '1,0,0');
    assert.equal(saveWithRoomFor(Infinity), '9,0,9');
    assert.equal(fs.readFileSync(at('other.img'))[0], 9);
  });

  it('does not mix its writes into an image that something else has changed', () => {
    fs.writeFileSync(at('card.img'), block(1));
    const card = openCard(at('card.img'), 'card.img');
    fs.appendFileSync(at('card.img'), block(2));
    assert.throws(() => card.close(new Map([[0, block(9)]])), /card.img was changed by something else/);
    assert.deepEqual(fs.readFileSync(at('card.img')), Buffer.concat([1, 2].map(block)));
  });

  it('says what is wrong with a path that is no card', () => {
    fs.writeFileSync(at('notes.txt'), 'text');
    assert.throws(() => openCard(at('notes.txt')), { name: 'InputError', message: /its 4 bytes are not/ });
    assert.throws(() => openCard(at('gone')), { name: 'InputError', message: /no such file or folder/ });
  });

  it('presents a folder as FAT16, and leaves the folder alone', () => {
    const large = Buffer.from(Array.from({ length: 100_000 }, (_, index) => index % 251));
    fs.mkdirSync(at('logs'));
    fs.writeFileSync(at('logs', 'a long name.text'), large);
    fs.writeFileSync(at('readme.txt'), 'hello');
    const card = openCard(folder);
    assert.equal(readFat16(card, 'README  TXT').toString(), 'hello');
    assert.deepEqual(readFat16(card, 'LOGS       ', 'ALONGN~1TEX'), large);
    card.close(new Map([[0, block(1)]]));
    assert.deepEqual(fs.readdirSync(folder).sort(), ['logs', 'readme.txt']);
  });

  it('dates every entry 1 January 2008, so that the card does not depend on the clock', () => {
    fs.writeFileSync(at('a.txt'), 'a');
    const root = readFat16(openCard(folder));
    const entry = root.subarray(root.indexOf('A       TXT'));
    const [created, written] = [14, 22].map((offset) => entry.readUInt32LE(offset));
    assert.deepEqual([created, written], [0x38216000, 0x38216000]);
  });

  it('leaves out a loop of links', function () {
    if (!canMakeLinks()) this.skip();
    fs.symlinkSync(folder, at('loop'));
    assert.equal(readFat16(openCard(folder)).includes('LOOP'), false);
  });

  it('names a file that FAT cannot hold', function () {
    // Windows allows no such name either.
    if (process.platform === 'win32') this.skip();
    fs.writeFileSync(at('what?.txt'), '');
    assert.throws(() => openCard(folder, 'sd'), {
      message: /what\?.txt of sd on a card: FAT does not allow its name/,
    });
  });
});
