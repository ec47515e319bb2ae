import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Debugger } from '../../src/debugger/debugger';
import { lookBack } from '../../src/debugger/trace/look-back';
import { SECOND } from '../../src/engine/clock';
import { follow, program } from './program';

describe('looking back', () => {
  afterEach(() => mock.restoreAll());

  it('gives a watcher that has seen one stretch once, wherever the host runs out of time', async () => {
    const debug = new Debugger(await program('kernel'));
    follow(debug, { kind: 'continue' }, 1_200_000);
    const { clock, cpu } = debug.machine;
    const watch = () => {
      const cycles = [];
      return { cycles, close: cpu.hooks.onExceptionEntry.add(() => cycles.push(clock.cycle)) };
    };
    let now = 0;
    mock.method(performance, 'now', () => (now += 0.5));
    const seen = [1, 8, 12, 1000].map((milliseconds) => {
      const { cycles, close } = lookBack(debug, watch, { span: SECOND, milliseconds });
      close();
      return cycles;
    });
    const whole = seen.at(-1);
    assert.ok(seen[0].length > 0 && seen[0].length < whole.length);
    for (const cycles of seen) assert.deepEqual(cycles, whole.slice(-cycles.length));
  });
});
