import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MILLISECOND, SECOND } from '../../src/engine/clock';
import { fuzz } from '../support/fuzz';
import { testFirmware } from '../support/machine';
import { systemRig } from '../support/system-rig';

const systemBlocks = ({ chip }) =>
  chip.peripherals.filter(({ name }) => ['SYSCTL', 'FLASH', 'HIB', 'WDT'].includes(name));

describe('clocks, resets and power', () => {
  for (const [name, during, from, to] of [
    ['reset-causes', 'the locking of the PLL', 0.3 * MILLISECOND, 500.3 * MILLISECOND],
    ['flash-writer', 'an erase', 10 * MILLISECOND, 21 * MILLISECOND],
    ['hibernate', 'hibernation', 100 * SECOND, 8000 * SECOND],
  ]) {
    it(`take the same course again from a snapshot in ${during}`, () => {
      const { machine } = testFirmware(name);
      machine.inputLog.startRecording();
      machine.run({ time: from });
      const snapshot = machine.save();
      machine.run({ time: to });
      const first = machine.save();
      machine.restore(snapshot);
      machine.run({ time: to });
      assert.deepEqual(machine.save().parts, first.parts);
    });
  }

  it('come back by a power cycle from any writes to their registers', () => {
    const rig = systemRig();
    const start = rig.machine.save();
    const value = fc.oneof(
      fc.integer(),
      fc.nat(255),
      fc.nat(15).map((command) => 0xa4420000 | command),
    );
    const write = fc.tuple(fc.nat(systemBlocks(rig).length - 1), fc.nat(), value, fc.nat(3000));
    const property = fc.property(fc.array(write, { minLength: 300, maxLength: 300 }), (writes) => {
      rig.machine.restore(start);
      for (const [which, index, word, cycles] of writes) {
        const block = systemBlocks(rig)[which];
        const registers = Object.values(block.table).filter(({ access }) => access !== 'ro');
        block.setClocked(true);
        block.write(registers[index % registers.length].offset, word);
        rig.advance(cycles);
        assert.ok(rig.clock.hertz > 0 && Number.isFinite(rig.clock.time));
        assert.doesNotMatch(block.summary(), /NaN|undefined/);
      }
      rig.system.powerCycle();
      assert.equal(rig.system.summary(), '12 MHz from the internal oscillator');
    });
    fc.assert(property, { ...fuzz(3, 15), endOnFailure: true });
  });
});
