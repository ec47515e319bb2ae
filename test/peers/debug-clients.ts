import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startCli } from '../support/cli';

const TIMEOUT_MS = 120_000;

/** Runs the simulator while `use` works with its port. */
export async function withServer(args, use) {
  const server = startCli(['run', ...args], { timeout: TIMEOUT_MS });
  try {
    const [, port] = await server.seen('stderr', /listening on 127\.0\.0\.1:(\d+)\n/);
    return await use(port, server);
  } finally {
    server.child.kill();
    await server.ended;
  }
}

/** `output` has both of its streams, in their order. */
export function startClient(program, args) {
  const child = spawn('sh', ['-c', 'exec "$@" 2>&1', 'sh', program, ...args], {
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  let text = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => (text += chunk));
  const output = once(child, 'close').then(() => text);
  async function seen(pattern) {
    while (!pattern.test(text))
      assert.ok(Array.isArray(await Promise.race([once(child.stdout, 'data'), output])), text);
  }
  return { child, output, seen };
}

export function assertInOrder(output, patterns) {
  let rest = output;
  for (const pattern of patterns) {
    const match = pattern.exec(rest);
    assert.ok(match, `no ${pattern} in its place in:\n${output}`);
    rest = rest.slice(match.index + match[0].length);
  }
}
