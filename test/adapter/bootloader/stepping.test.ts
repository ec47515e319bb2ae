import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { examplePath, scratch } from '../../support/cli';
import { closeClients, launch } from '../../support/dap';
import { APPLICATION, pattern, REPLACEMENT } from '../../bootloader/rig';

const SCRIPT = { threadId: 2 };
const COMMANDS = path.join(__dirname, '../../../firmware/loader_commands.c');
const lineWith = (file, text) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;

async function debug(lines, configuration = {}) {
  const cwd = scratch({ 'test.lm3s': lines.join('\n'), 'data.bin': pattern(12) });
  const client = await launch({ cwd, loader: true, script: 'test.lm3s', ...configuration });
  return Object.assign(client, {
    script: path.join(cwd, 'test.lm3s'),
    /** Moves the script's thread, and gives the name of its innermost frame. */
    async move(command) {
      assert.equal((await client.go(command, SCRIPT)).threadId, 2);
      return (await client.names(2))[0];
    },
    async loader() {
      const variables = await client.children(await client.scope('Loader', (await client.stack(2))[0].id));
      return Object.fromEntries(Object.values(variables).map(({ name, value }) => [name, value]));
    },
  });
}

describe('a script in the debugger', () => {
  afterEach(closeClients);
  const PLAIN = ['wait 1ms', 'print "one"', '', 'set PD5 high', 'print "two"', 'wait 1ms', 'print $cycles', 'wait 1ms'];
  const hello = { loader: false, executable: REPLACEMENT };

  it('is thread 2, which stops before a line and steps either way through lines that take no time', async () => {
    const client = await debug(PLAIN, hello);
    const [first, , last] = await client.breakAt(client.script, 3, 5, 20);
    assert.deepEqual([first.verified, first.line, last.verified], [true, 4, false]);
    const { reason, threadId, hitBreakpointIds } = await client.go('configurationDone');
    assert.deepEqual([reason, threadId, hitBreakpointIds], ['breakpoint', 2, [first.id]]);
    assert.deepEqual(
      (await client.ask('threads')).threads.map(({ name }) => name),
      ['CPU', 'Script'],
    );
    const [frame] = await client.stack(2);
    assert.deepEqual([frame.source.path, frame.line, client.output('console')], [client.script, 4, 'one\n']);
    assert.equal(await client.number('blinks.count', frame.id), 0);
    assert.equal(await client.move('next'), 'print "two"');
    assert.equal(await client.move('reverseContinue'), 'set PD5 high');
    assert.equal(await client.move('stepBack'), 'print "one"');
    assert.equal(await client.move('stepBack'), 'wait 1ms');
    await client.breakAt(client.script, 7);
    assert.equal(await client.move('continue'), 'print $cycles');
    assert.equal(client.output('console'), 'one\ntwo\n');
    await client.breakAt(client.script, 4);
    assert.equal(await client.move('reverseContinue'), 'set PD5 high');
  });

  it('runs the same whether it is stepped or not, and leaves when it ends', async () => {
    const [run, stepped] = [await debug(PLAIN, hello), await debug(PLAIN, { ...hello, stopOnScriptEntry: true })];
    await run.breakAt(run.script, 8);
    await run.go('configurationDone');
    assert.equal((await stepped.go('configurationDone')).reason, 'entry');
    for (let count = 0; count < 6; count++) await stepped.move('next');
    assert.match(run.output('console'), /\$cycles = \d+/);
    assert.equal(stepped.output('console'), run.output('console'));
    assert.equal((await stepped.go('next', SCRIPT)).threadId, 1);
    assert.equal((await stepped.ask('threads')).threads.length, 1);
  });

  it('heeds conditions and logpoints, and stops on the line that fails', async () => {
    const client = await debug(['wait 1ms', 'wait 1ms', 'expect 1 == 2 within 1ms'], hello);
    await client.breakAt(client.script, { line: 1, condition: '$time > 1' }, { line: 2, logMessage: 'at {1 + 1}' });
    const { reason, threadId, text } = await client.go('configurationDone');
    assert.deepEqual([reason, threadId, (await client.stack(2))[0].line], ['exception', 2, 3]);
    assert.match(text, /test\.lm3s:3: failed/);
    assert.match(client.output('console'), /^at 2$/m);
  });
});

