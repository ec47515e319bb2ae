import assert from 'node:assert/strict';
import { closeClients } from '../support/dap';
import { assertAt, sourceOf, stoppedAt } from './firmware';

const DETOURS = sourceOf('detours');

/** Takes steps such as "next main@far": a request, and where it must stop. */
async function walk(client, ...steps) {
  for (const step of steps) {
    const [command, name, marker] = step.split(/[ @]/);
    await client.go(command);
    await assertAt(client, name, marker, DETOURS);
  }
}

describe('steps', () => {
  afterEach(closeClients);

  it('pass through veneers between flash and SRAM, in, out and back', async () => {
    const client = await stoppedAt('far', 'detours');
    assert.ok((await client.number('&__in_sram_veneer')) > 0);
    await walk(client, 'stepIn in_sram@sram', 'next in_sram@near', 'stepIn in_flash@flash');
    assert.deepEqual((await client.names()).slice(0, 3), ['in_flash', 'in_sram', 'main']);
    await walk(client, 'stepBack in_sram@near', 'next in_sram@back', 'stepBack in_sram@near', 'stepOut main@choose');
    await walk(client, 'stepBack main@far', 'next main@choose');
  });

  for (const command of ['next', 'stepIn']) {
    it(`follow the helper of a switch to its case, and back (${command})`, async () => {
      const client = await stoppedAt('switch', 'detours');
      await walk(client, `${command} choose@case`, 'stepBack choose@switch', 'stepOut main@owner');
    });
  }

  it('keep the stack whole at every instruction of a veneer and of a switch helper', async () => {
    const client = await stoppedAt('far', 'detours');
    const seen = new Set();
    while (!seen.has('owner')) {
      await client.go('stepIn', { granularity: 'instruction' });
      const names = await client.names();
      assert.ok(names.includes('main'), `${names} at ${await client.value('$pc')}`);
      seen.add(names[0]);
    }
    assert.ok(seen.has('__gnu_thumb1_case_uqi') && seen.has('__in_flash_veneer'));
  });
});

describe('a data breakpoint on a local', () => {
  afterEach(closeClients);

  async function writers(nameFor, command = 'continue') {
    const client = await stoppedAt('owned', 'detours');
    const { dataId } = await client.ask('dataBreakpointInfo', { name: await nameFor(client) });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
    await client.breakAt(DETOURS, 'end');
    if (command !== 'continue') while ((await client.go('continue')).reason !== 'breakpoint');
    const found = [];
    for (let stop; (stop = await client.go(command)).reason === 'data breakpoint';)
      found.push(/by (\w+).* (\d+) \(/.exec(stop.text).slice(1).join(' '));
    return found;
  }

  it('ignores others that use its place after the function has returned', async () => {
    assert.deepEqual(await writers(() => 'local'), ['owner 11', 'owner 20', 'owner 21']);
    assert.deepEqual(await writers(() => 'local', 'reverseContinue'), ['owner 21', 'owner 20', 'owner 11', 'owner 10']);
  });

  it('sees them if it is set on the address', async () => {
    assert.ok((await writers((client) => client.value('&local'))).includes('stranger 4294967295'));
  });
});
