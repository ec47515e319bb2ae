import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CLI, scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';

const start = (args, cwd) => spawn(process.execPath, [CLI, ...args], { cwd, timeout: 30_000, killSignal: 'SIGKILL' });

describe('a process that is told to end', () => {
  before(function () {
    if (process.platform === 'win32') this.skip();
  });

  it('does so though nobody takes its output', async () => {
    const cwd = scratch();
    const child = start(['run', firmwarePath('moods'), '--arg', 'burst', '--state', 'chip.state'], cwd);
    const exited = once(child, 'exit');
    while (!existsSync(path.join(cwd, 'chip.state')) && !child.killed) await setTimeout(10);
    child.kill('SIGTERM');
    assert.deepEqual(await exited, [143, null]);
  });
});
