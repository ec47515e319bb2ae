import assert from 'node:assert/strict';
import { MICROSECOND, MILLISECOND, SECOND } from '../../../src/engine/clock';
import { testFirmware } from '../../support/machine';
import { systemRig } from '../../support/system-rig';

const [RTCEN, HIBREQ, RTCWEN, PINWEN, LOWBATEN, CLK32EN, VABORT] = [1, 2, 8, 16, 32, 64, 128];
const [RTCALT0, RTCALT1, LOWBAT, EXTW] = [1, 2, 4, 8];
const CYCLES_A_SECOND = 12e6;
const IRQ = 43;

/** Writes the registers in turn, with the wait that each needs, and HIBCTL last. */
function module(control, registers = {}, options = {}) {
  const rig = systemRig(options);
  rig.write('HIB.HIBCTL', CLK32EN);
  for (const [name, value] of Object.entries(registers)) {
    rig.write(`HIB.${name}`, value);
    rig.advanceTime(95 * MICROSECOND);
  }
  rig.write('HIB.HIBCTL', CLK32EN | control);
  const countAfter = (cycles) => {
    rig.advance(cycles);
    return rig.read('HIB.HIBRTCC');
  };
  const powerAfter = (time) => {
    rig.advanceTime(time);
    return [rig.system.power, rig.chip.pins.get('HIB').level];
  };
  return { ...rig, countAfter, powerAfter };
}

