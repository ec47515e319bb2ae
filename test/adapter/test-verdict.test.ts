import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { serveDap } from '../../src/adapter/serve';
import { scratch } from '../support/cli';
import { Client, closeClients, launch } from '../support/dap';
import { firmwarePath } from '../support/machine';

describe('a script that is debugged as a test', () => {
  afterEach(closeClients);

  /** This firmware exits with status 7. */
  async function verdictOf(command) {
    const cwd = scratch({ 'a.lm3s': `firmware "${firmwarePath('hello')}"\n${command}` });
    const client = await launch({ script: 'a.lm3s', cwd, __test: '1' });
    const [{ body }] = await Promise.all([client.waitForEvent('lm3s/testEnded'), client.ask('configurationDone')]);
    return body;
  }
  const failureOf = async (command) => (await verdictOf(command)).failure;

  it('gives a failure as data too', async () => {
    const [{ line, wanted, seen }] = (await verdictOf('expect uart1 "x" within 1us')).problems;
    assert.deepEqual([line, wanted, seen], [2, '"x" on uart1 within 1 µs', 'nothing']);
  });

  it('reports a mistake in an event and asks for no dialog, as any other launch does', async () => {
    const cwd = scratch({ 'a.lm3s': 'press selct' });
    for (const __test of ['1', undefined]) {
      const streams = { input: new PassThrough(), output: new PassThrough() };
      void serveDap(streams.input, streams.output);
      const client = new Client(streams);
      let wire = '';
      streams.output.prependListener('data', (chunk) => (wire += chunk));
      await assert.rejects(client.open({ script: 'a.lm3s', cwd, __test }), /a\.lm3s:1:7: expected up/);
      assert.match(wire, new RegExp(`"showUser":${!__test}`));
      assert.equal(client.bodies('lm3s/testRefused').length, __test ? 1 : 0);
    }
  });

  it('gets the verdict that it would on the command line', async () => {
    assert.equal(await failureOf('expect exit 7'), undefined);
    assert.match(await failureOf('expect exit 1'), /^a.lm3s:2: failed: expect exit 1/);
    assert.equal(await failureOf('wait 5s'), 'a.lm3s: the firmware exited with status 7.');
  });
});
