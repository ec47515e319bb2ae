import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { MILLISECOND, SECOND } from '../../src/engine/clock';
import { RunLoop } from '../../src/session/run/run-loop';
import { firmwarePath } from '../support/machine';
import { simulate } from '../support/session';

async function looping(image, options) {
  const rig = await simulate({ images: [firmwarePath(image)], ...options });
  const loop = new RunLoop(rig.session);
  const limits = [];
  const run = (bounds) => loop.run((limit) => (limits.push(limit), rig.machine.run(limit).at(0)), bounds);
  return Object.assign(rig, { loop, limits, run });
}

describe('the run loop', () => {
  it('passes a day of sleep in few steps, and stops at its very end', async () => {
    const { run, machine, limits } = await looping('uart-echo');
    assert.equal(await run({ until: 86_400 * SECOND }), undefined);
    assert.equal(machine.clock.cycle, 86_400 * 12e6);
    assert.ok(limits.length < 500, `${limits.length} steps`);
  });

  it('never gets far ahead of the wall clock in real time', async () => {
    const { run } = await looping('moods', { args: ['tick'], realtime: true });
    const start = performance.now();
    await run({ until: 120 * MILLISECOND });
    assert.ok(performance.now() - start > 100);
  });

  it('keeps to the wall clock while only input could wake the firmware, and passes that input on', async () => {
    const rig = await looping('uart-echo');
    const start = performance.now();
    const running = rig.run();
    await setTimeout(30);
    rig.input.write('x.');
    assert.deepEqual([await running, rig.output], [{ reason: 'exit', status: 0 }, 'X.']);
    assert.ok(rig.machine.clock.time / MILLISECOND < performance.now() - start + 500);
  });

  it('lets no input in while the machine is in the past', async () => {
    const { machine, session, input } = await looping('uart-echo');
    machine.inputLog.startRecording();
    const start = machine.save();
    machine.run({ cycle: 5000 });
    machine.restore(start);
    input.write('x');
    session.admitInput();
    machine.run({ cycle: 5000 });
    session.admitInput();
    assert.deepEqual(
      machine.inputLog.events.map(({ cycle }) => cycle),
      [5000],
    );
  });
});
