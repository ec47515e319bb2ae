import assert from 'node:assert/strict';
import { RunController } from '../../src/session/run/run-controller';
import { MILLISECOND } from '../../src/engine/clock';
import { firmwarePath, wordBytes } from '../support/machine';
import { simulate } from '../support/session';

/** What a run says when the left task, which has 96 words of stack, takes so many. */
async function troubleWith(words) {
  const { session, machine, notices } = await simulate({ images: [firmwarePath('debugger/kernel')] });
  const run = new RunController(session);
  const { signal } = new AbortController();
  await run.run(signal, 2 * MILLISECOND);
  const symbols = await session.symbols();
  machine.writeMemory(symbols.findSymbol('appetite').address, wordBytes(words));
  await run.run(signal, 10 * MILLISECOND);
  await session.finish();
  return notices;
}

describe('a run of FreeRTOS firmware', () => {
  it('tells once of a task that outgrows its stack, and of none that does not', async () => {
    const [report, ...more] = await troubleWith(100);
    assert.match(report, /^Stack overflow: the task "left"[^]*in worker/);
    assert.deepEqual([more, await troubleWith(10)], [[], []]);
  });
});
