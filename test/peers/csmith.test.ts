import assert from 'node:assert/strict';
import path from 'node:path';
import { testFirmware } from '../support/machine';
import { runOnQemu, runTool, scratchFolder } from './core/qemu';

const ROOT = path.join(__dirname, '../..');
const FIRMWARE = path.join(ROOT, 'test/firmware');
const SUPPORT = path.join(FIRMWARE, 'support');
const LEVELS = ['-O0', '-O1', '-O2', '-Os'];
/** Not every csmith program ends. These do. */
const SEEDS = [1, 2, 3, 4, 5, 6];

const compile = (...args) =>
  runTool('arm-none-eabi-gcc', ['-mcpu=cortex-m3', '-mthumb', '-w', `-I${SUPPORT}`, '-I/usr/include/csmith', ...args]);

describe('csmith programs beside QEMU', () => {
  const scratch = scratchFolder();

  before(async () => {
    await compile('-O1', '-c', path.join(SUPPORT, 'startup.c'), '-o', scratch('startup.o'));
    await compile('-O1', '-c', path.join(__dirname, 'core/csmith-main.c'), '-o', scratch('main.o'));
  });

  for (const seed of SEEDS) {
    it(`give the same checksum for seed ${seed} at ${LEVELS.join(', ')}`, async () => {
      const [source, image] = [scratch('program.c'), scratch('program.elf')];
      await runTool('csmith', ['--seed', `${seed}`, '--no-argc', '-o', source], { cwd: scratch('') });
      const linking = ['-nostartfiles', '--specs=nano.specs', '--specs=nosys.specs', `-T${SUPPORT}/link.ld`];
      for (const level of LEVELS) {
        await compile(
          level,
          '-Dmain=csmith_main',
          source,
          scratch('startup.o'),
          scratch('main.o'),
          ...linking,
          '-o',
          image,
        );
        const [expected, { stdout }] = await Promise.all([
          runOnQemu(image),
          runTool(process.execPath, [path.join(ROOT, 'dist/cli.js'), 'run', image]),
        ]);
        assert.match(expected, /^checksum = [0-9A-F]+\n$/);
        assert.equal(stdout, expected, `seed ${seed} at ${level}`);
        // Little of so short a program gets hot by itself.
        const eager = testFirmware(path.relative(FIRMWARE, scratch('program')), { hotness: 2 });
        assert.equal(eager.run(60).output, expected, `seed ${seed} at ${level}, translated early`);
      }
    });
  }
});
