import assert from 'node:assert/strict';
import { StateStore } from '../../src/engine/state';

describe('the state store', () => {
  it('restores into the objects that are there, undoing growth and new keys', () => {
    const store = new StateStore();
    const initial = () => ({ count: 1, due: Infinity, list: [{ id: 1 }], bytes: Uint8Array.of(1, 2, 3), last: null });
    const part = store.add('part', initial());
    const { list, bytes } = part;
    const snapshot = store.save();
    for (let turn = 0; turn < 2; turn++) {
      Object.assign(part, { count: 2, due: 5, last: { id: 3 }, extra: true });
      list[0].id = 9;
      list.push({ id: 2 });
      bytes[2] = 7;
      store.restore(snapshot);
      assert.deepEqual(part, initial());
      assert.ok(part.list === list && part.bytes === bytes);
    }
  });

  it('shares with the snapshot before all but the pages that changed', () => {
    const store = new StateStore();
    const memory = store.add('memory', new Uint8Array(0x10000));
    const first = store.save();
    assert.equal(store.save(first).ownBytes, 0);
    memory[0xffff] = 1;
    const second = store.save(first);
    assert.ok(second.ownBytes > 0 && second.ownBytes < 4096);
    assert.deepEqual(
      [first, second].map((snapshot) => (store.restore(snapshot), memory[0xffff])),
      [0, 1],
    );
  });

  it('counts the text that a snapshot does not share', () => {
    const store = new StateStore();
    const part = store.add('part', { text: '' });
    const first = store.save();
    part.text = 'x'.repeat(100_000);
    const second = store.save(first);
    assert.ok(second.ownBytes >= 100_000);
    assert.equal(store.save(second).ownBytes, 0);
  });

  it('refuses what is not plain data, and a name that is taken', () => {
    for (const value of [() => 0, new Map()]) {
      const store = new StateStore();
      store.add('part', { value });
      assert.throws(() => store.save(), /plain data/);
      assert.throws(() => store.add('part', {}), /named part/);
    }
  });
});
