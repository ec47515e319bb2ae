import assert from 'node:assert/strict';
import { scratch } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath, wordBytes } from '../support/machine';
import { assertAt, assertWalk, imageOf, STEPS, stoppedAt } from './firmware';

describe('going backwards', () => {
  afterEach(closeClients);

  for (const build of ['steps', 'steps-O2']) {
    for (const [command, granularity, from] of [
      ['next', 'line', 'call'],
      ['stepIn', 'instruction', 'sleep'],
    ]) {
      it(`undoes each ${command} by ${granularity} in ${build}, to the cycle`, async () => {
        const client = await stoppedAt(from, build);
        const place = async () => [await client.number('$cycles'), granularity === 'line' && (await client.top()).line];
        const trail = [];
        for (let count = 0; count < (granularity === 'line' ? 8 : 40); count++) {
          trail.push(await place());
          await client.go(command, { granularity });
        }
        while (trail.length > 0) {
          await client.go('stepBack', { granularity });
          assert.deepEqual(await place(), trail.pop());
        }
      });
    }
  }

  it("goes from a function's first line to the line that called it", async () => {
    await assertWalk(await stoppedAt('squared'), 'stepBack', 'square@square', 'main@call');
  });

  it('goes back over a call in code without lines', async () => {
    const client = await launch({ executable: imageOf('steps'), runToEntryPoint: 'apply' });
    await client.go('configurationDone');
    for (let count = 0; count < 3; count++) await client.go('next');
    const atCall = await client.number('$cycles');
    await client.go('next');
    await client.go('stepBack');
    assert.equal(await client.number('$cycles'), atCall);
  });

  it('goes back within one call of a recursive function', async () => {
    const client = await stoppedAt('recurse');
    await client.go('next');
    await assertWalk(client, 'stepBack', 'factorial@recurse', 'factorial@base');
    assert.equal(await client.number('n'), 4);
  });

  it('answers "who wrote this?" with a data breakpoint', async () => {
    const client = await stoppedAt('done');
    const { dataId } = await client.ask('dataBreakpointInfo', { name: 'origin.x' });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    const stop = await client.go('reverseContinue');
    assert.equal(stop.reason, 'data breakpoint');
    assert.match(stop.text, /origin\.x is about to be written by main \(steps\.c:\d+\)\. It becomes 2 /);
    await assertAt(client, 'main', 'store');
    assert.equal(await client.number('origin.x'), 1);
    await client.go('reverseContinue');
    assert.equal(await client.number('round'), 1);
  });

  it('honours conditions, and says when history starts', async () => {
    const client = await stoppedAt('done');
    await client.breakAt(STEPS, { line: 'square', condition: 'n > 4' });
    const seen = [];
    let stop;
    while ((stop = await client.go('reverseContinue')).reason === 'breakpoint') seen.push(await client.number('n'));
    assert.deepEqual(seen, [6, 5]);
    assert.match(stop.description, /start of the recorded history/);
    assert.equal(await client.number('$cycles'), 0);
    assert.match((await client.go('stepBack')).description, /start of the recorded history/);
  });

  it('takes hits back, so that a hit count stops at the same place again', async () => {
    const client = await stoppedAt('first');
    await client.breakAt(STEPS, { line: 'sample', hitCondition: '2' }, 'done');
    const rounds = [];
    for (const command of ['continue', 'continue', 'reverseContinue', 'reverseContinue', 'continue']) {
      await client.go(command);
      rounds.push(await client.number('round').catch(() => '-'));
    }
    assert.deepEqual(rounds, [1, '-', 1, '-', 1]);
  });

  it('takes the peripherals back too, and does not repeat output', async () => {
    const client = await stoppedAt('done');
    const reload = '*(unsigned *)0xE000E014';
    assert.equal(await client.number(reload), 96);
    await client.go('reverseContinue');
    assert.equal(await client.number(reload), 0);
    assert.equal((await client.go('continue')).exitCode, 5);
    assert.equal(client.output(), 'awake\ndone\n');
  });

  it('stops inside a handler when the thread has done nothing but fault for as long as it looks', async () => {
    const cwd = scratch({ 'choice.bin': wordBytes(4) });
    const client = await launch({ cwd, loadFiles: [firmwarePath('unruly'), 'choice.bin@0x7F00'] });
    await client.ask('setExceptionBreakpoints', { filters: [] });
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'hard_fault_handler', hitCondition: '200' }] });
    await client.go('configurationDone');
    await client.go('stepOut');
    await client.ask('setExceptionBreakpoints', { filters: ['faults'] });
    await client.go('continue');
    await client.go('stepBack', { granularity: 'instruction' });
    assert.equal((await client.top()).name, 'hard_fault_handler');
  });

  it('replays a change of a variable, and starts a new future with a new one', async () => {
    const client = await stoppedAt('call');
    await client.value('rounds = 7');
    await client.breakAt(STEPS, 'done');
    await client.go('continue');
    await client.go('reverseContinue');
    await client.go('continue');
    assert.equal(await client.number('origin.x'), 6);
    await client.breakAt(STEPS, 'loop', 'done');
    await client.go('reverseContinue');
    await client.value('rounds = 2');
    await client.go('continue');
    assert.equal(await client.number('origin.x'), 1);
    assert.equal(client.output(), 'awake\nawake\n');
  });
});
