import assert from 'node:assert/strict';
import { scratch } from '../../support/cli';
import { closeClients, launch } from '../../support/dap';
import { pattern } from '../../bootloader/rig';

const FILES = { 'mine.bin': pattern(40), 'theirs.bin': pattern(64).reverse() };

/** With a script, it stands before the given line of it. */
async function open(lines = [], line = 1) {
  const cwd = scratch({ ...FILES, 'test.lm3s': lines.join('\n') });
  const start = lines.length > 0 ? { script: 'test.lm3s' } : { stopOnEntry: true };
  const client = await launch({ cwd, loader: true, ...start });
  if (lines.length > 0) await client.breakAt(`${cwd}/test.lm3s`, line, lines.length);
  await client.go('configurationDone');
  return Object.assign(client, {
    press: (command) => client.go('lm3s/panel/loaderCommand', { command }),
    view: () => client.ask('lm3s/panel/loader'),
    async flash(address, count) {
      const { data } = await client.ask('readMemory', { memoryReference: String(address), count });
      return Buffer.from(data, 'base64');
    },
    /** Goes on to the script's last line, and gives the failure that it meets on the way. */
    async finish(stop) {
      while (stop.reason === 'step') stop = await client.go('continue');
      return stop.text;
    },
  });
}

describe("the Loader tab's commands", () => {
  afterEach(closeClients);

  it('say why they failed, until the next one or a step back', async () => {
    const client = await open();
    await client.press('ping');
    const { command, sender } = await client.view();
    assert.deepEqual([command.wanted, sender], ['an answer to PING', 'user']);
    assert.match(command.seen, /waiting for auto-baud/);
    await client.go('reverseContinue');
    assert.equal(typeof (await client.view()).command, 'string');
    await client.press('sync');
    assert.equal((await client.view()).command, 'done');
    await client.press('run');
    assert.match((await client.view()).command.seen, /RUN needs an address/);
    await client.press('flash "mine.bin" at 0x800');
    assert.equal((await client.view()).command, 'done');
  });

  it('are not what the hint asks for while a script has packets to send', async () => {
    const client = await open(['loader sync', 'wait 1ms']);
    assert.equal((await client.view()).sender, 'script');
    await client.go('continue');
    assert.equal((await client.view()).sender, 'user');
  });

  const SCRIPT = [
    'loader sync',
    'loader ping',
    'expect loader ack',
    'loader corrupt',
    'loader ping',
    'expect loader nak',
    'loader flash "theirs.bin" at 0x2000',
    'expect loader status success',
    'wait 1s',
    'wait 1ms',
  ];
  for (let line = 1; line <= 8; line++) {
    it(`download an image at line ${line} of a script, and neither comes to harm`, async () => {
      const client = await open(SCRIPT, line);
      assert.equal(await client.finish(await client.press('flash "mine.bin" at 0x800')), undefined);
      assert.deepEqual([await client.flash(0x800, 40), await client.flash(0x2000, 64)], Object.values(FILES));
    });
  }

  it('are named when they have changed the status that a script expects', async () => {
    const lines = ['loader sync', 'loader download 0x40000 8', 'expect loader status invalid-address', 'wait 1ms'];
    const client = await open(lines, 2);
    const failure = await client.finish(await client.press('ping'));
    assert.match(failure, /success \(0x40\), after a command from outside the script/);
  });
});
