import fc from 'fast-check';
import assert from 'node:assert/strict';
import { Debugger } from '../../src/debugger/debugger';
import { Snapshots } from '../../src/debugger/history/snapshots';
import { fuzz } from '../support/fuzz';
import { idleChip } from '../support/machine';
import { follow, program } from './program';

const motions = fc.record({
  kind: fc.constantFrom('continue', 'in', 'in', 'over', 'over', 'out', 'back', 'back', 'reverse'),
  byInstruction: fc.boolean(),
});
const places = fc.oneof(
  fc.record({
    kind: fc.constant('line'),
    line: fc.integer({ min: 20, max: 70 }),
    hitCondition: fc.constantFrom('', '% 3'),
  }),
  fc.record({ kind: fc.constant('data'), word: fc.nat(10), access: fc.constantFrom('read', 'write') }),
);
const actions = fc.array(
  fc.oneof({ arbitrary: motions, weight: 4 }, { arbitrary: fc.array(places, { maxLength: 3 }), weight: 1 }),
  { minLength: 10, maxLength: 30 },
);

describe('history', () => {
  for (const name of ['steps', 'steps-O2', 'kernel']) {
    it(`leaves ${name} as a plain run would, after any mix of steps, reverse steps and breakpoints`, async () => {
      const file = `${name.replace('-O2', '')}.c`;
      const property = fc.asyncProperty(fc.nat(3000), actions, async (start, list) => {
        const debug = new Debugger(await program(name));
        follow(debug, { kind: 'continue' }, 4000 + start);
        for (const action of list) {
          if (Array.isArray(action)) {
            const requests = action.map((place, id) => ({
              id,
              file,
              address: 0x20000000 + 4 * (place.word ?? 0),
              length: 4,
              label: 'word',
              ...place,
            }));
            debug.breakpoints.replace('all', requests);
            continue;
          }
          const before = debug.machine.clock.cycle;
          if (action.kind === 'out' && !debug.threads.frameOf(1).caller()) continue;
          const halt = follow(debug, action, 3000);
          const moved = debug.machine.clock.cycle - before;
          assert.ok(action.kind === 'back' || action.kind === 'reverse' ? moved <= 0 : moved >= 0);
          if (halt.reason === 'exit') break;
        }
        const plain = (await program(name)).machine;
        plain.run({ cycle: debug.machine.clock.cycle });
        assert.deepEqual(debug.machine.save().parts, plain.save().parts);
      });
      await fc.assert(property, fuzz(4, 8));
    });
  }

  it('thins out with age within its budget, and keeps its start', () => {
    const { machine, advance } = idleChip();
    const budget = 4 << 20;
    const snapshots = new Snapshots(machine, budget);
    for (let turn = 1; turn <= 200; turn++) {
      machine.cpu.memory.sram.fill(turn);
      advance(1000);
      snapshots.take();
      assert.ok(snapshots.bytes <= budget);
    }
    const cycles = [...new Set(Array.from({ length: 201 }, (_, turn) => snapshots.latestAt(1000 * turn).cycle))];
    assert.ok(cycles.length * 0x10000 < budget);
    assert.deepEqual([cycles[0], ...cycles.slice(-3)], [0, 198_000, 199_000, 200_000]);
    assert.ok(cycles[1] > 10_000);
  });

  it('starts later when inputs alone would outgrow its budget, and still replays from there', () => {
    const { machine } = idleChip();
    const snapshots = new Snapshots(machine, 2 << 20);
    for (let turn = 1; turn <= 60; turn++) {
      machine.writeMemory(0x20000000, new Uint8Array(0x8000).fill(turn));
      machine.run({ cycle: 300 * turn });
      snapshots.take();
    }
    const end = { cycle: machine.clock.cycle, parts: machine.save().parts };
    assert.ok(snapshots.first.cycle > 0 && snapshots.bytes <= 2 << 20);
    snapshots.restore(snapshots.first);
    machine.run(end);
    assert.deepEqual(machine.save().parts, end.parts);
  });
});
