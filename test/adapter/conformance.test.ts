import assert from 'node:assert/strict';
import { closeClients, launch, lineOf } from '../support/dap';
import { imageOf, STEPS, stoppedAt } from './firmware';

const RUN_EVENTS = ['thread', 'continued', 'stopped'];
const runEvents = (client) => client.events.map(({ event }) => event).filter((event) => RUN_EVENTS.includes(event));

describe('a DAP client', () => {
  afterEach(closeClients);

  it('is told of thread 1 before its first stop, and of no run that it asked for', async () => {
    const client = await stoppedAt('call');
    const steps = ['next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue'];
    for (const command of steps) await client.go(command);
    await client.go('continue');
    assert.deepEqual(client.bodies('thread'), [{ reason: 'started', threadId: 1 }]);
    assert.deepEqual(runEvents(client), ['thread', 'stopped', ...steps.map(() => 'stopped')]);
  });

  it('is told of a run that a restart or a reset begins', async () => {
    const client = await stoppedAt('call');
    await client.breakAt(STEPS, 'call');
    for (const command of ['restart', 'lm3s/reset']) await client.go(command);
    assert.deepEqual(runEvents(client), ['thread', 'stopped', 'continued', 'stopped', 'continued', 'stopped']);
  });

  it('is told of every run if it launches with __continued', async () => {
    const client = await stoppedAt('call', 'steps', { __continued: true });
    await client.go('next');
    assert.deepEqual(runEvents(client), ['thread', 'continued', 'stopped', 'continued', 'stopped']);
  });

  it('gets back the line of a breakpoint that is not verified', async () => {
    const client = await launch({ executable: imageOf('steps') });
    const refused = [
      ...(await client.breakAt(STEPS, 9000, { line: 26, condition: '1 +' })),
      ...(await client.breakAt(`${STEPS}pp`, 7)),
      ...(await client.breakAt(`${STEPS}.lm3s`, 3)),
    ];
    assert.deepEqual(
      refused.map(({ verified, line }) => [verified, line]),
      [9000, 26, 7, 3].map((line) => [false, line]),
    );
  });

  it('may write null for what it does not give', async () => {
    const client = await stoppedAt('call', 'steps', { script: null });
    const [source, line] = [{ path: STEPS, sourceReference: null }, lineOf(STEPS, 'call')];
    const variablesReference = await client.scope('Statics');
    const requests = [
      ['stackTrace', { threadId: 1 }, 'startFrame levels format'],
      ['variables', { variablesReference }, 'start count filter format'],
      ['evaluate', { expression: 'total = 1' }, 'frameId context'],
      ['completions', { text: 'tot', column: 4 }, 'line frameId'],
      ['readMemory', { memoryReference: '0', count: 4 }, 'offset'],
      ['writeMemory', { memoryReference: '0x20008000', data: 'AA==' }, 'offset allowPartial'],
      ['disassemble', { memoryReference: '0x100', instructionCount: 2 }, 'offset instructionOffset'],
      ['breakpointLocations', { source, line }, 'endLine column'],
      ['dataBreakpointInfo', { name: 'total' }, 'variablesReference frameId bytes asAddress'],
      ['setExceptionBreakpoints', { filters: [] }, 'filterOptions'],
    ];
    const answer = async (command, args) =>
      JSON.stringify(await client.ask(command, args)).replace(/"(variablesReference|id)":\d+/g, '');
    for (const [command, args, optional] of requests) {
      const nulls = Object.fromEntries(optional.split(' ').map((key) => [key, null]));
      assert.equal(await answer(command, { ...args, ...nulls }), await answer(command, args), command);
    }
    const breakpoints = [{ instructionReference: '0x100', offset: null, condition: null }];
    assert.ok((await client.ask('setInstructionBreakpoints', { breakpoints })).breakpoints[0].verified);
  });

  it('is answered notStopped for what needs a stop', async () => {
    const client = await stoppedAt('loop');
    await client.value('turns = 0xffffffff');
    const [frameId, variablesReference] = [(await client.top()).id, await client.scope('Locals')];
    await client.ask('continue', { threadId: 1 });
    for (const command of ['stackTrace', 'scopes', 'variables', 'next', 'exceptionInfo'])
      await assert.rejects(client.ask(command, { threadId: 1, frameId, variablesReference }), {
        message: 'notStopped',
      });
  });

  it('is told of memory that an assignment changes, under the reference by which it read it', async () => {
    const client = await launch(
      { executable: imageOf('steps'), runToEntryPoint: 'main' },
      { supportsMemoryEvent: true },
    );
    await client.go('configurationDone');
    const evaluate = (expression) => client.ask('evaluate', { expression });
    const [origin, total] = [await evaluate('origin'), await evaluate('total')];
    await client.ask('readMemory', { memoryReference: origin.memoryReference, count: 8 });
    await client.ask('setVariable', { variablesReference: origin.variablesReference, name: 'y', value: '1' });
    await client.ask('setExpression', { expression: 'origin.x', value: '2' });
    await client.value('total = 3');
    await client.value('$r0 = total');
    await client.ask('writeMemory', { memoryReference: '536903680', offset: 2, data: 'AA==' });
    await client.top();
    assert.deepEqual(client.bodies('memory'), [
      { memoryReference: origin.memoryReference, offset: 4, count: 4 },
      { memoryReference: origin.memoryReference, offset: 0, count: 4 },
      { memoryReference: total.memoryReference, offset: 0, count: 4 },
      { memoryReference: '536903680', offset: 2, count: 1 },
    ]);
  });

  it('is told how far to skip when it reads outside the address space', async () => {
    const client = await stoppedAt('first');
    const read = (memoryReference, offset) => client.ask('readMemory', { memoryReference, offset, count: 16 });
    assert.deepEqual(await read('0x4', -8), { address: '-4', unreadableBytes: 4 });
    assert.deepEqual(await read('0', -64), { address: '-64', unreadableBytes: 16 });
    assert.deepEqual(await read('0xFFFFFFFC', 4), { address: '0x100000000', unreadableBytes: 16 });
  });
});
