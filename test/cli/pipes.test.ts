import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { CLI, examplePath, scratch, startCli } from '../support/cli';

/** Runs `PRODUCER | lm3s-sim run ARGS`, where $2 is an example's image. */
const piped = (producer, args) =>
  spawnSync('sh', ['-c', `${producer} | "$0" "$1" run ${args}`, process.execPath, CLI, examplePath('hello')], {
    encoding: 'utf8',
  });

(process.platform === 'win32' ? describe.skip : describe)('a file that is a pipe', () => {
  it('is read to its end', () => {
    assert.match(piped('cat "$2"', '/dev/stdin --for 100ms').stdout, /^Hello from the LM3S8962!/);
  });

  it('is refused at the limit if it has no end', () => {
    const { status, stderr } = piped('yes', '"$2" --script /dev/stdin');
    assert.equal(status, 2);
    assert.match(stderr, /\/dev\/stdin is too large: the limit is 16 MB\./);
  });

  it('is empty if its writer has left without a word', () => {
    assert.equal(piped('true', '/dev/stdin').stderr, '/dev/stdin is empty.\n');
  });
});

(process.platform === 'win32' ? describe.skip : describe)('a named pipe', () => {
  const HELLO = examplePath('hello');
  function folderWithPipes(files = {}) {
    const cwd = scratch(files);
    execFileSync('mkfifo', ['first', 'pipe'], { cwd });
    return cwd;
  }

  /** Feeds a script through the pipe `first`, which proves that the process has started and handles signals. */
  async function interrupt(cwd, args, script, signal) {
    const { child, ended } = startCli(args, { cwd });
    await writeFile(path.join(cwd, 'first'), script);
    child.kill(signal);
    return ended;
  }

  it('waits for its writer, and for its reader', async () => {
    const cwd = folderWithPipes();
    const { ended } = startCli(['run', 'first', '--for', '50ms', '--uart0', 'file:pipe'], { cwd });
    await writeFile(path.join(cwd, 'first'), readFileSync(HELLO));
    assert.match(await readFile(path.join(cwd, 'pipe'), 'utf8'), /^Hello from the LM3S8962!/);
    assert.equal((await ended).status, 0);
  });

  it('that nobody opens does not keep a signal from ending the run', async () => {
    const results = await Promise.all([
      interrupt(folderWithPipes(), ['run', '--script', 'first'], 'firmware "pipe"', 'SIGINT'),
      interrupt(folderWithPipes(), ['run', HELLO, '--script', 'first'], 'send uart0 file "pipe"', 'SIGTERM'),
      interrupt(folderWithPipes(), ['run', HELLO, '--script', 'first', '--vcd', 'pipe'], 'wait 1s', 'SIGINT'),
    ]);
    assert.deepEqual(
      results.map(({ status }) => status),
      [130, 143, 130],
    );
    for (const { stderr } of results) assert.match(stderr, /pipe is a pipe, and nothing answered at its other end/);
  });

  it('that nobody opens does not keep an interrupted test from its report', async () => {
    const cwd = folderWithPipes({ 'b.lm3s': 'firmware "pipe"' });
    const args = ['test', 'first', 'b.lm3s', '--jobs', '2', '--junit', 'out.xml'];
    assert.equal((await interrupt(cwd, args, 'firmware "pipe"', 'SIGINT')).status, 130);
    assert.match(readFileSync(path.join(cwd, 'out.xml'), 'utf8'), /tests="2" .*skipped="2"/);
  });

  it('whose reader takes nothing does not keep an interrupted run from saving its state', async () => {
    const cwd = folderWithPipes({ 'a.lm3s': 'set ADC0 1.5V\nwait 8s\nprint "full"\nwait 1000s' });
    const reader = openSync(path.join(cwd, 'pipe'), constants.O_RDONLY | constants.O_NONBLOCK);
    const { child, seen, ended } = startCli(
      ['run', examplePath('adc_pwm'), '--script', 'a.lm3s', '--vcd', 'pipe', '--state', 'chip'],
      { cwd },
    );
    await seen('stderr', /full/);
    child.kill('SIGTERM');
    const { status, stderr } = await ended;
    closeSync(reader);
    assert.deepEqual([status, /nothing answered/.test(stderr)], [143, true]);
    assert.equal(JSON.parse(readFileSync(path.join(cwd, 'chip'), 'utf8')).version, 1);
  });
});
