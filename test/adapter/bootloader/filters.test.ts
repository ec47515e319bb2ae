import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { COMING_LAUNCH } from '../../../src/adapter/bootloader/protocol';
import { Client, closeClients } from '../../support/dap';

const HELLO = path.join(__dirname, '../../../examples/hello/hello.elf');
const LOADER = path.join(__dirname, '../../../firmware/loader.elf');

describe("the offer of the loader's exception filters", () => {
  let cwd = '';
  before(() => {
    cwd = mkdtempSync(path.join(tmpdir(), 'lm3s-'));
    writeFileSync(path.join(cwd, 'talks.lm3s'), 'wait 1ms\nloader ping\n');
    writeFileSync(path.join(cwd, 'names.lm3s'), `firmware "${LOADER}"\n`);
    writeFileSync(path.join(cwd, 'plain.lm3s'), `# No loader here.\nfirmware "${HELLO}"\nsend uart0 "loader"\n`);
    writeFileSync(path.join(cwd, 'raw.bin'), Buffer.alloc(16));
  });
  after(() => rmSync(cwd, { recursive: true }));
  afterEach(closeClients);

  async function initialized(configuration: object | undefined) {
    process.env[COMING_LAUNCH] = configuration ? JSON.stringify({ cwd, ...configuration }) : '';
    const client = new Client();
    const { exceptionBreakpointFilters } = await client
      .ask('initialize', { adapterID: 'lm3s' })
      .finally(() => (process.env[COMING_LAUNCH] = ''));
    return { client, filters: exceptionBreakpointFilters.map(({ filter }) => filter) };
  }

  for (const [what, configuration, isMade] of [
    ['other firmware', { executable: HELLO }, false],
    ['a script that only has the word', { script: 'plain.lm3s' }, false],
    ["the factory's loader", { executable: HELLO, loader: true }, true],
    ['an image that is a loader', { executable: LOADER }, true],
    ['a script that loads one', { script: 'names.lm3s' }, true],
    ['a script that talks to one', { executable: HELLO, script: 'talks.lm3s' }, true],
    ['an image with no symbols', { executable: 'raw.bin' }, true],
    ['a configuration that will be refused', { executable: 5 }, true],
    ['a client that tells nothing beforehand', undefined, true],
  ] as const) {
    it(`is ${isMade ? '' : 'not '}made for ${what}`, async () => {
      const { filters } = await initialized(configuration);
      assert.deepEqual(filters, [
        'faults',
        'resets',
        'warnings',
        'interrupts',
        ...(isMade ? ['loader', 'loader-errors'] : []),
      ]);
    });
  }

  it('is not needed to use them, and a loader that the panel finds is reported', async () => {
    const { client } = await initialized({ executable: HELLO });
    await client.ask('launch', { loader: true, realtime: false });
    const { breakpoints } = await client.ask('setExceptionBreakpoints', { filters: ['loader'] });
    assert.deepEqual(breakpoints, [{ verified: true }]);
    await client.ask('configurationDone');
    await client.ask('lm3s/panel/loaderCommand', { command: 'sync' });
    assert.match((await client.go('lm3s/panel/loaderCommand', { command: 'ping' })).text, /PING/);
    assert.equal(client.bodies('lm3s/loaderFound').length, 1);
  });
});
