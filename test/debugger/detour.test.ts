import assert from 'node:assert/strict';
import { Debugger } from '../../src/debugger/debugger';
import { Replayer } from '../../src/debugger/history/replayer';
import { follow, program } from './program';

describe('a detour through history', () => {
  it('replays a stretch in slices that join, and leaves the machine as it was', async () => {
    const debug = new Debugger(await program('kernel'));
    const { machine, timeline } = debug;
    const entries = [];
    machine.cpu.hooks.onExceptionEntry.add(() => entries.push(machine.clock.cycle));
    follow(debug, { kind: 'continue' }, 300_000);
    const [live, before, end] = [entries.splice(0), machine.save(), timeline.end];

    const replayer = new Replayer(machine, timeline);
    let slices = 0;
    for (let from = 0; from < end.time; slices++) {
      const done = replayer.advance({ from, to: end.time }, 0);
      assert.equal(done.from, from);
      from = done.to;
    }
    assert.ok(slices > 10 && live.length > 10);
    assert.deepEqual(entries, live);
    assert.deepEqual([machine.save().parts, timeline.end], [before.parts, end]);
  });

  it('does not end a step that is under way', async () => {
    const ends = [];
    for (const takesDetours of [false, true]) {
      const debug = new Debugger(await program('kernel'));
      const { machine, timeline } = debug;
      const { cpu, clock } = machine;
      follow(debug, { kind: 'continue' }, 300_000);
      const stopListening = cpu.hooks.onExceptionEntry.add(() => cpu.hooks.halt('entry'));
      follow(debug, { kind: 'continue' });
      stopListening();
      debug.resume({ kind: 'over' });
      while (!debug.advance({ cycle: clock.cycle + 1 })) {
        if (takesDetours) new Replayer(machine, timeline).advance({ from: 0, to: clock.time }, Infinity);
      }
      ends.push([clock.cycle, cpu.registers.pc]);
    }
    assert.deepEqual(ends[1], ends[0]);
  });
});
