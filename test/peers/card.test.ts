import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { openCard } from '../../src/host/card/card';

describe('a folder as a card, against dosfstools and mtools', () => {
  it('is a sound file system that gives back the same files', () => {
    const work = fs.mkdtempSync(path.join(tmpdir(), 'lm3s-card-'));
    const [folder, image, copy] = ['folder', 'partition.img', 'copy'].map((name) => path.join(work, name));
    try {
      fs.mkdirSync(path.join(folder, 'one', 'two'), { recursive: true });
      fs.mkdirSync(copy);
      fs.writeFileSync(path.join(folder, 'one', 'two', 'empty'), '');
      for (let index = 0; index < 300; index++) {
        fs.writeFileSync(path.join(folder, `A Rather Long Name ${index}.html`), `${index} `.repeat(20 * index));
      }
      const card = openCard(folder);
      const start = Buffer.from(card.read(0)).readUInt32LE(454);
      fs.writeFileSync(
        image,
        Buffer.concat(Array.from({ length: card.blockCount - start }, (_, i) => card.read(start + i))),
      );
      assert.match(execFileSync('fsck.fat', ['-n', '-v', image], { encoding: 'utf8' }), /16 bit entries/);
      execFileSync('mcopy', ['-s', '-i', image, '::*', copy]);
      execFileSync('diff', ['-r', folder, copy]);
    } finally {
      fs.rmSync(work, { recursive: true });
    }
  });
});
