import assert from 'node:assert/strict';
import path from 'node:path';
import { launch, lineOf } from '../support/dap';
import { firmwarePath } from '../support/machine';

export const sourceOf = (name) => path.join(__dirname, '../firmware/debugger', `${name}.c`);
export const imageOf = (name) => firmwarePath(`debugger/${name}`);
export const STEPS = sourceOf('steps');

/** Launches a build of a test program, and runs to a marked line. No breakpoint is left there. */
export async function stoppedAt(marker, build = 'steps', configuration = {}) {
  const client = await launch({ executable: imageOf(build), board: 'bare', ...configuration });
  const source = sourceOf(build.replace('-O2', ''));
  await client.breakAt(source, marker);
  assert.equal((await client.go('configurationDone')).reason, 'breakpoint');
  await client.breakAt(source);
  return client;
}

export async function assertAt(client, name, marker, source = STEPS) {
  const top = await client.top();
  assert.deepEqual([top.name, top.line, top.source?.path], [name, lineOf(source, marker), source]);
}

/** Sends a request for each place, given as "function@marker", and checks that it stops there. */
export async function assertWalk(client, command, ...places) {
  for (const place of places) {
    assert.equal((await client.go(command)).reason, 'step');
    await assertAt(client, ...place.split('@'));
  }
}
