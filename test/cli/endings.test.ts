import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CLI, examplePath, scratch } from '../support/cli';
import { Client } from '../support/dap';
import { firmwarePath } from '../support/machine';
import { HAS_SIGNALS } from '../support/platform';

const start = (args, cwd) => spawn(process.execPath, [CLI, ...args], { cwd, timeout: 30_000, killSignal: 'SIGKILL' });

describe('a process that is told to end', () => {
  for (const [how, status, end] of [
    ['on SIGTERM', 143, (child) => child.kill('SIGTERM')],
    ['when its client vanishes', 0, (child) => child.stdio.forEach((stream) => stream.destroy())],
  ]) {
    it(`writes a debug session's files and frees its port ${how}`, async function () {
      if (how === 'on SIGTERM' && !HAS_SIGNALS) this.skip();
      const cwd = scratch();
      const child = start(['dap'], cwd);
      const client = new Client({ input: child.stdin, output: child.stdout });
      client.abandon();
      await client.open({
        executable: examplePath('hello'),
        state: 'chip.state',
        screenshot: 'end.png',
        uart0: 'tcp:0',
      });
      await client.ask('configurationDone');
      const [, port] = /listening on 127\.0\.0\.1:(\d+)/.exec(client.output('console'));
      end(child);
      assert.deepEqual(await once(child, 'exit'), [status, null]);
      assert.deepEqual(readdirSync(cwd).sort(), ['chip.state', 'end.png']);
      const server = createServer().listen(Number(port), '127.0.0.1');
      await once(server, 'listening');
      server.close();
    });
  }

  it('does so though nobody takes its output', async function () {
    if (!HAS_SIGNALS) this.skip();
    const cwd = scratch();
    const child = start(['run', firmwarePath('moods'), '--arg', 'burst', '--state', 'chip.state'], cwd);
    const exited = once(child, 'exit');
    while (!existsSync(path.join(cwd, 'chip.state')) && !child.killed) await setTimeout(10);
    child.kill('SIGTERM');
    assert.deepEqual(await exited, [143, null]);
  });
});
