import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync, watch } from 'node:fs';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { RunLoop } from '../../src/session/run/run-loop';
import { openSession } from '../../src/host/open';
import { cli, scratch, startCli } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath, machineWithImage, wordBytes } from '../support/machine';

// prettier-ignore
const HABITS = [
  'floods the UART', 'floods the console', 'resets in a loop', 'storms interrupts', 'faults in a loop',
  'floods the ITM', 'floods standard error', 'reads a file in a loop',
];

const unruly = (choice) => ({
  cwd: scratch({ 'choice.bin': wordBytes(choice) }),
  images: [firmwarePath('unruly'), 'choice.bin@0x7F00'],
});

describe('firmware that misbehaves without end', () => {
  afterEach(closeClients);

  HABITS.forEach((habit, choice) => {
    it(`can be paused while it ${habit}`, async () => {
      const { cwd, images } = unruly(choice);
      const client = await launch({ cwd, loadFiles: images });
      await client.ask('setExceptionBreakpoints', { filters: [] });
      await client.ask('configurationDone');
      while ((await client.number('$cycles')) < 20_000) await setImmediate();
      assert.equal((await client.go('pause')).reason, 'pause');
      const pausedAt = await client.number('$cycles');
      await client.go('stepBack', { granularity: 'instruction' });
      assert.ok((await client.number('$cycles')) < pausedAt);
    });

    it(`does not make the machine's state grow while it ${habit}`, () => {
      const machine = machineWithImage(firmwarePath('unruly'));
      machine.load(0x7f00, wordBytes(choice));
      machine.cpu.services.semihosting = () => 0;
      const [early, late] = [10_000, 100_000].map((cycle) => (machine.run({ cycle }), machine.save().ownBytes));
      assert.ok(late - early < 1000, `from ${early} to ${late} bytes`);
    });

    if (!habit.startsWith('floods')) return;
    it(`waits for a reader that takes nothing while it ${habit}, and can still be stopped`, async () => {
      const [output, errors] = [new PassThrough(), new PassThrough()];
      // Nearly the megabyte that may be waiting, to which a UART takes seconds to come.
      output.write(Buffer.alloc(2 ** 20 - 100));
      const frontEnd = { terminal: () => ({ output }), errors, notice() {}, warning() {} };
      const session = await openSession(unruly(choice), frontEnd);
      const { machine } = session;
      const loop = new RunLoop(session);
      const running = loop.run((limit) => void machine.run(limit));
      while (!session.isCongested) await setImmediate();
      const heldAt = machine.clock.cycle;
      await setTimeout(30);
      assert.equal(machine.clock.cycle, heldAt);
      assert.ok(errors.writableLength < 100_000, `${errors.writableLength} writes of a byte are waiting`);
      loop.stop();
      await running;
      await session.finish();
    });
  });
});

describe('the command line', () => {
  it('takes paths with spaces, accents, @ and backslashes', async () => {
    const cwd = scratch({ 'mon été @home/keep': '' });
    copyFileSync(firmwarePath('hello'), path.join(cwd, 'mon été @home', 'app@2.elf'));
    copyFileSync(firmwarePath('hello'), path.join(cwd, 'app@2'));
    for (const written of ['app@2', 'mon été @home/app@2.elf', 'mon été @home\\app@2.elf']) {
      assert.equal((await cli(['run', written], { cwd })).status, 7, written);
    }
  });

  it('leaves the old state or the new one when it is killed as it starts to write', async () => {
    const cwd = scratch({ 'filler.bin': Buffer.alloc(200_000, 'filler') });
    const run = (...images) => ['run', ...images, '--state', 'chip.state'];
    await cli(run(firmwarePath('hello')), { cwd });
    const before = readFileSync(path.join(cwd, 'chip.state'));
    const { child, ended } = startCli(run(firmwarePath('hello'), 'filler.bin@0x8000'), { cwd });
    const watcher = watch(cwd, () => child.kill('SIGKILL'));
    await ended;
    watcher.close();
    const after = readFileSync(path.join(cwd, 'chip.state'));
    assert.ok(after.equals(before) || after.length > 200_000, readdirSync(cwd).join());
    assert.equal((await cli(run(), { cwd })).status, 7);
  });
});
