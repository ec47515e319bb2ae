import fc from 'fast-check';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { launchSchema } from '../../src/adapter/launch-schema';
import { parseImage } from '../../src/formats/image/image';
import { CLI } from '../support/cli';
import { Client, closeClients, launch, lineOf } from '../support/dap';
import { fuzz } from '../support/fuzz';
import { assertAt, imageOf, STEPS, stoppedAt } from './firmware';

const ROOT = path.join(__dirname, '../..');
const ECHO = path.join(ROOT, 'examples/uart_interrupt/uart_interrupt.elf');

async function until(client, isDone) {
  while (!isDone()) await client.ask('threads').then(() => new Promise(setImmediate));
}

describe('a debug session', () => {
  let folder;
  before(() => (folder = mkdtempSync(path.join(tmpdir(), 'lm3s dap '))));
  after(() => rmSync(folder, { recursive: true }));
  afterEach(closeClients);

  it('runs to the end over standard input and output, and then exits', async () => {
    const child = spawn(process.execPath, [CLI, 'dap']);
    const client = await new Client({ input: child.stdin, output: child.stdout }).open({ program: imageOf('steps') });
    await Promise.all([client.waitForEvent('terminated'), client.ask('configurationDone')]);
    assert.deepEqual([client.output(), client.bodies('exited')], ['awake\ndone\n', [{ exitCode: 5 }]]);
    assert.deepEqual((await Promise.all([once(child, 'exit'), client.close()]))[0], [0, null]);
  });

  it('stops where the launch keys say', async () => {
    for (const [keys, name] of [
      [{ stopOnEntry: true }, 'reset_handler'],
      [{ runToEntryPoint: 'main', breakAfterReset: true }, 'main'],
      [{ runToEntryPoint: 'mian' }, 'reset_handler'],
    ]) {
      const client = await launch({ executable: imageOf('steps'), ...keys });
      assert.deepEqual([(await client.go('configurationDone')).reason, (await client.top()).name], ['entry', name]);
    }
  });

  it("ignores Cortex-Debug's keys with one notice, and names the nearest key for a slip", async () => {
    const client = await launch({
      executable: imageOf('steps'),
      servertype: 'openocd',
      preLaunchCommands: [],
      svdPath: 'x',
      realtme: true,
    });
    assert.deepEqual(client.output('console').trim().split('\n'), [
      'warning: the launch key "realtme" is not known. Did you mean realtime?',
      'There is no probe or GDB here, so these keys are ignored: servertype, preLaunchCommands.',
    ]);
  });

  it('takes the keys of viewer extensions without a word', async () => {
    const client = await launch({ executable: imageOf('steps'), svdPath: 'chip.svd', definitionPath: 'chip.svd' });
    assert.equal(client.output('console'), '');
  });

  it('fails a launch with a message that names the cause', async () => {
    await assert.rejects(launch({}), /names no firmware/);
    await assert.rejects(launch({ executable: 'absent.elf' }), /absent.elf/);
    await assert.rejects(launch({ executable: STEPS }), /is a text file/);
    await assert.rejects(launch({ executable: imageOf('steps'), board: 'other' }), /"board" is not valid/);
  });

  it('describes every launch key, in the schema and in the manual', () => {
    const manual = readFileSync(path.join(ROOT, 'docs/launch.md'), 'utf8');
    for (const [key, { description }] of Object.entries(launchSchema.shape))
      assert.ok(description && manual.includes(`\`${key}\``), key);
  });

  it('debugs a raw image in disassembly, and by source with the symbols of another file', async () => {
    const raw = path.join(folder, 'steps.bin');
    writeFileSync(raw, parseImage(readFileSync(imageOf('steps')), 'steps').segments[0].bytes);
    const bare = await launch({ executable: raw, breakAfterReset: true });
    await bare.go('configurationDone');
    await bare.go('next');
    assert.match((await bare.top()).name, /^0x0/);
    assert.match((await bare.breakAt(STEPS, 'call'))[0].message, /no line information/);
    await assertAt(await stoppedAt('call', 'steps', { loadFiles: [raw] }), 'main', 'call');
  });

  it('finds sources by sourceFileMap, or by their longest suffix, and warns of one that is newer', async () => {
    const [elf, copy] = ['out/a/b/c/d/e/steps.elf', 'deep/er/steps.c'].map((name) => path.join(folder, name));
    for (const [from, to] of [
      [imageOf('steps'), elf],
      [STEPS, copy],
    ]) {
      mkdirSync(path.dirname(to), { recursive: true });
      copyFileSync(from, to);
    }
    utimesSync(elf, 1e9, 1e9);
    const sourceWith = async (keys) => {
      const client = await launch({ executable: elf, runToEntryPoint: 'main', ...keys });
      await client.go('configurationDone');
      return { ...(await client.top()).source, said: client.output('console') };
    };
    const found = await sourceWith({ cwd: folder });
    assert.equal(found.path, copy);
    assert.match(found.said, /steps.c is newer than the firmware/);
    const cwd = path.dirname(elf);
    assert.equal((await sourceWith({ cwd })).presentationHint, 'deemphasize');
    assert.equal((await sourceWith({ cwd, sourceFileMap: { '.': path.dirname(STEPS) } })).path, STEPS);
  });

  it('does not bind a breakpoint in another file of the same name', async () => {
    const other = path.join(folder, 'out/steps.c');
    mkdirSync(path.dirname(other), { recursive: true });
    writeFileSync(other, '\n'.repeat(100));
    const client = await launch({ executable: imageOf('steps') });
    assert.match((await client.breakAt(other, lineOf(STEPS, 'call')))[0].message, /no code from this steps.c/);
    rmSync(other);
  });

  it('sends output before the stop that follows it', async () => {
    const client = await stoppedAt('print');
    const stop = client
      .waitForEvent('stopped')
      .then(() => client.events.findLast(({ event }) => event === 'output').body.output);
    await client.go('next');
    assert.equal(await stop, 'awake\n');
  });

  it("shows what is still in the UART's FIFO when it stops, once", async () => {
    const client = await launch({ executable: path.join(ROOT, 'examples/hello/hello.elf') });
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'sleep_ms' }] });
    await client.go('configurationDone');
    const first = client.output();
    assert.match(first, /\r\n$/);
    await client.go('stepOut');
    assert.equal(client.output(), first);
  });

  it('stops in an application behind a boot loader, though it was flashed after the breakpoint was set', async () => {
    const client = await launch({
      executable: imageOf('application'),
      loadFiles: [imageOf('boot')],
      symbolFiles: [imageOf('boot')],
    });
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'start_application' }, { name: 'main' }] });
    await client.go('configurationDone');
    assert.equal((await client.top()).name, 'start_application');
    const [{ address, bytes }] = parseImage(readFileSync(imageOf('application')), 'application').segments;
    await client.ask('writeMemory', { memoryReference: String(address), data: Buffer.from(bytes).toString('base64') });
    await client.go('continue');
    assert.deepEqual([(await client.top()).name, (await client.number('$pc')) > address], ['main', true]);
  });

  it('stops when an expectation of its script fails', async () => {
    const script = path.join(folder, 'fails.lm3s');
    writeFileSync(script, 'expect uart0 "never" within 1ms');
    const client = await launch({ executable: ECHO, script });
    assert.equal((await client.go('configurationDone')).reason, 'exception');
    assert.match(client.output('stderr'), /fails.lm3s:1.*never/);
  });

  it('joins UART0 to output events, or to terminals if the client has them', async () => {
    for (const __terminals of [false, true]) {
      const client = await launch({ executable: ECHO, __terminals });
      const bytes = () =>
        client
          .bodies('lm3s/uartOutput')
          .map(({ data }) => Buffer.from(data, 'base64'))
          .join('');
      await client.ask('configurationDone');
      await client.ask('lm3s/uartInput', { uart: 0, data: btoa('quartz') });
      await until(client, () => /quartz/i.test(client.output() + bytes()));
      assert.equal(__terminals ? client.output() : bytes(), '');
    }
  });

  it('takes script commands in the Debug Console', async () => {
    const client = await launch({ executable: ECHO });
    await client.ask('configurationDone');
    await client.value('> send uart0 "zircon"');
    await until(client, () => /zircon/i.test(client.output()));
    await assert.rejects(client.value('> sned uart0 "x"'), /send/);
  });

  it('answers requests in any order, with any arguments, and never fails with a bug', async () => {
    const commands =
      `initialize launch launch configurationDone configurationDone restart terminate attach continue next stepIn stepOut stepBack
      reverseContinue pause pause goto gotoTargets threads stackTrace scopes variables setVariable setExpression evaluate
      completions exceptionInfo source readMemory writeMemory disassemble setBreakpoints setFunctionBreakpoints
      setInstructionBreakpoints setDataBreakpoints dataBreakpointInfo setExceptionBreakpoints breakpointLocations
      lm3s/reset lm3s/uartInput constructor`.split(/\s+/);
    const entry = { line: 52, name: 'work', dataId: '0x20000000', instructionReference: '0x200' };
    const sound = {
      ...entry,
      executable: imageOf('kernel'),
      runToEntryPoint: 'main',
      threadId: 1,
      frameId: 1,
      variablesReference: 1,
      targetId: 0x200,
      expression: 'counts[0]',
      text: 'cou',
      column: 3,
      value: '1',
      memoryReference: '0x20000000',
      count: 8,
      data: 'AAAA',
      instructionCount: 4,
      source: { path: 'kernel.c' },
      breakpoints: [entry],
      filters: ['interrupts'],
      uart: 0,
    };
    const keys = [
      ...Object.keys(sound),
      'offset',
      'levels',
      'start',
      'format',
      'lines',
      'filterOptions',
      'arguments',
      'bytes',
    ];
    const damage = fc.dictionary(
      fc.constantFrom(...keys),
      fc.constantFrom(null, undefined, -1, 1.5, 2 ** 40, '', '{', [], [null], [7], {}),
      { maxKeys: 8 },
    );
    const property = fc.asyncProperty(
      fc.boolean(),
      fc.array(fc.tuple(fc.constantFrom(...commands), damage), { minLength: 60, maxLength: 90 }),
      async (launches, requests) => {
        const client = new Client();
        if (launches) await (await client.open(sound)).go('configurationDone');
        const failures = [];
        for (const [command, changes] of requests)
          await client.ask(command, { ...sound, ...changes }).catch(({ message }) => failures.push(message));
        await client.close();
        assert.doesNotMatch(failures.join('\n') + client.output('stderr'), /has a bug/);
      },
    );
    await fc.assert(property, { ...fuzz(9, 6), endOnFailure: true });
  });
});
