import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Drive } from '../../src/chip/pins/drive';
import { fuzz } from '../support/fuzz';
import { testFirmware, wordBytes } from '../support/machine';
import { seededRandom } from '../support/random';
import { assertSameState, runTo } from './agreement';

const DICE_ADDRESS = 0x20007000;

/** Counts the calls of a method. */
function tally(object, method) {
  const original = object[method].bind(object);
  const calls = { count: 0 };
  object[method] = (...args) => (calls.count++, original(...args));
  return calls;
}

/**
 * Runs a firmware interpreted and translated, with the same surroundings, and compares the state and all that was
 * noticed. Gives how often each way called the method that the fast path avoids.
 */
function compareWays(name, parameters, surround, avoided) {
  const totals = [0, 0];
  const check = (seed) => {
    const [interpreted, translated] = [{ interpret: true }, { hotness: 2 + (seed % 8) }].map((options, way) => {
      const { machine } = testFirmware(name, { ...options, lenient: seed % 3 === 0 });
      const random = seededRandom(seed);
      const noticed = [];
      machine.load(DICE_ADDRESS, wordBytes(seed));
      const calls = avoided(machine);
      const notice = (what) => noticed.push([what, machine.clock.cycle]);
      machine.cpu.hooks.onStackGrowth.add(notice);
      machine.engine.warnings.onWarning.add(({ message }) => notice(message));
      for (let cycle = 30_000; cycle <= 150_000; cycle += 30_000) {
        surround(machine, random, notice);
        while (machine.clock.cycle < cycle) for (const { reason } of machine.run({ cycle })) notice(reason);
      }
      totals[way] += calls.count;
      return { state: runTo(machine, 0), noticed };
    });
    assertSameState(translated.state, interpreted.state, 'translated');
    assert.deepEqual(translated.noticed, interpreted.noticed);
  };
  fc.assert(fc.property(fc.noBias(fc.noShrink(fc.nat())), check), parameters);
  return totals;
}

const watchAt = (machine, address, length) =>
  machine.cpu.hooks.addWatchpoint({ address, length, onRead: true, onWrite: true });

describe('what translated code does without the runtime', () => {
  it('enters, chains and leaves exceptions as the interpreter does', () => {
    const surround = (machine, { chance, below }, notice) => {
      if (chance(0.1)) watchAt(machine, (machine.cpu.registers.read('psp') - 4 * below(16)) >>> 0, 4);
      if (chance(0.02)) watchAt(machine, 0xe000ed04, 4);
      if (chance(0.02)) machine.cpu.hooks.onExceptionEntry.add(notice);
      if (chance(0.02)) machine.cpu.hooks.onExceptionReturn.add(notice);
    };
    const [slow, fast] = compareWays('juggler', fuzz(12, 24), surround, ({ cpu }) => tally(cpu.flow, 'leave'));
    assert.ok(fast < slow / 2, `${fast} of ${slow} returns went the long way`);
  }).timeout(0);

  it("reads and writes a port's data as the interpreter does, and hides no edge from those who listen", () => {
    const surround = (machine, { chance, below, pick }, notice) => {
      const pin = () => machine.chip.pins.get(`P${pick(['B', 'D', 'F'])}${below(4)}`);
      if (chance(0.15)) pin().watch({ changed: notice });
      if (chance(0.1)) pin().onVoltageChange.add(notice);
      if (chance(0.1)) pin().wireTo(pin());
      if (chance(0.3)) pin().force(pick([Drive.Low, Drive.High, Drive.Float]));
      if (chance(0.03)) watchAt(machine, 0x400073fc, 4);
    };
    const [slow, fast] = compareWays('bit-banger', fuzz(9, 24), surround, ({ chip }) => tally(chip.bus, 'read'));
    assert.ok(fast < 0.9 * slow, `${fast} of ${slow} reads went the long way`);
  }).timeout(0);
});
