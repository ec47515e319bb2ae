import assert from 'node:assert/strict';
import { idleChip, testFirmware } from '../support/machine';
import { seededRandom } from '../support/random';

describe('loops that wait', () => {
  it('end on the same cycle and instruction count translated as interpreted', () => {
    const [interpreted, translated] = [{ interpret: true }, { hotness: 3 }].map((options) => {
      const firmware = testFirmware('waiting', options);
      return { ...firmware.run(), state: firmware.machine.save().parts };
    });
    assert.deepEqual(translated, interpreted);
  });

  it('do not read a steady register at every turn', () => {
    const [interpreted, translated] = [{ interpret: true }, { hotness: 3 }].map((options) => {
      const firmware = testFirmware('waiting', options);
      const uart = firmware.chip.blocksOf('uart')[0].bank;
      const read = uart.read.bind(uart);
      let reads = 0;
      uart.read = (offset) => (reads++, read(offset));
      firmware.run();
      return reads;
    });
    assert.ok(translated < interpreted / 2, `${translated} reads against ${interpreted}`);
  });

  it('can rely on a read that left the clock alone: it changed nothing, and holds until the next event', () => {
    const random = seededRandom(7);
    const rig = idleChip();
    const { machine, chip } = rig;
    const gated = chip.peripherals.filter(
      ({ gate, base }) => gate && base !== 0 && !['HIB', 'WDT'].includes(chip.blockAt(base).name),
    );
    rig.enable(...gated.map(({ name }) => name));
    const registersOf = (blocks) =>
      blocks.flatMap(({ name, table }) => Object.keys(table).map((register) => `${name}.${register}`));
    const writable = registersOf(gated);
    let steadyReads = 0;
    for (let round = 0; round < 12; round++) {
      for (let i = 0; i < 150; i++) rig.write(random.pick(writable), random.edgyWord());
      rig.advance(random.below(300));
      const readAll = (names) =>
        names.map((name) => ((machine.clock.wasConsulted = false), [name, rig.read(name), machine.clock.wasConsulted]));
      const steady = readAll([...writable, ...registersOf(chip.cpu.blocks)]).flatMap(([name, , consulted]) =>
        consulted ? [] : name,
      );
      chip.cpu.settle();
      const before = machine.save();
      const first = readAll(steady);
      assert.deepEqual(machine.save(before).parts, before.parts);
      rig.advance(Math.min(machine.engine.scheduler.nextCycle - machine.clock.cycle - 1, 1000));
      assert.deepEqual(readAll(steady), first);
      steadyReads += steady.length;
    }
    assert.ok(steadyReads > 1000);
  });
});
