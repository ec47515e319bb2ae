import assert from 'node:assert/strict';
import { MICROSECOND } from '../../src/engine/clock';
import { createEngine } from '../../src/engine/engine';
import { GatedClock } from '../../src/engine/gated-clock';

/** At 1 MHz, a cycle is a microsecond. */
function rig() {
  const engine = createEngine(1e6);
  const { clock, scheduler } = engine;
  const fired = [];
  return {
    ...engine,
    engine,
    fired,
    alarm: (name, on = scheduler) => on.alarm(() => fired.push(`${name}@${clock.cycle}`)),
    goTo(cycle) {
      clock.now.cycle = cycle;
      scheduler.fireDue();
    },
  };
}

describe('the scheduler', () => {
  it('fires by cycle, then timed alarms by time, then in the order made', () => {
    const { alarm, goTo, fired } = rig();
    const [a, b, c, d, e] = [...'abcde'].map((name) => alarm(name));
    b.atCycle(10);
    a.atCycle(10);
    c.atTime(9.8 * MICROSECOND);
    d.atTime(9.2 * MICROSECOND);
    e.atCycle(4);
    goTo(50);
    assert.deepEqual(fired, ['e@4', 'd@10', 'c@10', 'a@10', 'b@10']);
  });

  it('replaces and cancels a setting', () => {
    const { alarm, goTo, fired } = rig();
    const [moved, cancelled] = [alarm('moved'), alarm('cancelled')];
    moved.atCycle(5);
    cancelled.atCycle(6);
    moved.atCycle(20);
    cancelled.cancel();
    goTo(30);
    assert.deepEqual(fired, ['moved@20']);
  });

  it('does not let a repeating alarm drift, however late it is served', () => {
    const { scheduler, clock, goTo } = rig();
    const times = [];
    const repeating = scheduler.alarm(() => {
      times.push(clock.time);
      repeating.afterTime(2500);
    });
    repeating.afterTime(2500);
    goTo(10);
    assert.deepEqual(times, [2500, 5000, 7500, 10000]);
  });

  it('keeps timed alarms to their time and the others to their cycle when the frequency changes', () => {
    const { alarm, clock, goTo, fired } = rig();
    alarm('timed').atTime(30 * MICROSECOND);
    alarm('counted').atCycle(40);
    goTo(10);
    clock.setFrequency(4e6);
    goTo(110);
    assert.deepEqual(fired, ['counted@40', 'timed@90']);
    assert.equal(clock.time, 35 * MICROSECOND);
  });

  it('has its alarms again after a restore', () => {
    const { alarm, state, goTo, fired } = rig();
    const [early, late] = [alarm('early'), alarm('late')];
    early.atCycle(5);
    const snapshot = state.save();
    goTo(6);
    late.atCycle(8);
    state.restore(snapshot);
    goTo(20);
    assert.deepEqual(fired, ['early@5', 'early@5']);
  });
});

describe('a gated clock', () => {
  it('stands with its alarms while the gate is shut', () => {
    const { engine, alarm, goTo, fired } = rig();
    const gated = new GatedClock(engine, 'block', true);
    const [before, during] = [alarm('before', gated), alarm('during', gated)];
    before.afterCycles(10);
    goTo(4);
    gated.setRunning(false);
    goTo(104);
    during.afterCycles(1);
    assert.deepEqual([gated.cycle, fired], [4, []]);
    gated.setRunning(true);
    goTo(200);
    assert.deepEqual([gated.cycle, fired], [100, ['during@105', 'before@110']]);
  });
});
