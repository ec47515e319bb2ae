import assert from 'node:assert/strict';
import path from 'node:path';
import { closeClients, launch } from '../support/dap';
import { openFile } from '../symbols/open';
import { runTool, scratchFolder } from './core/qemu';
import { startClient, withServer } from './debug-clients';

const FIRMWARE = path.join(__dirname, '../firmware');
const SOURCE = path.join(__dirname, 'debugger/program.c');
const COMPILERS = { gcc: ['arm-none-eabi-gcc'], clang: ['clang', '--target=thumbv7m-none-eabi'] };
const COMMON = ['-mcpu=cortex-m3', '-mthumb', '-g', '-ffreestanding', `-I${FIRMWARE}/support`];
const RUNTIME = [`${FIRMWARE}/support/startup.c`, `${__dirname}/debugger/runtime.c`, `-T${FIRMWARE}/support/link.ld`];

/** The line at which each function is first stopped in, by name. */
async function stopsInGdb(image, names) {
  const output = await withServer([image, '--gdb', '0'], (port) => {
    const commands = [
      `target remote 127.0.0.1:${port}`,
      'set width 0',
      ...names.map((name) => `tbreak ${name}`),
      ...names.map(() => 'continue'),
    ];
    return startClient('gdb-multiarch', ['-nx', '-batch', image, ...commands.flatMap((each) => ['-ex', each])]).output;
  });
  const stops = output.matchAll(/^Temporary breakpoint [\d.]+, (?:0x\w+ in )?(\w+) .*:(\d+)$/gm);
  return Object.fromEntries([...stops].map(([, name, line]) => [name, Number(line)]));
}

async function stopsHere(image, names) {
  const client = await launch({ executable: image, stopOnEntry: true });
  await client.go('configurationDone');
  const stops = {};
  for (;;) {
    const breakpoints = names.filter((name) => !(name in stops)).map((name) => ({ name }));
    await client.ask('setFunctionBreakpoints', { breakpoints });
    if ((await client.go('continue')).reason !== 'function breakpoint') return stops;
    const { name, line } = await client.top();
    stops[name] = line;
  }
}

describe('function breakpoints in optimised code', () => {
  const scratch = scratchFolder();
  afterEach(closeClients);

  for (const [compiler, [tool, ...own]] of Object.entries(COMPILERS)) {
    for (const level of ['-O1', '-O2', '-O3', '-Os']) {
      it(`stop on the lines that GDB stops on, for ${compiler} ${level}`, async () => {
        const [object, image] = [scratch('program.o'), scratch('program.elf')];
        await runTool(tool, [...own, ...COMMON, level, '-c', SOURCE, '-o', object]);
        await runTool('arm-none-eabi-gcc', [...COMMON, '-O1', '-nostdlib', object, ...RUNTIME, '-o', image]);
        const { symbols } = await openFile(image);
        // GDB puts the breakpoint of an inlined copy at its lowest address, which need not be its entry.
        const names = symbols
          .functions()
          .filter(({ name, unit }) => unit.name === SOURCE && symbols.locateFunction(name).length === 1)
          .map(({ name }) => name);
        const expected = await stopsInGdb(image, names);
        assert.ok(Object.keys(expected).length >= 8);
        assert.deepEqual(await stopsHere(image, names), expected);
      });
    }
  }
});
