import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { hex } from '../../src/engine/format';
import { idleChip } from '../support/machine';
import { scribble } from './scribble';

const number = (digits) => parseInt(digits, 16);

/** Each block of reset-values.txt, with a row for each word. */
function documentedBlocks() {
  const text = readFileSync(path.join(__dirname, 'reset-values.txt'), 'utf8').replace(/^#.*/gm, '');
  return [...text.matchAll(/\[(.+)\]([^[]+)/g)].flatMap(([, heading, body]) =>
    [...heading.matchAll(/(\w+)@(\w+)/g)].map(([, block, base]) => ({
      name: block,
      base: number(base),
      words: [...body.matchAll(/(\w+)@(\w+)(?:\*(\w+))?(?:=(\S+))?/g)].flatMap(
        ([, name, offset, count = '1', usual = '0']) => {
          const value = new RegExp(`${block}\\.${name}=(\\w+)`).exec(body)?.[1] ?? usual;
          return Array.from({ length: number(count) }, (_, index) => ({
            name,
            offset: number(offset) + 4 * index,
            value: value === '?' ? undefined : number(value),
          }));
        },
      ),
    })),
  );
}

/** What differs from the documents, so that one failure names it all. */
function differences(block, words) {
  return words.flatMap(({ name, offset, value }) => {
    const found = block.registerAt(offset)?.name;
    if (found !== name) return `${hex(offset, 3)} is ${found}, not ${name}`;
    const seen = block.peek(offset);
    return value === undefined || seen === value ? [] : `${name} reads ${hex(seen)}, not ${hex(value)}`;
  });
}

describe('reset values', () => {
  const documented = documentedBlocks();

  it('are listed for every peripheral', () => {
    const listed = documented.map(({ name }) => name);
    const unlisted = idleChip().chip.peripherals.filter(({ name }) => !listed.includes(name));
    assert.deepEqual(
      unlisted.map(({ name }) => name),
      [],
    );
  });

  for (const { name, base, words } of documented) {
    it(`of ${name} hold at power-on, and again after use`, () => {
      const rig = idleChip();
      const block = rig.chip.blocks.find((candidate) => candidate.name === name);
      assert.equal(block.base >>> 0, base);
      assert.deepEqual(differences(block, words), []);

      const factory = rig.chip.system.exportNonVolatile();
      scribble(rig, [block], 1);
      rig.chip.system.importNonVolatile(factory);
      rig.chip.system.powerCycle();
      assert.deepEqual(differences(block, words), []);
    });
  }
});
