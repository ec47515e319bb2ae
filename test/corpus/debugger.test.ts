import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { closeClients, launch } from '../support/dap';
import { describeCorpus, vendorImages } from './vendor';

/** The number of the first line of a program's main source file that has this text. */
function lineWith({ folder, program }, text) {
  const lines = readFileSync(path.join(folder, `${program}.c`), 'latin1').split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  assert.ok(index >= 0, text);
  return index + 1;
}

async function runTo(client, name, condition = undefined) {
  const { breakpoints } = await client.ask('setFunctionBreakpoints', { breakpoints: [{ name, condition }] });
  assert.ok(breakpoints[0].verified, breakpoints[0].message);
  const stop = await client.go('continue');
  assert.deepEqual([stop.reason, stop.text], ['function breakpoint', undefined]);
  await client.ask('setFunctionBreakpoints', { breakpoints: [] });
}

async function atMain({ elf, folder }) {
  const client = await launch({ executable: elf, cwd: folder, runToEntryPoint: 'main' });
  assert.equal((await client.go('configurationDone')).reason, 'entry');
  return client;
}

async function stackToMain(client) {
  const frames = await client.stack();
  const main = frames.findIndex(({ name }) => name === 'main');
  assert.ok(main >= 0, frames.map(({ name }) => name).join(' < '));
  return frames.slice(0, main + 1);
}

const names = (frames) => frames.map(({ name }) => name);
const quoted = async (client, expression) => /"(.*)"$/.exec(await client.value(expression))?.[1];
const numbers = (client, ...expressions) => Promise.all(expressions.map((each) => client.number(each)));

function forBuilds(program, withDwarf, title, test) {
  for (const image of vendorImages(program).filter(({ toolchain }) => (toolchain !== 'gcc') === withDwarf))
    it(`${title} (${image.toolchain})`, async () => test(await atMain(image), image));
}

