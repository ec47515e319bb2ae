import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fuzz } from '../support/fuzz';
import { halfwordBytes, testFirmware, wordBytes } from '../support/machine';
import { seededRandom } from '../support/random';
import { assertSameState, runTo } from './agreement';
import { randomProgram } from './random-program';

const PLAN_ADDRESS = 0x7f00;
const CYCLES = 30_000;
const FUZZ = fuzz(8962, 20);
const RUNS = FUZZ.numRuns;

function sandbox(seed, options) {
  const random = seededRandom(seed);
  const start = random.chance(0.2) ? 0x20004000 : 0x8000;
  const code = halfwordBytes(...randomProgram(random, start));
  const { machine } = testFirmware('sandbox', options);
  const traps = random.chance(0.15) ? 0x18 : 0;
  const plan = [
    start,
    start + code.length,
    150 + random.below(900),
    random.chance(0.2),
    traps | (random.below(2) << 9),
    random.chance(0.25),
  ];
  machine.load(start, code);
  machine.load(PLAN_ADDRESS, wordBytes(...plan.map(Number)));
  machine.load(0x20002000, wordBytes(...Array.from({ length: 512 }, random.edgyWord)));
  return { machine, random, start, length: code.length };
}

const forRandomPrograms = (check) => fc.assert(fc.property(fc.noBias(fc.noShrink(fc.nat())), check), FUZZ);

describe('random programs under interrupts', () => {
  it('end in the same state at the same cycle whether interpreted, translated or single-stepped', () => {
    let translations = 0;
    let interrupts = 0;
    forRandomPrograms((seed) => {
      const expected = runTo(sandbox(seed, { interpret: true }).machine, CYCLES);
      const { machine } = sandbox(seed, { hotness: 1 + (seed % 4) });
      assertSameState(runTo(machine, CYCLES), expected, 'translated');
      translations += machine.cpu.translationCount;
      interrupts += machine.cpu.states.counts[15];
      const stepped = runTo(sandbox(seed, {}).machine, CYCLES, () => 1);
      assertSameState(stepped, expected, 'single-stepped');
    });
    assert.ok(translations > 5 * RUNS && interrupts > 10 * RUNS, 'the programs must get translated and interrupted');
  }).timeout(0);

  it('take the same course among breakpoints and watchpoints, and stop at the same ones', () => {
    let stopCount = 0;
    forRandomPrograms((seed) => {
      const expected = runTo(sandbox(seed, { interpret: true }).machine, CYCLES / 2);
      const [interpreted, translated] = [{ interpret: true }, { hotness: 2 }].map((options) => {
        const { machine, random, start, length } = sandbox(seed, options);
        const { hooks } = machine.cpu;
        const stops = [];
        for (let cycle = CYCLES / 10; cycle <= CYCLES / 2; cycle += CYCLES / 10) {
          const watched = {
            address: 0x20002000 + random.below(96),
            length: 4,
            onRead: random.chance(0.3),
            onWrite: true,
          };
          const remove = random.chance(0.5)
            ? hooks.addWatchpoint(watched)
            : hooks.addBreakpoint(start + 2 * random.below(length / 2));
          while (machine.clock.cycle < cycle)
            stops.push(...machine.run({ cycle }).map((stop) => [stop, machine.clock.cycle]));
          if (random.chance(0.5)) remove();
        }
        assertSameState(machine.save().parts, expected, 'watched');
        return stops;
      });
      assert.deepEqual(translated, interpreted);
      stopCount += translated.length;
    });
    assert.ok(stopCount > RUNS, 'the programs must come to their breakpoints');
  }).timeout(0);

  it('repeat their course after a restore', () => {
    forRandomPrograms((seed) => {
      const { machine } = sandbox(seed, { hotness: 2 });
      runTo(machine, 2000);
      const snapshot = machine.save();
      const first = runTo(machine, 8000);
      machine.restore(snapshot);
      assertSameState(runTo(machine, 8000), first, 'replayed');
    });
  }).timeout(0);
});
