import assert from 'node:assert/strict';
import { Machine } from '../../src/machine/machine';
import { Nodes } from '../../src/machine/nodes';

describe('a machine that is built', () => {
  for (const [event, happen] of [
    ['snapshot', (machine) => machine.save()],
    ['run', (machine) => machine.run({ cycle: 1 })],
  ]) {
    it(`takes no more alarms or state after its first ${event}, nor do its nodes`, () => {
      const [main, node] = [new Machine(), new Machine()];
      new Nodes(main).add('node', node);
      main.powerOn();
      main.engine.scheduler.alarm(() => undefined);
      happen(main);
      for (const { engine } of [main, node]) {
        assert.throws(() => engine.scheduler.alarm(() => undefined), /An alarm is added too late/);
        assert.throws(() => engine.state.add('late', {}), /The state late is added too late/);
      }
    });
  }
});