describeCorpus("debugging the vendor's builds", () => {
  afterEach(closeClients);

  forBuilds('timers', true, 'reads arguments, and unwinds to the calling line', async (client, image) => {
    await runTo(client, 'RIT128x96x4StringDraw', 'ulY == 32');
    assert.equal(await quoted(client, 'pcStr'), 'T1: 0  T2: 0');
    assert.deepEqual(await numbers(client, 'ulX', 'ulY', 'ucLevel'), [24, 32, 15]);
    const [, main] = await stackToMain(client);
    const call = lineWith(image, '"T1: 0  T2: 0"');
    assert.deepEqual([main.name, main.line, main.source.path], ['main', call, path.join(image.folder, 'timers.c')]);
    await client.go('stepOut');
    assert.equal((await client.top()).name, 'main');
  });

  forBuilds('timers', true, 'steps over the lines of main in order, and back', async (client, image) => {
    const lines = ['RIT128x96x4Init(', '"Timers example"', '"T1: 0', 'PERIPH_TIMER0', 'PERIPH_TIMER1'].map((text) =>
      lineWith(image, text),
    );
    await client.breakAt(path.join(image.folder, 'timers.c'), lines[0]);
    await client.go('continue');
    for (const [command, expected] of [
      ['next', lines.slice(1)],
      ['stepBack', lines.slice(0, -1).reverse()],
    ]) {
      for (const line of expected) {
        await client.go(command);
        assert.equal((await client.top()).line, line, command);
      }
    }
    await client.go('stepIn');
    assert.deepEqual([(await client.top()).name, await client.number('ulFrequency')], ['RIT128x96x4Init', 1_000_000]);
  });

  forBuilds('timers', true, 'unwinds and steps out of an interrupt handler', async (client) => {
    await runTo(client, 'RIT128x96x4StringDraw', 'ulX == 90');
    assert.deepEqual([await quoted(client, 'pcStr'), await client.number('g_ulFlags')], ['1', 2]);
    // IAR gives the two handlers one ending, which belongs to neither.
    const stack = names(await stackToMain(client)).join();
    assert.match(stack, /^RIT128x96x4StringDraw,(Timer1IntHandler|\?Subroutine0),<TIMER1A exception>,main$/);
    await client.go('stepOut');
    await client.go('stepOut');
    assert.equal((await client.top()).name, 'main');
  });

  for (const image of vendorImages('enet_lwip').filter(({ toolchain }) => toolchain === 'iar')) {
    it('reads a local that IAR has moved to another register: the first of a list that it walks', async () => {
      const client = await atMain(image);
      await runTo(client, 'autoip_tmr');
      await client.go('next');
      assert.equal(await client.value('netif'), await client.value('netif_list'));
    });
  }

  forBuilds('sd_card', true, 'reads tables, statics and what a command was given', async (client, image) => {
    await client.value('> send uart0 "cd /logs\\r"');
    await runTo(client, 'Cmd_cd');
    assert.deepEqual([await client.number('argc'), await quoted(client, 'argv[1]')], [2, '/logs']);
    assert.equal((await stackToMain(client)).at(-1).line, lineWith(image, '= CmdLineProcess('));
    assert.deepEqual([await quoted(client, 'g_cCwdBuf,s'), await quoted(client, 'g_sCmdTable[3].pcCmd')], ['/', 'ls']);
    assert.match(await client.value('g_sCmdTable[7].pfnCmd'), /<Cmd_cat>/);
    assert.ok('g_sCmdTable' in (await client.children(await client.scope('Globals'))));
  });

  for (const withDwarf of [true, false]) {
    forBuilds('interrupts', withDwarf, 'unwinds three nested handlers', async (client) => {
      // Its pauses count SysTick's periods, which need not be seconds here.
      await runTo(client, 'IntGPIOc');
      await client.value('*(unsigned *)0xE000E014 = 5000');
      await client.value('*(unsigned *)0xE000E018 = 0');
      // In the third round each handler has a higher priority than the one that triggers it.
      for (let round = 0; round < 3; round++) await runTo(client, 'IntGPIOa');
      const handlers = names(await stackToMain(client)).filter((name) => /^IntGPIO|exception/.test(name));
      assert.deepEqual(
        handlers,
        ['a', 'b', 'c'].flatMap((port) => [`IntGPIO${port}`, `<GPIO${port.toUpperCase()} exception>`]),
      );
      assert.equal(await client.number('*(unsigned *)&g_ulIndex'), 1);
    });

    forBuilds('uart_echo', withDwarf, 'reaches main from every instruction of a library call', async (client) => {
      await runTo(client, 'UARTConfigSetExpClk');
      const { instructionPointerReference } = (await stackToMain(client)).at(-1);
      let count = 0;
      for (let frames; (frames = await stackToMain(client)).length > 1; count++) {
        assert.equal(frames.at(-1).instructionPointerReference, instructionPointerReference);
        await client.go('stepIn', { granularity: 'instruction' });
      }
      assert.ok(count > 20);
    });
  }

  forBuilds('timers', false, 'debugs in disassembly', async (client) => {
    await runTo(client, 'RIT128x96x4StringDraw', '$r1 == 90');
    assert.equal(await quoted(client, '(char *)$r0'), '1');
    const frames = await stackToMain(client);
    assert.deepEqual(names(frames), ['RIT128x96x4StringDraw', 'Timer1IntHandler', '<TIMER1A exception>', 'main']);
    const memoryReference = frames[1].instructionPointerReference;
    const { instructions } = await client.ask('disassemble', {
      memoryReference,
      instructionOffset: -1,
      instructionCount: 1,
    });
    assert.match(instructions[0].instruction, /^bl\b.*RIT128x96x4StringDraw/);
    await client.go('stepOut');
    assert.equal((await client.top()).instructionPointerReference, memoryReference);
    await client.go('stepOut');
    assert.equal((await client.top()).name, 'main');
  });
});
