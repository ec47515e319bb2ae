import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, openSync, readFileSync, truncateSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { cli, examplePath, scratch, startCli } from '../support/cli';
import { firmwarePath } from '../support/machine';
import { HAS_SIGNALS } from '../support/platform';

const ECHO = firmwarePath('uart-echo');
const mood = (name) => ['run', firmwarePath('moods'), '--arg', name];

describe('lm3s-sim run', () => {
  it("prints only the firmware's output, and exits with its status", async () => {
    const { status, stdout, stderr } = await cli(['run', firmwarePath('hello'), '--stats']);
    assert.deepEqual([status, stdout], [7, 'hello\nfactorial=00375f00\nticks=00000005\n']);
    assert.match(
      stderr,
      /^cycles: +\d+\ninstructions: +\d+\nsimulated time: .*\n.*\nspeed: .*\npeak stack use: +\d+ bytes\n$/,
    );
  });

  it('does not let a status of 256 pass for success', async () => {
    assert.equal((await cli(mood('256'))).status, 255);
  });

  it('keeps UART, semihosting and ITM output in order, to the last byte in the FIFO', async () => {
    assert.equal((await cli(mood('mixed'))).stdout, 'abcdef');
  });

  it('loses nothing of a megabyte that is printed just before the exit', async () => {
    assert.equal((await cli(mood('burst'))).stdout.length, 1e6);
  });

  it('gives the UART standard input that was there from the start, however short the run', async () => {
    const file = path.join(scratch({ typed: 'abc' }), 'typed');
    const args = ['run', ECHO, '--for', '5 ms'];
    const runs = [cli(args, { input: 'abc' }), cli(args, { stdio: [openSync(file, 'r'), 'pipe', 'pipe'] })];
    for (const run of runs) assert.deepEqual(await run, { status: 0, stdout: 'ABC', stderr: '' });
  });

  it('hands standard input to semihosting once the firmware reads the console, up to its end', async () => {
    const { child, seen, ended } = startCli(mood('cat'));
    child.stdin.write('one\n');
    await seen('stdout', /one\n/);
    child.stdin.end('two\n');
    assert.deepEqual(await ended, { status: 0, stdout: 'one\ntwo\n', stderr: '' });
  });

  it('serves a UART on a port, to one client after another, and refuses a port that is in use', async () => {
    const { seen, ended } = startCli(['run', ECHO, '--uart0', 'tcp:0']);
    const [, port] = await seen('stderr', /^listening on 127\.0\.0\.1:(\d+)\n/);
    const second = await cli(['run', ECHO, '--uart0', `tcp:${port}`]);
    assert.deepEqual([second.status, second.stderr], [2, `Cannot listen on 127.0.0.1:${port}: the port is in use.\n`]);
    const first = connect(Number(port), '127.0.0.1');
    first.write('a');
    assert.equal(String(await once(first, 'data')), 'A');
    first.resetAndDestroy();
    const last = connect(Number(port), '127.0.0.1').end('bye.');
    assert.equal(Buffer.concat(await last.toArray()).toString(), 'BYE.');
    assert.equal((await ended).stdout, '');
  });

  it('explains a lockup from its first fault, with a backtrace, and exits with 3', async () => {
    const { status, stderr } = await cli(mood('lockup'));
    assert.equal(status, 3);
    assert.match(stderr, /#0 .* in crash at .*moods\.c:\d+\n +#1 .* in main [^]*Lockup.*first fault was in crash/);
  });

  it('tells of only ten faults in firmware that makes them without end', async () => {
    const { status, stderr } = await cli([...mood('faults'), '--for', '2ms']);
    assert.deepEqual([status, stderr.match(/^Usage fault/gm).length], [0, 10]);
    assert.equal(stderr.match(/more faults/g).length, 1);
  });

  it('reports a stack that grows into static data', async () => {
    assert.match((await cli(mood('recurse'))).stderr, /^Stack overflow.*\n +#0 .* in recurse/);
  });

  it('gives a warning its source line', async () => {
    const source = readFileSync(firmwarePath('moods').replace(/elf$/, 'c'), 'utf8').split('\n');
    const line = source.findIndex((text) => text.includes('"warn"')) + 1;
    assert.match((await cli(mood('warn'))).stderr, new RegExp(`^\\S*moods\\.c:${line}: warning: .*DID0 is read-only`));
  });

  it('ends quietly when its reader goes away', async () => {
    const { child, seen, ended } = startCli(mood('flood'));
    await seen('stdout', /0123/);
    child.stdout.destroy();
    const { status, stderr } = await ended;
    assert.deepEqual([status, stderr], [0, '']);
  });

  it('fails, like every command, if standard output is on a full disk', async function () {
    if (!existsSync('/dev/full')) this.skip();
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    for (const { status, stderr } of await Promise.all([mood('mixed'), ['svd']].map((args) => cli(args, { stdio })))) {
      assert.deepEqual([status, stderr], [2, 'Cannot write standard output: the disk is full.\n']);
    }
  });

  it('writes its outputs when it is interrupted, and can start from that state with no image', async function () {
    if (!HAS_SIGNALS) this.skip();
    const cwd = scratch();
    const args = ['run', examplePath('hello'), '--state', 'chip.json', '--screenshot', 'end.png', '--realtime'];
    const { child, seen, ended } = startCli(args, { cwd });
    await seen('stdout', /Hello/);
    child.kill('SIGINT');
    assert.equal((await ended).status, 130);
    assert.equal(readFileSync(path.join(cwd, 'end.png')).toString('latin1', 1, 4), 'PNG');
    await cli(['run', '--state', 'chip.json', '--for', '20ms', '--uart0', 'file:serial log.txt'], { cwd });
    assert.match(readFileSync(path.join(cwd, 'serial log.txt'), 'utf8'), /^Hello from the LM3S8962!/);
  });

  it('exits with 1 for a failed expect, even when the firmware exits with 0', async () => {
    const cwd = scratch({ 'a.lm3s': 'send uart0 "hi."\nexpect uart0 "HO"\n' });
    const { status, stdout, stderr } = await cli(['run', ECHO, '--script', 'a.lm3s'], { cwd });
    assert.deepEqual([status, stdout], [1, 'HI.']);
    assert.match(stderr, /^a\.lm3s:2: failed: expect uart0 "HO"\n.*wanted: "HO".*\n.*seen: +"HI\."\n.*when: .*exited/);
  });

  it('answers bad usage and bad input with one message and status 2, and creates nothing', async () => {
    const cwd = scratch({ 'empty.elf': '', 'huge.elf': '', 'a.lm3s': 'wait 1ms' });
    truncateSync(path.join(cwd, 'huge.elf'), 257 << 20);
    const kept = (name) => `${name} is firmware or a script, so it is not overwritten. Name another file to write.`;
    const cases = [
      [['run', ECHO, '--realtim'], 'There is no option --realtim. Did you mean --realtime?'],
      [['run', ECHO, '--uart0', 'tcp:65536'], 'uart0 cannot go to tcp:65536: a port is a number from 0 to 65535.'],
      [['run', '-kernel', ECHO], 'There is no option -kernel. See --help.'],
      [['run', ECHO, '--for', '10'], '--for: "10" is not a time, such as 500us, 20ms or 1.5s.'],
      [['run', ECHO, '--script', '--stats'], '--script needs a value: --script FILE.'],
      [['run', 'empty.elf', '--uart0', 'file:out', '--state', 'out'], 'empty.elf is empty.'],
      [['run', 'huge.elf'], 'huge.elf is too large: it has 269484032 bytes, and the limit is 256 MB.'],
      [['run', '--vcd', 'empty.elf', ECHO], kept('empty.elf')],
      [['test', '--junit', 'a.lm3s', 'a.lm3s'], kept('a.lm3s')],
      [['app.elf'], 'There is no command "app.elf". To run a file: lm3s-sim run app.elf'],
    ];
    const results = await Promise.all(cases.map(([args]) => cli(args, { cwd })));
    assert.deepEqual(
      results,
      cases.map(([, message]) => ({ status: 2, stdout: '', stderr: `${message}\n` })),
    );
    assert.equal(existsSync(path.join(cwd, 'out')), false);
  });
});
