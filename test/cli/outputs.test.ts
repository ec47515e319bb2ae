import assert from 'node:assert/strict';
import { closeSync, existsSync, linkSync, openSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { cli, examplePath, scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';
import { canMakeLinks } from '../support/platform';

const HELLO = examplePath('hello');
/** A stack pointer, a reset vector and `b .` */
const SPIN = Buffer.from('0010002009000000fee7', 'hex');

const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile())
      .map((name) => [name, readFileSync(path.join(folder, name), 'hex')]),
  );

const project = () =>
  scratch({
    'app.bin': SPIN,
    'node.bin': SPIN,
    'app.out': readFileSync(HELLO),
    'sd.img': Buffer.alloc(1024, 7),
    'card/notes.txt': 'keep me',
    'wave.csv': 'time,volts\n0,0\n1,3\n',
    'old.vcd': 'from an earlier run',
    'wave.txt': 'firmware "app.bin"\nset ADC0 csv "wave.csv"\nwait 1ms',
    'shot.txt': 'firmware "app.bin"\nscreenshot "end.png"',
    'late.txt': 'firmware "app.bin"\nscreenshot "wave.csv"\nsend uart0 file "wave.csv"',
    'nodes.txt': 'firmware "app.bin"\nnode other "node.bin"\nwait 1ms',
    'suite/typo.lm3s': 'firmware "../app.bin@0"\nwiat 1ms',
  });

/** Each command must fail with its message, and leave every file as it was. */
async function assertRefused(cwd, cases, options = {}) {
  const before = contents(cwd);
  const results = await Promise.all(cases.map(([line]) => cli(line.split(' '), { cwd, ...options })));
  for (const [index, { status, stderr }] of results.entries()) {
    assert.match(stderr, cases[index][1]);
    assert.equal(status, 2, cases[index][0]);
  }
  assert.deepEqual(contents(cwd), before);
}

describe('output files', () => {
  const run = 'run app.bin --for 1ms';

  it('are refused if they are an input, before any of them is written', () =>
    assertRefused(project(), [
      [`${run} --pcap old.vcd --vcd app.bin`, /^app\.bin cannot be both a firmware image and the VCD trace\. Name/],
      [`${run} --vcd old.vcd --uart0 file:card/../app.bin`, /a firmware image \(app\.bin\) and the output of UART0/],
      [`${run} --sd sd.img --pcap sd.img`, /sd\.img cannot be both a card and the packet capture/],
      [`${run} --sd card --screenshot card/notes.txt`, /a file on the card.* and the screenshot/],
      ['run --script wave.txt --profile wave.txt', /a script and the profile/],
      ['run --script wave.txt --vcd wave.csv', /an input of the script and the VCD trace/],
      ['run --script late.txt', /late\.txt:3:1: wave\.csv cannot be both an input of the script and a script's screen/],
      ['run --script nodes.txt --vcd node.bin', /a firmware image and the VCD trace/],
      ['test wave.txt --junit wave.csv', /wave\.csv cannot be both a file of wave\.txt and the JUnit report/],
      ['test suite --coverage app.bin', /app\.bin cannot be both a file of suite.typo\.lm3s and the coverage/],
    ]));

  it('are refused if two have one name, or one is an ELF file under any name', () =>
    assertRefused(project(), [
      [`${run} --vcd new --pcap ./new`, /cannot be both the VCD trace \(new\) and the packet capture/],
      [`${run} --state new --uart1 file:new`, /new cannot be both the state file and the output of UART1/],
      ['run --script shot.txt --screenshot end.png', /a script's screenshot and the screenshot/],
      ['test wave.txt --junit new --coverage new', /the JUnit report and the coverage report/],
      [`${run} --screenshot app.out`, /^app\.out is firmware or a script, so it is not overwritten/],
    ]));

  it('are known by a hard link, and as standard input', async () => {
    const cwd = project();
    linkSync(path.join(cwd, 'app.bin'), path.join(cwd, 'twin'));
    await assertRefused(cwd, [[`${run} --vcd twin`, /twin cannot be both a firmware image \(app\.bin\)/]]);
    const input = openSync(path.join(cwd, 'wave.csv'), 'r');
    await assertRefused(cwd, [[`${run} --vcd wave.csv`, /both standard input and/]], { stdio: [input] });
    closeSync(input);
  });

  it('are known by a symbolic link, also to a file that is yet to be made', async function () {
    if (!canMakeLinks()) this.skip();
    const cwd = project();
    symlinkSync('app.bin', path.join(cwd, 'link'));
    symlinkSync('new', path.join(cwd, 'ahead'));
    await assertRefused(cwd, [
      [`${run} --vcd link`, /link cannot be both a firmware image \(app\.bin\)/],
      [`${run} --vcd new --pcap ahead`, /the VCD trace \(new\) and the packet capture/],
    ]);
  });

  it('may replace those of an earlier run, and the UARTs may share one', async () => {
    const cwd = project();
    const args = `${run} --vcd old.vcd --uart0 file:log --uart1 file:log --sd card`.split(' ');
    assert.equal((await cli(args, { cwd })).status, 0);
    assert.match(readFileSync(path.join(cwd, 'old.vcd'), 'utf8'), /\$timescale/);
  });

  it('go nowhere if they are NUL, however many they are', async () => {
    const cwd = scratch({ 'suite/a.lm3s': `firmware "${HELLO}"\nuart0 file:NUL\nwait 5ms\nscreenshot "NUL"` });
    const before = contents(cwd);
    const flags = ['--vcd', '--pcap', '--coverage', '--profile', '--screenshot', '--state'];
    const results = await Promise.all([
      cli(['run', '--script', 'suite/a.lm3s', ...flags.flatMap((flag) => [flag, 'NUL'])], { cwd }),
      cli(['test', 'suite', '--junit', 'NUL', '--coverage', 'NUL'], { cwd }),
    ]);
    for (const { status, stderr } of results) assert.deepEqual([status, stderr], [0, '']);
    assert.deepEqual(contents(cwd), before);
  });

  it('do not depend on each other: coverage is written though the JUnit report cannot be', async function () {
    if (!existsSync('/dev/full') || process.platform === 'win32') this.skip();
    const cwd = scratch({ 'a.lm3s': `firmware "${firmwarePath('hello')}"\nexpect exit 7` });
    const { status, stdout, stderr } = await cli(['test', '.', '--junit', '/dev/full', '--coverage', 'lcov'], { cwd });
    assert.deepEqual([status, stderr], [2, 'Cannot write /dev/full: the disk is full.\n']);
    assert.match(stdout, /1 passed, 0 failed/);
    assert.match(readFileSync(path.join(cwd, 'lcov'), 'utf8'), /^DA:\d+,[1-9]/m);
  });
});
