import assert from 'node:assert/strict';
import { branchBy, encode } from '../support/encodings';
import { halfwordBytes, wordBytes } from '../support/machine';
import { bareCore, DATA, MAIN, NOP, RETURN } from './bare-core';

const options = { board: 'bare', hotness: 1 };
const give = (i) => encode('mov immediate8', { d: 4, i });
const backBy = (halfwords) => encode('b', { i: -halfwords - 2 });

function runHot(core) {
  core.run(2000);
  assert.ok(core.cpu.translationCount > 0);
  return core.register('r4');
}

describe('translated code', () => {
  it('follows a routine in SRAM that firmware rewrites before each call', () => {
    // It stores `movs r4, #n` for n from 0 to 199, calls it, and sums what comes back.
    const turn = [
      encode('strb immediate', { t: 2, n: 0 }),
      encode('blx', { m: 1 }),
      encode('add register', { d: 5, n: 5, m: 4 }),
      encode('add immediate8', { d: 2, i: 1 }),
      encode('cmp immediate8', { n: 2, i: 200 }),
      encode('b conditional', { c: 1, i: -7 }),
    ];
    const core = bareCore(turn, { options, registers: { r0: DATA, r1: DATA | 1 } });
    core.machine.writeMemory(DATA, halfwordBytes(...give(0), ...RETURN));
    core.run(5000);
    assert.equal(core.register('r5'), (199 * 200) / 2);
  });

  it('follows flash that is reprogrammed, and a restore to before that', () => {
    const core = bareCore([give(1), backBy(1)], { options });
    assert.equal(runHot(core), 1);
    const before = core.machine.save();
    core.cpu.memory.setBytes(MAIN, halfwordBytes(...give(2)));
    assert.equal(runHot(core), 2);
    core.machine.restore(before);
    assert.equal(runHot(core), 1);
  });

  it('follows a distant callee that is reprogrammed, and a jump from it', () => {
    const [callee, tail] = [MAIN + 0x400, MAIN + 0x800];
    // Both are too long to be taken into the code that leads to them.
    const padding = Array(120).fill(NOP).flat();
    const core = bareCore([branchBy('bl', callee - MAIN - 4), backBy(2)], { options });
    const { memory } = core.cpu;
    const onward = branchBy('b.w', tail - callee - 2 * padding.length - 4);
    for (const [value, address] of [
      [1, tail],
      [2, tail],
      [3, callee],
    ]) {
      if (value === 1) memory.setBytes(callee, halfwordBytes(...padding, ...onward));
      memory.setBytes(address, halfwordBytes(...give(value), ...padding, ...RETURN));
      assert.equal(runHot(core), value);
    }
  });

  it("calls itself without end, and does not use up the host's stack", () => {
    const core = bareCore([encode('add immediate8', { d: 4, i: 1 }), branchBy('bl', -6)], { options });
    core.run(3_000_000);
    assert.equal(core.register('r4'), 1_000_000);
  });

  it('follows a distant literal that is reprogrammed', () => {
    const core = bareCore([encode('ldr literal', { t: 4, i: 200 }), NOP, backBy(2)], { options });
    for (const value of [11, 22]) {
      core.cpu.memory.setBytes(MAIN + 4 + 800, wordBytes(value));
      assert.equal(runHot(core), value);
    }
  });
});
