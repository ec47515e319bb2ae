import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Machine } from '../../src/machine/machine';
import { fuzz } from '../support/fuzz';
import { STACK_TOP, wordBytes } from '../support/machine';
import { seededRandom } from '../support/random';

const RUNS = fuzz(9, 12);
const SEED = fc.noBias(fc.noShrink(fc.nat()));
const CODE_BYTES = 2048;

/** Random bytes, with every vector pointing into them. At each fault or lockup it is sent somewhere else in them. */
function runRandomBytes(seed, options) {
  const random = seededRandom(seed);
  const machine = new Machine({ ...options, lenient: random.chance(0.5) });
  const somewhere = () => 0x100 + 2 * random.below(CODE_BYTES / 2);
  const pointer = () =>
    random.pick([0x20000000, 0x20008000, 0xe000e000, 0xe000ed00, ...machine.chip.blocks.map(({ base }) => base)]);
  machine.load(0, wordBytes(STACK_TOP, ...Array.from({ length: 63 }, () => somewhere() | 1)));
  machine.load(0x100, wordBytes(...Array.from({ length: CODE_BYTES / 4 }, random.word)));
  machine.powerOn();
  for (let round = 0; round < 40; round++) {
    machine.run({ cycle: machine.clock.cycle + 300 });
    if (machine.cpu.activity.name !== 'running') machine.chip.system.resetNow('software');
    machine.writeMemory(0x400fe100, wordBytes(-1, -1, -1));
    for (let n = 0; n < 13; n++) machine.writeRegister(`r${n}`, random.chance(0.7) ? pointer() : random.edgyWord());
    machine.writeRegister('pc', somewhere());
  }
  return machine;
}

describe('random bytes as firmware', () => {
  it('never crash the host, and take the same course translated as interpreted', () => {
    let instructions = 0;
    const property = fc.property(SEED, (seed) => {
      const [interpreted, translated] = [{ interpret: true }, { hotness: 1 }].map((options) =>
        runRandomBytes(seed, options),
      );
      assert.deepEqual(translated.save().parts, interpreted.save().parts);
      instructions += translated.cpu.instructions;
    });
    fc.assert(property, RUNS);
    assert.ok(instructions > 100 * RUNS.numRuns, `only ${instructions} instructions ran`);
  }).timeout(0);
});
