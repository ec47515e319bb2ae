import assert from 'node:assert/strict';
import { createEngine } from '../../src/engine/engine';
import { RegisterBlock } from '../../src/engine/register-block';
import { bits } from '../../src/engine/register-table';

const nibble = (index, access) => bits(4 * index + 3, 4 * index, access, { access });
const TABLE = {
  MIXED: {
    offset: 0,
    reset: 0x555555,
    about: 'A field of each kind, and a reserved one',
    fields: {
      RW: nibble(0, 'rw'),
      RO: nibble(1, 'ro'),
      WO: nibble(2, 'wo'),
      W1C: nibble(3, 'w1c'),
      W1S: nibble(4, 'w1s'),
    },
  },
  DATA: { offset: 4, reset: 7, about: 'Cleared by a read', fields: { DATA: bits(31, 0, 'Data') } },
  ID: { offset: 8, access: 'ro', reset: 0x42, about: 'Constant', fields: { ID: bits(7, 0, 'Identity') } },
};

class Block extends RegisterBlock {
  constructor() {
    super(createEngine(1e6), { name: 'BLOCK', about: 'For tests', base: 0 }, TABLE);
    this.hook({ DATA: { read: () => (this.regs.DATA.value = 0), accept: (written) => written !== 13 } });
  }
}

describe('a register block', () => {
  it('applies the access rule of each field', () => {
    const block = new Block();
    block.write(0, 0x333333);
    assert.deepEqual([block.read(0), block.regs.MIXED.WO], [0x574053, 3]);
  });

  it('leaves alone the bytes that are not written, whatever their rule', () => {
    const block = new Block();
    block.write(0, -1, 0xff);
    assert.equal(block.read(0), 0x55505f);
  });

  it('has the side effect of a read, but not of a peek', () => {
    const block = new Block();
    assert.deepEqual([block.peek(4), block.peek(4), block.read(4), block.read(4)], [7, 7, 7, 0]);
  });

  it('ignores writes that a hook drops, to reserved offsets, and with a warning to read-only registers', () => {
    const block = new Block();
    const warnings = [];
    block.engine.warnings.onWarning.add(({ message }) => warnings.push(message));
    const after = [4, 8, 12].map((offset) => (block.write(offset, 13), block.peek(offset)));
    assert.deepEqual(after, [7, 0x42, 0]);
    assert.match(warnings.join('\n'), /^BLOCK\.ID is read-only.*$/);
  });
});
