import assert from 'node:assert/strict';
import { createEngine } from '../../src/engine/engine';
import { encode } from '../support/encodings';
import { bareCore } from '../cpu/bare-core';

/** A core that keeps adding R1 to R0, with a snapshot at cycle 0, and inputs at cycles 30 and 60. It stands at 90. */
function recordedRun() {
  const { machine, register } = bareCore([encode('add register', { d: 0, n: 0, m: 1 }), encode('b', { i: -3 })]);
  machine.inputLog.startRecording();
  const start = machine.save();
  for (const [cycle, value] of [
    [30, 1],
    [60, 100],
  ]) {
    machine.run({ cycle });
    machine.writeRegister('r1', value);
  }
  machine.run({ cycle: 90 });
  return { machine, start, sum: () => register('r0') };
}

describe('the input log', () => {
  it('lets an output happen only the first time that the run passes it', () => {
    const { machine, start } = recordedRun();
    const [all, first] = [[], []];
    machine.inputLog.onInput.add(({ cycle }) => all.push(cycle));
    machine.inputLog.onInput.add(machine.inputLog.output(({ cycle }) => first.push(cycle)));
    machine.restore(start);
    machine.run({ cycle: 120 });
    machine.writeRegister('r1', 0);
    assert.deepEqual([all, first], [[30, 60, 120], [120]]);
  });

  it('replays inputs at their cycles', () => {
    const { machine, start, sum } = recordedRun();
    assert.equal(sum(), 1010);
    machine.restore(start);
    machine.run({ cycle: 90 });
    assert.equal(sum(), 1010);
  });

  it('drops the recorded future when an input arrives in the past', () => {
    const { machine, start, sum } = recordedRun();
    let futures = 0;
    machine.inputLog.onNewFuture.add(() => futures++);
    machine.restore(start);
    machine.run({ cycle: 45 });
    machine.writeRegister('r1', 2);
    machine.run({ cycle: 90 });
    assert.deepEqual([sum(), futures, machine.inputLog.events.map(({ cycle }) => cycle)], [35, 1, [30, 45]]);
  });

  it('replays from a later snapshot after forgetting what came before it', () => {
    const { machine, start, sum } = recordedRun();
    machine.restore(start);
    machine.run({ cycle: 45 });
    const later = machine.save();
    machine.inputLog.forgetBefore(45);
    machine.run({ cycle: 90 });
    machine.restore(later);
    machine.run({ cycle: 90 });
    assert.deepEqual([sum(), machine.inputLog.events.length], [1010, 1]);
  });

  it('gives a replay the first answer without asking again', () => {
    const { inputLog, state } = createEngine(1e6);
    inputLog.startRecording();
    const start = state.save();
    let asked = 0;
    const ask = () => inputLog.ask(() => ++asked);
    ask();
    state.restore(start);
    assert.deepEqual([ask(), ask(), asked], [1, 2, 2]);
  });

  it('logs nothing until recording starts', () => {
    const { inputLog } = createEngine(1e6);
    const received = [];
    inputLog.channel('key', (key) => received.push(key))('a');
    assert.deepEqual([received, inputLog.events], [['a'], []]);
  });
});
