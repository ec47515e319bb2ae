import assert from 'node:assert/strict';
import { MILLISECOND } from '../../../src/engine/clock';
import { sine, steady, throughPoints } from '../../../src/engine/waveform';
import { assertReplays, chipWith, edgesOf, triggersOf, writeAtRandom } from '../../support/blocks';
import { INTERRUPTS, testFirmware } from '../../support/machine';

const [INVERT, LADDER, TRIGGER] = [0x002, 0x400, 0x800];

function comparator() {
  const rig = chipWith('COMP', ['PB5']);
  const apply = (pin, volts) => {
    rig.pin(pin).setSource(steady(volts));
    rig.advance(1);
  };
  return { ...rig, apply, output: () => rig.get('ACSTAT0') >> 1 };
}

describe('analog comparator', () => {
  it('is high while C0- is below C0+, unless inverted, and shows that on C0o', () => {
    const rig = comparator();
    rig.apply('PB6', 1.2);
    rig.apply('PB4', 1.1);
    assert.deepEqual([rig.output(), rig.pin('PB5').level], [1, 1]);
    rig.set({ ACCTL0: INVERT });
    assert.deepEqual([rig.output(), rig.pin('PB5').level], [0, 0]);
    rig.apply('PB4', 1.3);
    assert.equal(rig.output(), 1);
  });

  it('has a ladder with the data sheet’s ranges, which follows the supply', () => {
    const rig = comparator();
    const assertReference = (control, volts) => {
      rig.set({ ACCTL0: LADDER, ACREFCTL: control });
      const outputs = [volts - 0.003, volts + 0.003].map((input) => (rig.apply('PB4', input), rig.output()));
      assert.deepEqual(outputs, [1, 0], `${volts} V`);
    };
    for (const [control, volts] of [
      [0x200, 0.85],
      [0x20f, 2.448],
      [0x300, 0],
      [0x30f, 2.152],
      [0x00f, 0],
    ])
      assertReference(control, volts);
    rig.chip.context.vdd.set(steady(3.1));
    assertReference(0x202, 1);
  });

  for (const [name, control, flags] of [
    ['a low level', 0x00, [1, 1, 1]],
    ['a high level', 0x10, [0, 1, 1]],
    ['a falling edge', 0x04, [0, 0, 1]],
    ['a rising edge', 0x08, [0, 1, 0]],
    ['either edge', 0x0c, [0, 1, 1]],
  ]) {
    it(`interrupts on ${name}`, () => {
      const rig = comparator();
      rig.set({ ACCTL0: control, ACINTEN: 1 });
      const seen = [0, 1, 0].map((volts) => {
        rig.set({ ACMIS: 1 });
        rig.apply('PB6', volts);
        assert.equal(rig.isAsserted(INTERRUPTS.COMP0), rig.get('ACMIS') === 1);
        return rig.get('ACRIS');
      });
      assert.deepEqual(seen, flags);
    });
  }

  it('switches when two ramps cross, with no events on the way', () => {
    const rig = comparator();
    const times = [rig.machine.clock.time, rig.machine.clock.time + 1000 * MILLISECOND];
    rig.pin('PB4').setSource(throughPoints(times, [1, 0]));
    rig.pin('PB6').setSource(throughPoints(times, [0.5, 1.5]));
    const edges = edgesOf(rig, 'PB5');
    rig.advance(10);
    assert.ok(rig.idleCycles() > 2_999_000);
    rig.advance(12e6);
    assert.deepEqual(edges, [[3_000_001, 1]]);
  });

  it('triggers the ADC once on an edge, and all through a level', () => {
    for (const [sense, cycles] of [
      [0x40, [1]],
      [0x80, [1, 97, 193]],
    ]) {
      const rig = comparator();
      rig.set({ ACCTL0: TRIGGER | sense });
      const triggers = triggersOf(rig);
      rig.apply('PB6', 1);
      rig.advance(200);
      rig.apply('PB6', 0);
      rig.advance(500);
      assert.deepEqual(
        triggers,
        cycles.map((cycle) => [cycle, 'comparator']),
      );
    }
  });

  it('holds its output without its clock, and drops its interrupt on a reset', () => {
    const rig = comparator();
    rig.set({ ACCTL0: 0x08, ACINTEN: 1 });
    rig.chip.blocksOf('comparator')[0].setClocked(false);
    rig.apply('PB6', 1);
    assert.equal(rig.pin('PB5').level, 0);
    rig.chip.blocksOf('comparator')[0].setClocked(true);
    assert.equal(rig.isAsserted(INTERRUPTS.COMP0), true);
    rig.chip.blocksOf('comparator')[0].reset();
    assert.deepEqual([rig.isAsserted(INTERRUPTS.COMP0), rig.get('ACRIS')], [false, 0]);
  });

  it('survives random writes with C0o wired to C0-, and replays them from a snapshot', () => {
    const rig = comparator();
    rig.pin('PB5').wireTo(rig.pin('PB4'));
    rig.pin('PB6').setSource(sine(0, 1e5, 1, 2));
    rig.advance(100);
    assertReplays(rig, () => writeAtRandom(rig, 'COMP'));
  });

  it('lets firmware time a sine from its interrupts', () => {
    const firmware = testFirmware('comparator');
    firmware.chip.pins.get('PB4').setSource(sine(0, MILLISECOND, 1.5, 1));
    assert.deepEqual(firmware.run().reported, { 'three periods': 36_000 });
    assert.deepEqual(firmware.warnings, []);
  });
});