describe('hibernation module', () => {
  it('counts seconds from what was loaded, and wraps', () => {
    const rig = module(RTCEN, { HIBRTCLD: 0xfffffffe });
    const counts = [CYCLES_A_SECOND - 1, 1, CYCLES_A_SECOND].map(rig.countAfter);
    assert.deepEqual([counts, rig.warnings], [[0xfffffffe, 0xffffffff, 0], []]);
  });

  it('stands without RTCEN, and goes on where it was, even behind a shut gate', () => {
    const rig = module(RTCEN);
    rig.advance(1.5 * CYCLES_A_SECOND);
    rig.write('HIB.HIBCTL', CLK32EN);
    assert.equal(rig.countAfter(9 * CYCLES_A_SECOND), 1);
    rig.setBits('HIB.HIBCTL', RTCEN);
    rig.write('SYSCTL.RCGC0', 0);
    rig.advance(0.5 * CYCLES_A_SECOND);
    rig.enable('HIB');
    assert.equal(rig.countAfter(0), 2);
  });

  for (const [trim, seconds] of [
    [0xbfff, 129],
    [0x3fff, 127],
  ]) {
    it(`takes ${seconds} s for 128 counts with a trim of 0x${trim.toString(16)}`, () => {
      const rig = module(RTCEN, { HIBRTCT: trim, HIBRTCM0: 128 });
      assert.deepEqual([rig.countAfter(seconds * CYCLES_A_SECOND - 1), rig.read('HIB.HIBRIS')], [127, 0]);
      assert.deepEqual([rig.countAfter(1), rig.read('HIB.HIBRIS')], [128, RTCALT0]);
    });
  }

  it('flags both matches, and interrupts for the unmasked one', () => {
    const rig = module(RTCEN, { HIBRTCM0: 2, HIBRTCM1: 5, HIBIM: RTCALT1 });
    const status = () => [rig.read('HIB.HIBRIS'), rig.read('HIB.HIBMIS'), rig.isAsserted(IRQ)];
    rig.advance(5 * CYCLES_A_SECOND - 1);
    assert.deepEqual(status(), [RTCALT0, 0, false]);
    rig.advance(1);
    assert.deepEqual(status(), [RTCALT0 | RTCALT1, RTCALT1, true]);
    rig.write('HIB.HIBIC', RTCALT1);
    assert.deepEqual(status(), [RTCALT0, 0, false]);
  });

  it('hibernates with HIB low until WAKE is asserted, whatever RST and the RTC do', () => {
    const rig = module(RTCEN | PINWEN | HIBREQ, { HIBRTCM0: 1, HIBIM: EXTW });
    assert.deepEqual(rig.powerAfter(MILLISECOND), ['hibernating', 0]);
    rig.machine.board.send({ kind: 'reset' });
    assert.deepEqual(rig.powerAfter(10 * SECOND), ['hibernating', 0]);
    rig.drive('WAKE', 'low');
    assert.deepEqual(rig.powerAfter(MILLISECOND), ['on', 1]);
    assert.deepEqual([rig.read('HIB.HIBRIS'), rig.isPending(IRQ), rig.read('SYSCTL.RESC')], [RTCALT0 | EXTW, true, 2]);
    assert.equal(rig.read('HIB.HIBCTL') & HIBREQ, 0);
  });

  it('wakes for a match that comes while it is going down', () => {
    const rig = module(RTCEN | RTCWEN, { HIBRTCM1: 1 });
    rig.advance(CYCLES_A_SECOND - 100);
    rig.setBits('HIB.HIBCTL', HIBREQ);
    assert.deepEqual([rig.powerAfter(MILLISECOND), rig.resets], [['on', 1], ['power-on']]);
  });

  it('ignores a request with no way to wake', () => {
    const rig = module(RTCEN | HIBREQ);
    assert.deepEqual([rig.powerAfter(SECOND), rig.resets], [['on', 1], []]);
    rig.assertWarned(/nothing to end it/);
  });

  it('flags a battery below 2.35 V, and with VABORT does not hibernate on it', () => {
    const rig = module(LOWBATEN | PINWEN | VABORT);
    const flags = [2.4, 2.3].map((volts) => {
      rig.setVolts('vbat', volts);
      return rig.read('HIB.HIBRIS');
    });
    assert.deepEqual(flags, [0, LOWBAT]);
    rig.setBits('HIB.HIBCTL', HIBREQ);
    assert.deepEqual(rig.powerAfter(SECOND), ['on', 1]);
    rig.write('HIB.HIBCTL', CLK32EN | PINWEN | HIBREQ);
    assert.deepEqual(rig.powerAfter(SECOND), ['hibernating', 0]);
  });

  it('is reset with the chip only while RTCEN and PINWEN are clear, and keeps its data even then', () => {
    const kept = [RTCEN, PINWEN, 0].map((control) => {
      const rig = module(control, { HIBRTCM0: 9, HIBDATA: 7 });
      rig.system.resetNow('pin');
      return [rig.read('HIB.HIBRTCM0'), rig.read('HIB.HIBDATA')];
    });
    assert.deepEqual(kept, [
      [9, 7],
      [9, 7],
      [0xffffffff, 7],
    ]);
  });

  it('forgets everything only when both supplies are gone', () => {
    const rig = module(RTCEN, { HIBRTCLD: 9, HIBDATA: 7 });
    const kept = () => [rig.countAfter(0), rig.read('HIB.HIBDATA')];
    rig.system.powerCycle();
    rig.setVolts('vbat', 0);
    assert.deepEqual(kept(), [9, 7]);
    rig.system.powerCycle();
    assert.deepEqual(kept(), [0, 0]);
  });

  it('neither counts nor hibernates on a board without its crystal', () => {
    const rig = module(RTCEN | RTCWEN | HIBREQ, {}, { board: 'ek-lm3s8962' });
    assert.deepEqual([rig.countAfter(2 * CYCLES_A_SECOND), rig.resets], [0, []]);
    rig.assertWarned(/no hibernation crystal/);
  });

  it('warns of a write that comes too soon after another', () => {
    const rig = module(0);
    for (const name of ['HIBRTCM0', 'HIBDATA']) rig.write(`HIB.${name}`, 1);
    rig.assertWarned(/Wait 95 µs/);
  });

  it('wakes firmware by the RTC, with its data kept and SRAM lost', () => {
    const firmware = testFirmware('hibernate');
    assert.deepEqual(firmware.run(4 * 3600).reported, { seconds: 3 * 3600, HIBRIS: RTCALT0, RESC: 2, SRAM: 0 });
    assert.equal(Math.round(firmware.machine.clock.time / SECOND), 3 * 3600);
    assert.deepEqual(firmware.warnings, []);
  });
});
