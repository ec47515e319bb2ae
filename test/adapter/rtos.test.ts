import assert from 'node:assert/strict';
import { closeClients, launch } from '../support/dap';
import { assertAt, imageOf, sourceOf, stoppedAt } from './firmware';

const KERNEL = sourceOf('kernel');
const threadsOf = async (client) => (await client.ask('threads')).threads;

describe('FreeRTOS tasks', () => {
  afterEach(closeClients);

  it('are not shown before the scheduler starts, or when rtos is none', async () => {
    assert.deepEqual(await threadsOf(await stoppedAt('start', 'kernel')), [{ id: 1, name: 'CPU' }]);
    assert.equal((await threadsOf(await stoppedAt('resumed', 'kernel', { rtos: 'none' }))).length, 1);
  });

  it('are threads, each with its state, its stack and its variables', async () => {
    const client = await stoppedAt('resumed', 'kernel');
    const threads = await threadsOf(client);
    assert.deepEqual(
      threads.map(({ name }) => name),
      [
        'CPU',
        'left (running, priority 1)',
        'right (ready, priority 1)',
        'sleeper (blocked, priority 2)',
        'parked (suspended, priority 0)',
        'reader (blocked, priority 2)',
        'notified (blocked, priority 2)',
      ],
    );
    assert.deepEqual(await client.names(threads[1].id), ['work', 'worker']);
    const right = await client.stack(threads[2].id);
    assert.deepEqual(
      right.map(({ name }) => name),
      ['yield', 'work', 'worker'],
    );
    assert.equal(await client.number('id', right[1].id), 1);
    assert.deepEqual(await client.names(threads[3].id), ['worker']);
    assert.equal(client.bodies('thread').length, 7);
  });

  it('keep their own stacks at every instruction of a switch', async () => {
    const client = await stoppedAt('resumed', 'kernel');
    const [, left, right] = await threadsOf(client);
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'pendsv_handler' }] });
    await client.go('continue');
    while ((await client.number('$xpsr.ISRNUM')) !== 0) {
      for (const [id, thread] of [left, right].entries()) {
        const work = (await client.stack(thread.id)).find(({ name }) => name === 'work');
        assert.equal(await client.number('id', work.id), id);
      }
      await client.go('stepIn', { granularity: 'instruction' });
    }
    assert.match((await threadsOf(client))[2].name, /running/);
  });

  it('keep a step in its own task, though another runs the same code meanwhile', async () => {
    const client = await stoppedAt('yield', 'kernel');
    await client.go('next');
    await assertAt(client, 'work', 'resumed', KERNEL);
    assert.deepEqual([await client.number('id'), await client.number('counts[1]')], [0, 1]);
    await client.go('stepBack');
    await assertAt(client, 'work', 'yield', KERNEL);
    assert.deepEqual([await client.number('id'), await client.number('counts[1]')], [0, 0]);
  });

  it('can be stepped while they wait: the step starts when the task runs again', async () => {
    const client = await stoppedAt('resumed', 'kernel');
    const threadId = (await threadsOf(client))[2].id;
    assert.equal((await client.go('stepOut', { threadId })).threadId, threadId);
    assert.deepEqual([(await client.top()).name, await client.number('id')], ['work', 1]);
  });

  /** The left task has 96 words. */
  async function eating(words, yieldsWhenFull) {
    const client = await stoppedAt('resumed', 'kernel');
    await client.value(`appetite = ${words}, yields_when_full = ${yieldsWhenFull}`);
    await client.breakAt(KERNEL, { line: 'resumed', condition: 'counts[1] > 20' });
    return client;
  }

  it('stop once, with the stack to blame, when they are switched out beyond the end of their stack', async () => {
    const client = await eating(100, 1);
    const { reason, text } = await client.go('continue');
    const [, excess, limit] = /^Stack overflow: the task "left" needs (\d+) bytes more .* ends at (\w+)\./.exec(text);
    assert.deepEqual([reason, Number(limit)], ['exception', await client.number('&stacks[1]')]);
    assert.deepEqual((await client.names()).slice(1), ['<PendSV exception>', 'yield', 'eat', 'worker']);
    const cycle = await client.number('$cycles');
    assert.equal((await client.go('continue')).reason, 'breakpoint');
    await client.breakAt(KERNEL);
    assert.equal((await client.go('reverseContinue')).text, text);
    assert.equal(await client.number('$cycles'), cycle);
    // What the kernel goes on to save is the deepest that the stack gets.
    await client.breakAt(KERNEL, 'switch');
    await client.go('continue');
    assert.equal(await client.number('tasks[0].pxTopOfStack'), limit - excess);
  });

  it('stop when they have been beyond the end of their stack, and come back', async () => {
    for (const skipped of ['0', 'tasks[0].pxStack']) {
      const client = await eating(100, 0);
      await client.value(`skipped = ${skipped}`);
      assert.match((await client.go('continue')).text, /the task "left" has run over the end of its stack/);
    }
  });

  it('run on while they fit their stack', async () => {
    for (const yieldsWhenFull of [0, 1])
      assert.equal((await (await eating(56, yieldsWhenFull)).go('continue')).reason, 'breakpoint');
  });

  it('are found in a program that comes through the loader after the launch', async () => {
    const client = await launch({ loader: true, board: 'bare', stopOnEntry: true });
    await client.go('configurationDone');
    await client.go('lm3s/panel/loaderCommand', { command: `flash "${imageOf('kernel-application')}"` });
    await client.value('> loader run');
    await client.breakAt(KERNEL, 'resumed');
    assert.equal((await client.go('continue')).reason, 'breakpoint');
    assert.equal((await threadsOf(client)).length, 7);
    await client.value('appetite = 100');
    await client.breakAt(KERNEL, { line: 'resumed', condition: 'counts[1] > 20' });
    assert.match((await client.go('continue')).text, /^Stack overflow: the task "left"/);
  });

  it('do not hang the debugger when a list is overwritten with a loop', async () => {
    const client = await stoppedAt('resumed', 'kernel');
    await client.value('xSuspendedTaskList.uxNumberOfItems = 0xffffffff');
    await client.value('tasks[4].xStateListItem.pxNext = &tasks[4].xStateListItem');
    assert.equal((await threadsOf(client)).length, 6);
  });
});
