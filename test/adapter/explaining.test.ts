import assert from 'node:assert/strict';
import path from 'node:path';
import { scratch } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath } from '../support/machine';
import { imageOf, STEPS, stoppedAt } from './firmware';

const EXAMPLES = path.join(__dirname, '../../examples');
const FAULT = path.join(EXAMPLES, 'fault/fault.elf');

describe('what the adapter explains', () => {
  afterEach(closeClients);

  it('stops at a failed expectation each time that it is passed, in either direction', async () => {
    const cwd = scratch({ 'a.lm3s': 'wait 1ms\nexpect uart0 "never" within 1ms' });
    const client = await launch({ cwd, executable: path.join(EXAMPLES, 'hello/hello.elf'), script: 'a.lm3s' });
    const failure = await client.go('configurationDone');
    const cycle = await client.number('$cycles');
    const assertAtFailure = async (stop) => assert.deepEqual([stop, await client.number('$cycles')], [failure, cycle]);
    for (const threadId of [1, 2]) {
      await client.go('stepBack', { threadId });
      await assertAtFailure(await client.go('continue'));
    }
    await client.go('next');
    await assertAtFailure(await client.go('reverseContinue'));
    assert.equal(client.bodies('lm3s/testEnded').length, 1);
  });

  it('gives a backtrace the paths that its files have here', async () => {
    for (const [keys, file] of [
      [{}, path.join(EXAMPLES, 'fault/fault.c')],
      [{ __workspaceFolder: EXAMPLES }, `.${path.sep}${path.join('fault', 'fault.c')}`],
    ]) {
      const client = await launch({ executable: FAULT, ...keys });
      await client.go('configurationDone');
      const { details } = await client.ask('exceptionInfo', { threadId: 1 });
      assert.ok(details.stackTrace.includes(`start_timer at ${file}:12\n`), details.stackTrace);
    }
  });

  it('explains a fault without debugging, and runs on', async () => {
    const client = await launch({ executable: FAULT, noDebug: true });
    const [{ body }] = await Promise.all([client.waitForEvent('lm3s/alert'), client.ask('configurationDone')]);
    assert.match(body.message, /^Bus fault: read of TIMER0.GPTMCTL while its clock is off/);
    assert.deepEqual([body.path, body.line], [path.join(EXAMPLES, 'fault/fault.c'), 12]);
    assert.match(client.output('stderr'), /#1 .* in main/);
    while (!client.output().includes('Hard fault!')) await client.waitForEvent('output');
    assert.deepEqual(client.bodies('stopped'), []);
  });

  it('explains only ten faults without debugging, and says once that there are more', async () => {
    const client = await launch({ executable: firmwarePath('moods'), args: ['faults'], noDebug: true });
    await client.ask('configurationDone');
    // The firmware goes through its twenty faults hundreds of times meanwhile.
    while ((await client.ask('lm3s/status')).instructions < 50_000) await new Promise(setImmediate);
    assert.equal(client.bodies('lm3s/alert').filter(({ message }) => message.startsWith('Usage fault')).length, 10);
    assert.equal(client.output('console').match(/^There are more faults, which are not shown\.$/gm)?.length, 1);
  });

  it("gives an exception's entry the line that it interrupted", async () => {
    const [, entry, interrupted] = await (await stoppedAt('tick')).stack();
    assert.match(entry.name, /SysTick exception/);
    assert.deepEqual([entry.source.path, entry.line], [STEPS, interrupted.line]);
  });

  it('makes an alert of a misspelt launch key', async () => {
    const client = await launch({ executable: imageOf('steps'), realtme: true });
    assert.match(client.bodies('lm3s/alert')[0].message, /"realtme" is not known/);
  });

  it("answers help, GDB's commands and a script command without its prompt with a hint", async () => {
    const client = await stoppedAt('call');
    assert.match(await client.value('help'), /takes C expressions/);
    for (const [typed, hint] of [
      ['p origin', /expression alone: origin$/],
      ['print/x origin.x', /: origin.x,x$/],
      ['set var total = 1', /assignment alone: total = 1$/],
      ['info registers', /Registers in the Variables view/],
      ['-exec bt', /Call Stack/],
      ['monitor reset', /not GDB commands/],
      ['press select', /> press select$/],
      ['totl + 1', /Did you mean total/],
    ]) {
      await assert.rejects(client.value(typed), hint);
    }
    assert.equal(await client.number('((uint32_t *)&origin)[1]'), 4);
  });
});