describe('stepping the serial loader', () => {
  afterEach(closeClients);
  const FLASH = ['loader sync', 'loader flash "data.bin" at 0x800', 'loader ping', 'wait 1ms'];

  it('goes into the packets of an image, and back across script and loader', async () => {
    const client = await debug(FLASH, { stopOnScriptEntry: true });
    await client.go('configurationDone');
    assert.equal(await client.move('stepIn'), FLASH[1]);
    assert.equal(await client.move('stepIn'), 'DOWNLOAD 12 bytes at 0x800');
    assert.equal(await client.move('next'), 'GET_STATUS');
    assert.equal(await client.move('next'), 'SEND_DATA 8 bytes at 0x800');
    const before = await client.loader();
    assert.deepEqual(before, {
      'last packet': '03 23 23 (GET_STATUS)',
      answer: 'ACK',
      status: 'success (0x40)',
      address: '0x00000800',
      'bytes left': '12',
      port: 'uart0',
    });

    const line = lineWith(COMMANDS, 'transfer.address += count');
    await client.breakAt(COMMANDS, line);
    assert.equal((await client.go('next', SCRIPT)).threadId, 1);
    assert.deepEqual((await client.names()).slice(0, 3), ['send_data', 'obey', 'loader_main']);
    assert.deepEqual([(await client.top()).source.path, await client.number('count')], [COMMANDS, 8]);
    await client.go('next');
    assert.deepEqual([(await client.top()).line, await client.number('transfer.address')], [line + 1, 0x808]);
    await client.go('stepBack');
    assert.equal(await client.number('transfer.address'), 0x800);
    await client.breakAt(COMMANDS);

    assert.equal(await client.move('stepBack'), 'SEND_DATA 8 bytes at 0x800');
    assert.deepEqual([await client.loader(), await client.number('*(int *)0x800')], [before, -1]);
    assert.equal(await client.move('stepBack'), 'GET_STATUS');
    assert.equal(await client.move('stepOut'), 'loader ping');
    assert.equal((await client.loader())['bytes left'], '0');
    assert.equal(await client.move('stepBack'), FLASH[1]);
    assert.equal(await client.move('next'), 'loader ping');
  });

  it('stops on any packet, on a chosen command, and on a NAK or a failed status', async () => {
    const client = await debug([
      'loader sync',
      'loader ping',
      'loader status',
      'loader download 0x40000 4',
      'loader raw 03 21 20',
      'loader status',
    ]);
    const filter = async (filterId, condition) =>
      (await client.ask('setExceptionBreakpoints', { filters: [], filterOptions: [{ filterId, condition }] }))
        .breakpoints[0];
    assert.match((await filter('loader', 'donwload')).message, /no command DONWLOAD.*DOWNLOAD/);
    assert.equal((await filter('loader')).verified, true);
    assert.equal((await client.go('configurationDone')).text, 'The host has sent 03 20 20 on UART0: PING.');
    await filter('loader', 'download, run');
    assert.match((await client.go('continue')).text, /DOWNLOAD 4 bytes at 0x40000/);
    await filter('loader-errors');
    assert.match((await client.go('continue')).text, /NAK\. It refuses PING, bad checksum/);
    assert.match((await client.go('continue')).text, /03 43 43 on UART0: Status invalid-address/);
    assert.match((await client.go('reverseContinue')).text, /NAK/);
  });

  it('hands symbols and breakpoints to each program as it starts, even at the same addresses', async () => {
    const shell = examplePath('uart_interrupt');
    const lines = [
      `loader flash "${APPLICATION}" by 252`,
      'loader run',
      'wait 20ms',
      'reset',
      `loader flash "${shell}" by 252`,
      'loader reset',
    ];
    const client = await debug([...lines, `wait 1s`, `loader flash "${REPLACEMENT}"`]);
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'main' }, { name: 'uart_init' }] });
    const globals = async () => Object.keys(await client.children(await client.scope('Globals')));
    const callers = async () => (await client.stack()).slice(0, 2).map(({ name, source }) => `${name} ${source.name}`);
    await client.go('configurationDone');
    assert.deepEqual(await callers(), ['main loader.c', 'Reset_Handler startup.c']);
    assert.deepEqual(await globals(), ['ticks', 'vector_table']);
    await client.go('continue');
    assert.deepEqual(await callers(), ['uart_init board.c', 'main loader.c']);
    await client.go('continue');
    assert.deepEqual(await callers(), ['main uart_interrupt.c', 'Reset_Handler startup.c']);
    await client.go('reverseContinue');
    assert.deepEqual(await callers(), ['uart_init board.c', 'main loader.c']);
  });

  it("does the tab's commands while stopped, and finds the breakpoints of an image that it downloads", async () => {
    const client = await launch({ loader: true, cwd: scratch(), stopOnEntry: true });
    const source = examplePath('loader', 'c');
    const line = lineWith(source, 'led_init();');
    assert.equal((await client.breakAt(source, line))[0].verified, false);
    await client.go('configurationDone');
    for (const command of ['corrupt', `flash "${APPLICATION}"`])
      await client.go('lm3s/panel/loaderCommand', { command });
    const { rows, pages, end } = await client.ask('lm3s/panel/loader', { end: 0 });
    assert.deepEqual([rows.length, rows[3].summary, rows[3].isFailure, end > 200], [200, 'NAK', true, true]);
    assert.deepEqual(
      [1, 2, 200].map((page) => pages[page].state),
      ['used', 'written', 'blank'],
    );
    await assert.rejects(client.ask('lm3s/panel/loaderCommand', { command: 'download x' }), /Expected an address/);
    const stop = await client.go('lm3s/panel/loaderCommand', { command: 'run' });
    if (stop.reason !== 'breakpoint') await client.go('continue');
    assert.deepEqual([(await client.top()).source.path, (await client.top()).line], [source, line]);
  });
});
