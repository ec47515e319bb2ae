import assert from 'node:assert/strict';
import { closeClients, lineOf } from '../support/dap';
import { STEPS, stoppedAt } from './firmware';

const bytesOf = ({ data }) => [...Buffer.from(data, 'base64')];

describe('variables and memory', () => {
  afterEach(closeClients);

  it('has scopes for locals, statics, globals, registers and peripherals, and frame ids from 1', async () => {
    const client = await stoppedAt('squared');
    assert.equal((await client.top()).id, 1);
    const scope = async (name) => client.children(await client.scope(name));
    assert.deepEqual(
      Object.values(await scope('Locals')).map(({ name, value }) => `${name}=${value}`),
      ['n=5', 'result=25'],
    );
    assert.deepEqual(Object.keys(await scope('Statics')), ['escape']);
    const { greeting, current, samples } = await scope('Globals');
    assert.match(greeting.value, /^0x\w+ .*"hello"$/);
    assert.deepEqual(Object.keys(await client.children(current.variablesReference)), ['x', 'y']);
    assert.equal(samples.indexedVariables, 300);
    assert.deepEqual(
      Object.keys(await client.children(samples.variablesReference, { filter: 'indexed', start: 298, count: 5 })),
      ['[298]', '[299]'],
    );
    const { xpsr } = await scope('Registers');
    assert.equal(Number(xpsr.value.split(' ')[0]) & (1 << 24), 1 << 24);
    assert.equal(xpsr.variablesReference, 0);
    const uart = await client.children((await scope('Peripherals')).UART0.variablesReference);
    assert.match((await client.children(uart.UARTFR.variablesReference)).TXFE.value, /^1/);
  });

  it('sets variables and registers, in outer frames too', async () => {
    const client = await stoppedAt('squared');
    const set = async (variablesReference, name, value) =>
      (await client.ask('setVariable', { variablesReference, name, value })).value;
    assert.equal(await set(await client.scope('Locals'), 'result', 'n + 2'), '7');
    const [, caller] = await client.stack();
    await set(await client.scope('Registers', caller.id), 'r6', '0x1234');
    await assert.rejects(set(await client.scope('Registers', caller.id), 'r1', '0'), /not saved/);
    await client.ask('setExpression', { expression: 'current->y', value: '-9' });
    await client.go('stepOut');
    assert.deepEqual(
      [await client.number('$r0'), await client.number('$r6'), await client.number('origin.y')],
      [7, 0x1234, -9],
    );
  });

  it('evaluates what viewer extensions ask', async () => {
    const client = await stoppedAt('squared');
    const outermost = (await client.stack()).at(-1).id;
    assert.equal(await client.value('sizeof(escape)', outermost), '40');
    const address = (await client.value('&(origin)')).split(' ')[0];
    const { variablesReference } = await client.ask('evaluate', {
      expression: `((struct point*)${address})`,
      context: 'hover',
    });
    assert.equal((await client.children(variablesReference)).y.value, '4');
    assert.equal(await client.number('*(unsigned int *)0xe000ed00'), 0x411fc231);
    assert.deepEqual([await client.number('$psp'), await client.number('$sp')], [0, await client.number('$msp')]);
    await assert.rejects(client.value('nothing'), /nothing/);
    await assert.rejects(client.ask('evaluate', { expression: 'total = 1', context: 'hover' }), /not allowed/);
  });

  it('completes names, members and script commands', async () => {
    const client = await stoppedAt('squared');
    const labels = async (text) =>
      (
        await client.ask('completions', { text, column: text.length + 1, frameId: (await client.top()).id })
      ).targets.map(({ label }) => label);
    assert.deepEqual(await labels('1 + resu'), ['result']);
    assert.deepEqual(await labels('current->'), ['x', 'y']);
    assert.deepEqual(await labels('> pre'), ['press']);
    assert.deepEqual(await labels('>press sel'), ['select']);
    assert.deepEqual(await labels('> set PD5 h'), ['high']);
    assert.deepEqual(await labels('> expect current->'), ['x', 'y']);
    assert.deepEqual(await labels('> firmw'), []);
    assert.deepEqual(await labels('> send uart0 "tot'), []);
  });

  it('evaluates globals and registers while the firmware runs', async () => {
    const client = await stoppedAt('loop');
    await client.value('turns = 0xffffffff');
    const [frameId, before] = [(await client.top()).id, await client.number('ticks')];
    await client.ask('continue', { threadId: 1 });
    while ((await client.number('ticks', frameId)) === before);
    assert.equal(await client.number('UART0.UARTFR.TXFE'), 1);
    await client.value('turns = 0');
  });

  it('never changes state by reading: COUNT stays set in STCTRL', async () => {
    const client = await stoppedAt('sleep');
    for (let turn = 0; turn < 2; turn++) {
      assert.equal(bytesOf(await client.ask('readMemory', { memoryReference: '0xE000E010', count: 4 }))[2], 1);
      assert.equal(await client.number('SYSTICK.STCTRL.COUNT'), 1);
    }
  });

  it('reads memory by any reference, across holes and unclocked blocks', async () => {
    const client = await stoppedAt('first');
    const read = (memoryReference, count, offset = undefined) =>
      client.ask('readMemory', { memoryReference, count, offset });
    assert.deepEqual(bytesOf(await read('0x4000c000', 1, 0x18)), [0x90]);
    assert.equal(bytesOf(await read('0x4000bff0', 0x2c))[0x28], 0x90);
    assert.deepEqual(await read('0x3fffe', 6), { address: '0x0003FFFE', data: '//8=', unreadableBytes: 4 });
    assert.equal((await read('0xfffffffc', 8)).unreadableBytes, 8);
  });

  it('writes a register with one access of that width', async () => {
    const client = await stoppedAt('first');
    const write = (memoryReference, ...bytes) =>
      client.ask('writeMemory', { memoryReference, data: Buffer.from(bytes).toString('base64') });
    // APINT takes a write only with its key in the same word.
    assert.equal((await write('0xE000ED0C', 0, 5, 0xfa, 0x05)).bytesWritten, 4);
    assert.equal(await client.number('SCB.APINT.PRIGROUP'), 5);
    await assert.rejects(write('0x30000000', 1), /Cannot write memory/);
  });

  it('disassembles around an address, with source lines and the names of targets', async () => {
    const client = await stoppedAt('call');
    const memoryReference = (await client.top()).instructionPointerReference;
    const list = async (instructionOffset, instructionCount) =>
      (await client.ask('disassemble', { memoryReference, instructionOffset, instructionCount })).instructions;
    const near = await list(-10, 20);
    assert.deepEqual(
      [near[10].address, near[10].line, near[10].location.path],
      [memoryReference, lineOf(STEPS, 'call'), STEPS],
    );
    assert.match(near[11].instruction, /^bl 0x\w+ <square>$/);
    const far = await list(-500, 510);
    assert.deepEqual([far.length, far[0].presentationHint, far.slice(490)], [510, 'invalid', near]);
    assert.equal(far.find(({ address }) => address === '0x00000000').instruction, '.word 0x20010000');
    const top = await client.ask('disassemble', { memoryReference: '0xfffffffe', instructionCount: 2 });
    assert.deepEqual(
      top.instructions.map(({ address }) => address),
      ['0xFFFFFFFE', '-1'],
    );
  });
});
