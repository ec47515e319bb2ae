import type { Readable, Writable } from 'node:stream';
import { breakpoints } from './handlers/breakpoints';
import { evaluation } from './handlers/evaluation';
import { exceptions } from './handlers/exceptions';
import { execution } from './handlers/execution';
import { lifecycle } from './handlers/lifecycle';
import { memory } from './handlers/memory';
import { stack } from './handlers/stack';
import { variables } from './handlers/variables';
import { lastViews } from './panel/last-views';
import { panel } from './panel/topic';
import { loader } from './bootloader/topic';
import { rebuilds } from './rebuilds';
import { scriptThread } from './script-thread';
import { Adapter, type Topic } from './adapter';
import { testVerdict } from './test-verdict';
import { views } from './views/topic';

const TOPICS: readonly Topic[] = [
  lifecycle,
  breakpoints,
  exceptions,
  execution,
  stack,
  variables,
  evaluation,
  memory,
  testVerdict,
  rebuilds,
  views,
  panel,
  scriptThread,
  loader,
  lastViews,
];

/** Speaks DAP on a pair of streams. Resolves when the client has disconnected or gone, and all files are written. */
export function serveDap(input: Readable, output: Writable): Promise<void> {
  const adapter = new Adapter(TOPICS, output);
  input.on('end', () => adapter.shutdown());
  adapter.start(input, output);
  return adapter.ended;
}
