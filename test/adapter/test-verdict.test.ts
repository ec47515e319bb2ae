import assert from 'node:assert/strict';
import { scratch } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath } from '../support/machine';

describe('a script that is debugged as a test', () => {
  afterEach(closeClients);

  /** This firmware exits with status 7. */
  async function failureOf(command) {
    const cwd = scratch({ 'a.lm3s': `firmware "${firmwarePath('hello')}"\n${command}` });
    const client = await launch({ script: 'a.lm3s', cwd, __test: '1' });
    const [{ body }] = await Promise.all([client.waitForEvent('lm3s/testEnded'), client.ask('configurationDone')]);
    return body.failure;
  }

  it('gets the verdict that it would on the command line', async () => {
    assert.equal(await failureOf('expect exit 7'), undefined);
    assert.match(await failureOf('expect exit 1'), /^a.lm3s:2: failed: expect exit 1/);
    assert.equal(await failureOf('wait 5s'), 'a.lm3s: the firmware exited with status 7.');
  });
});
