import assert from 'node:assert/strict';
import { sine, steady, throughPoints } from '../../../src/engine/waveform';
import { assertChangesAfter, assertReplays, chipWith, writeAtRandom } from '../../support/blocks';
import { INTERRUPTS, testFirmware } from '../../support/machine';

/** Cycles of the 12 MHz reset clock in one conversion, at 125 000 samples a second. */
const CONVERSION = 96;
const [DIFFERENTIAL, END, IE, TEMPERATURE] = [1, 2, 4, 8];

function adc(volts = [], options = {}) {
  const rig = chipWith('ADC', [], options);
  volts.forEach((value, n) => rig.pin(`ADC${n}`).setSource(steady(value)));
  return rig;
}

function drain(rig, n) {
  const results = [];
  while (!(rig.get(`ADCSSFSTAT${n}`) & 0x100)) results.push(rig.get(`ADCSSFIFO${n}`));
  return results;
}

function convert(rig, control, input = 0) {
  rig.set({ ADCSSMUX3: input, ADCSSCTL3: control, ADCACTSS: 8, ADCPSSI: 8 });
  rig.advance(CONVERSION);
  return rig.get('ADCSSFIFO3');
}

describe('ADC', () => {
  it('runs a sequence to its END, a conversion a step, and interrupts at the step with IE', () => {
    const rig = adc([0, 1, 3, 3.3]);
    rig.set({ ADCSSMUX0: 0x10321, ADCSSCTL0: 0x2400, ADCIM: 1, ADCACTSS: 1, ADCPSSI: 1 });
    assertChangesAfter(rig, 3 * CONVERSION, () => rig.isAsserted(INTERRUPTS.ADCSS0), false, true);
    rig.advance(10 * CONVERSION);
    assert.equal(rig.get('ADCSSFSTAT0'), 0x40);
    assert.deepEqual(drain(rig, 0), [341, 1023, 1023, 0]);
    assert.equal(rig.get('ADCISC'), 1);
    rig.set({ ADCISC: 1 });
    assert.deepEqual([rig.get('ADCRIS'), rig.isAsserted(INTERRUPTS.ADCSS0), rig.warnings], [0, false, []]);
  });

  it('converts at the rate that RCGC0 sets', () => {
    const rig = adc();
    rig.setBits('SYSCTL.RCGC0', 2 << 8);
    rig.set({ ADCSSCTL3: IE, ADCACTSS: 8, ADCPSSI: 8 });
    assertChangesAfter(rig, CONVERSION / 4, () => rig.get('ADCRIS'), 0, 8);
  });

  it('gives the data sheet’s codes for differential pairs', () => {
    const codes = [
      [1.5, 1.5],
      [3, 1.5],
      [0, 1.5],
      [0, 0.75],
      [3.3, 2.25],
    ].map((volts) => convert(adc([0, 0, ...volts]), DIFFERENTIAL, 1));
    assert.deepEqual(codes, [0x1ff, 0x3ff, 0, 0x0ff, 0x2ff]);
  });

  it('reads the temperature of the die', () => {
    const rig = adc([3]);
    assert.equal(convert(rig, TEMPERATURE), 557);
    rig.chip.context.temperature.set(steady(72.5));
    assert.equal(convert(rig, TEMPERATURE), 341);
  });

  it('averages samples that are each taken as their conversion starts', () => {
    const rig = adc();
    const now = rig.machine.clock.time;
    rig.pin('ADC0').setSource(throughPoints([now, now + 24_000], [0, 3]));
    rig.set({ ADCSAC: 2, ADCSSCTL3: IE, ADCACTSS: 8, ADCPSSI: 8 });
    assertChangesAfter(rig, 4 * CONVERSION, () => rig.get('ADCRIS'), 0, 8);
    assert.equal(rig.get('ADCSSFIFO3'), Math.floor((0 + 341 + 682 + 1023) / 4));
  });

  it('serves sequencers by priority, and tags their steps in loopback', () => {
    const rig = adc();
    rig.set({
      ADCTMLB: 1,
      ADCSSPRI: 0x0123,
      ADCSSMUX1: 0x12,
      ADCSSCTL1: (END | DIFFERENTIAL) << 4,
      ADCSSCTL3: TEMPERATURE,
    });
    rig.set({ ADCACTSS: 0xa, ADCPSSI: 0xf });
    rig.advance(3 * CONVERSION);
    assert.deepEqual([drain(rig, 3), drain(rig, 1), rig.warnings], [[0x008], [0x062, 0x0b1], []]);
  });

  it('starts on the trigger that ADCEMUX selects, and on no other', () => {
    const codes = { comparator: 1, PB4: 4, timer: 5, PWM0: 6, PWM1: 7, PWM2: 8 };
    const rig = adc();
    for (const [selected, code] of Object.entries(codes)) {
      rig.set({ ADCEMUX: code << 8, ADCSSCTL2: END, ADCACTSS: 4 });
      const started = Object.keys(codes).filter((source) => {
        rig.chip.context.adcTrigger.emit(source);
        rig.advance(CONVERSION);
        return drain(rig, 2).length > 0;
      });
      assert.deepEqual(started, [selected]);
    }
  });

  it('keeps the old results on overflow, and flags an underflow', () => {
    const rig = adc([1, 2]);
    for (const input of [0, 1]) {
      rig.set({ ADCSSMUX3: input, ADCACTSS: 8, ADCPSSI: 8 });
      rig.advance(CONVERSION);
    }
    assert.deepEqual(['ADCSSFSTAT3', 'ADCOSTAT', 'ADCSSFIFO3', 'ADCUSTAT'].map(rig.get), [0x1000, 8, 341, 0]);
    rig.get('ADCSSFIFO3');
    rig.set({ ADCOSTAT: 8 });
    assert.deepEqual(['ADCOSTAT', 'ADCUSTAT'].map(rig.get), [0, 8]);
  });

  it('samples continuously, at no cost while the results are dropped, and keeps its place', () => {
    const rig = adc([0, 1, 2]);
    rig.set({ ADCEMUX: 0xf0, ADCSSMUX1: 0x210, ADCSSCTL1: (END | IE) << 8, ADCACTSS: 2 });
    rig.advance(30 * CONVERSION);
    assert.equal(rig.idleCycles(), Infinity);
    rig.advance(3e6 * CONVERSION + CONVERSION + 6);
    assert.deepEqual(drain(rig, 1), [0, 341, 682, 0]);
    assertChangesAfter(rig, CONVERSION - 6, () => drain(rig, 1).join(), '', '341');
  });

  it('lets a continuous sequencer starve those of lower priority only', () => {
    const rig = adc();
    rig.set({ ADCEMUX: 0xf0, ADCSSCTL0: END, ADCSSCTL1: END, ADCACTSS: 0xb });
    rig.advance(20 * CONVERSION);
    rig.set({ ADCPSSI: 9 });
    rig.advance(20 * CONVERSION);
    assert.deepEqual([drain(rig, 0), drain(rig, 3)], [[0], []]);
  });

  it('pauses a conversion without its clock, and drops it on a reset', () => {
    const rig = adc();
    rig.set({ ADCSSCTL3: IE, ADCACTSS: 8, ADCPSSI: 8 });
    rig.advance(36);
    rig.chip.blocksOf('adc')[0].setClocked(false);
    rig.advance(1200);
    rig.chip.blocksOf('adc')[0].setClocked(true);
    assertChangesAfter(rig, 60, () => rig.get('ADCRIS'), 0, 8);
    rig.set({ ADCPSSI: 8 });
    rig.chip.blocksOf('adc')[0].reset();
    rig.advance(1000);
    assert.deepEqual(['ADCRIS', 'ADCSSFSTAT3'].map(rig.get), [0, 0x100]);
  });

  it('warns of a disabled sequencer and of a missing IE bit, which work all the same when lenient', () => {
    for (const lenient of [false, true]) {
      const rig = adc([1], { lenient });
      rig.set({ ADCIM: 8, ADCPSSI: 8 });
      rig.advance(CONVERSION);
      assert.deepEqual(drain(rig, 3), lenient ? [341] : []);
      convert(rig, END);
      assert.equal(rig.isAsserted(INTERRUPTS.ADCSS3), lenient);
      assert.match(rig.warnings.join(), /Set bit 3 of ADC.ADCACTSS.*Set the IE bit/);
    }
  });

  it('warns of a sequence with no END', () => {
    const rig = adc();
    rig.set({ ADCACTSS: 2, ADCPSSI: 2 });
    rig.advance(9 * CONVERSION);
    assert.equal(drain(rig, 1).length, 4);
    assert.match(rig.warnings.join(), /Set an END bit in ADC.ADCSSCTL1/);
  });

  it('survives random writes, and replays them from a snapshot', () => {
    const rig = adc();
    rig.pin('ADC0').setSource(sine(0, 1e5, 1.5, 2));
    rig.set({ ADCEMUX: 0xf, ADCACTSS: 1 });
    rig.advance(250);
    assertReplays(rig, () => writeAtRandom(rig, 'ADC'));
  });

  it('lets firmware sample in step with PWM and set the duty from the result', () => {
    const firmware = testFirmware('adc-pwm');
    firmware.chip.pins.get('ADC1').setSource(steady(1));
    firmware.chip.pins.get('PF0').wireTo(firmware.chip.pins.get('ADC0'));
    assert.deepEqual(firmware.run().reported, { knob: 341, 'early in the period': 1023, 'late in the period': 0 });
    assert.deepEqual(firmware.warnings, []);
  });
});
