import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { CLI, examplePath } from '../support/cli';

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
});
