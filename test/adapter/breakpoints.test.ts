import assert from 'node:assert/strict';
import { Client, closeClients, launch, lineOf } from '../support/dap';
import { assertAt, imageOf, sourceOf, STEPS, stoppedAt } from './firmware';

/** The value of an expression at each stop until the firmware exits. */
async function valuesAtStops(client, expression) {
  const values = [];
  while ((await client.go('continue')).reason) values.push(await client.number(expression));
  return values;
}

describe('breakpoints', () => {
  afterEach(closeClients);

  it('on a function show its first statement and stop once a call, where the prologue jumps into a loop', async () => {
    const client = await launch({ executable: imageOf('loop-first') });
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'count_words' }] });
    for (const command of ['configurationDone', 'continue']) {
      await client.go(command);
      await assertAt(client, 'count_words', 'loop', sourceOf('loop-first'));
      assert.match(await client.value('text'), /"one two three"/);
    }
    assert.deepEqual(await client.go('continue'), { exitCode: 3 });
  });

  it('move to the next line with code, and say why they cannot be set', async () => {
    const client = await launch({ executable: imageOf('steps') });
    const [moved, past] = await client.breakAt(STEPS, lineOf(STEPS, 'square') - 2, 9999);
    assert.deepEqual([moved.verified, moved.line, past.verified], [true, lineOf(STEPS, 'square'), false]);
    assert.match((await client.breakAt('/elsewhere/other.c', 3))[0].message, /no code from other.c/);
    assert.deepEqual((await client.go('configurationDone')).hitBreakpointIds, [moved.id]);
    const { breakpoints } = await client.ask('breakpointLocations', {
      source: { path: STEPS },
      line: moved.line - 2,
      endLine: moved.line,
    });
    assert.deepEqual(breakpoints, [{ line: moved.line - 1 }, { line: moved.line }]);
  });

  it('can be set before the launch, by a client that waits for initialized', async () => {
    const client = new Client();
    await Promise.all([client.waitForEvent('initialized'), client.initializeRequest()]);
    const [{ id, verified }] = await client.breakAt(STEPS, 'call');
    await client.ask('configurationDone');
    assert.deepEqual(
      [verified, (await client.go('launch', { executable: imageOf('steps') })).hitBreakpointIds],
      [false, [id]],
    );
    assert.equal(client.bodies('breakpoint')[0].breakpoint.verified, true);
  });

  for (const [trigger, expected] of [
    [{ condition: 'n == 1 || n == 6' }, [6, 1]],
    [{ hitCondition: '2' }, [3]],
    [{ hitCondition: '>= 5' }, [1, 2]],
    [{ hitCondition: '% 2', condition: 'n != 3' }, [6, 1]],
  ]) {
    it(`stop only where ${JSON.stringify(trigger)} says`, async () => {
      const client = await stoppedAt('first');
      await client.breakAt(STEPS, { line: 'square', ...trigger });
      assert.deepEqual(await valuesAtStops(client, 'n'), expected);
    });
  }

  it('refuse a bad condition when it is set, and then do not stop', async () => {
    const client = await stoppedAt('first');
    const triggers = [
      { condition: 'n ==' },
      { condition: 'totl > 1' },
      { condition: 'n = 1' },
      { hitCondition: 'often' },
      { logMessage: '{n' },
    ];
    const results = await client.breakAt(STEPS, ...triggers.map((trigger) => ({ line: 'square', ...trigger })));
    [/column/, /Did you mean total/, /use ==/, /hit count/, /not closed/].forEach((pattern, index) =>
      assert.match(results[index].message, pattern),
    );
    assert.deepEqual(await valuesAtStops(client, 'n'), []);
  });

  it('stop, and say why, when a condition fails as it is evaluated', async () => {
    const client = await stoppedAt('first');
    await client.breakAt(STEPS, { line: 'square', condition: '*(int *)(0x30000000 + n)' });
    assert.match((await client.go('continue')).text, /Cannot read memory at 0x30000005/);
  });

  it('log without stopping, once a pass, also where a step lands', async () => {
    const client = await stoppedAt('first');
    await client.breakAt(
      STEPS,
      { line: 'sample', logMessage: 'round {round} {{ok}}' },
      { line: 'call', logMessage: 'call' },
    );
    for (const command of ['next', 'next', 'continue']) await client.go(command);
    assert.equal(
      client.output('console').replace(/^warning.*\n/gm, ''),
      'call\nround 0 {ok}\nround 1 {ok}\nround 2 {ok}\n',
    );
  });

  it('stop at functions, inlined or not, and at instructions', async () => {
    const client = await stoppedAt('first', 'steps-O2');
    const { breakpoints } = await client.ask('setFunctionBreakpoints', {
      breakpoints: [{ name: 'add' }, { name: 'sqare' }],
    });
    assert.match(breakpoints[1].message, /Did you mean square/);
    assert.equal((await client.go('continue')).reason, 'function breakpoint');
    assert.equal((await client.top()).name, 'add');
    const { memoryReference } = await client.ask('evaluate', { expression: '&apply' });
    await client.ask('setInstructionBreakpoints', {
      breakpoints: [{ instructionReference: memoryReference, offset: 2 }],
    });
    assert.equal((await client.go('continue')).reason, 'instruction breakpoint');
    assert.equal(await client.number('$pc'), Number(memoryReference) + 2);
  });

  it('have no limit on their number', async () => {
    const client = await stoppedAt('first');
    const breakpoints = Array.from({ length: 1000 }, (_, index) => ({
      instructionReference: String(0x8000 + 2 * index),
    }));
    assert.ok(
      (await client.ask('setInstructionBreakpoints', { breakpoints })).breakpoints.every(({ verified }) => verified),
    );
  });

  it('watch a variable from its scope, with a condition', async () => {
    const client = await stoppedAt('first');
    const { origin } = await client.children(await client.scope('Globals'));
    const { dataId } = await client.ask('dataBreakpointInfo', {
      variablesReference: origin.variablesReference,
      name: 'x',
    });
    await client.ask('setDataBreakpoints', {
      breakpoints: [{ dataId, accessType: 'write', condition: 'origin.x > 0' }],
    });
    assert.deepEqual(await valuesAtStops(client, 'origin.x'), [1, 2]);
  });

  it('watch reads of a global, a peripheral register, and a raw address that was never asked about', async () => {
    const client = await stoppedAt('first');
    const idOf = async (name) => (await client.ask('dataBreakpointInfo', { name })).dataId;
    const watch = async (dataId, accessType) => {
      await client.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType }] });
      return (await client.go('continue')).text;
    };
    assert.match(await watch(await idOf('SYSTICK.STCTRL'), 'write'), /STCTRL was written by main/);
    assert.match(await watch((await client.value('&total')).split(' ')[0], 'write'), /is now 25 /);
    assert.match(await watch(await idOf('rounds'), 'read'), /^rounds was read by main/);
    assert.equal(await idOf('1 + $r0'), null);
  });

  it('outlive a reset and a restart', async () => {
    const client = await stoppedAt('first');
    await client.breakAt(STEPS, 'call');
    for (const command of ['continue', 'lm3s/reset', 'restart']) {
      await client.go(command);
      await assertAt(client, 'main', 'call');
    }
    await client.ask('lm3s/reset');
  });

  it('are ignored without debugging', async () => {
    const client = await launch({ executable: imageOf('steps'), noDebug: true, runToEntryPoint: 'main' });
    await client.breakAt(STEPS, 'call');
    assert.equal((await client.go('configurationDone')).exitCode, 5);
  });
});
