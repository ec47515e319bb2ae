import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MILLISECOND, SECOND } from '../../../src/engine/clock';
import { sine } from '../../../src/engine/waveform';
import {
  assertChangesAfter,
  assertReplays,
  assertWatchingChangesNothing,
  chipWith,
  edgesOf,
  triggersOf,
  writeAtRandom,
} from '../../support/blocks';
import { INTERRUPTS, testFirmware } from '../../support/machine';

const [ONE_SHOT, PERIODIC, EDGE_COUNT, EDGE_TIME, PWM] = [1, 2, 3, 7, 10];
const timer0 = (options?) => chipWith('TIMER0', ['PD4', 'PA6'], options);

describe('general-purpose timers', () => {
  it('times out every load + 1 cycles in 32-bit periodic mode', () => {
    const rig = chipWith('TIMER2');
    rig.set({ GPTMTAMR: PERIODIC, GPTMTAILR: 99_999, GPTMIMR: 1, GPTMCTL: 1 });
    rig.advance(1000);
    assert.deepEqual([rig.get('GPTMTAR'), rig.get('GPTMTBR'), rig.get('GPTMTBILR')], [98_999, 1, 1]);
    assertChangesAfter(rig, 99_000, () => rig.isAsserted(INTERRUPTS.TIMER2A), false, true);
    rig.set({ GPTMICR: 1 });
    assertChangesAfter(rig, 100_000, () => rig.get('GPTMMIS'), 0, 1);
  });

  it('schedules nothing while its flag is set, and keeps its phase', () => {
    const rig = timer0();
    rig.set({ GPTMTAMR: PERIODIC, GPTMTAILR: 99, GPTMCTL: 1 });
    rig.advance(100);
    assert.equal(rig.idleCycles(), Infinity);
    rig.advance(1e12 + 30);
    rig.set({ GPTMICR: 1 });
    assertChangesAfter(rig, 70, () => rig.get('GPTMRIS'), 0, 1);
  });

  it('reloads and clears its enable bit after one shot', () => {
    const rig = timer0();
    rig.set({ GPTMTAMR: ONE_SHOT, GPTMTAILR: 49, GPTMCTL: 1 });
    assertChangesAfter(rig, 50, () => rig.get('GPTMCTL'), 1, 0);
    rig.advance(20);
    assert.deepEqual([rig.get('GPTMTAR'), rig.get('GPTMRIS'), rig.get('GPTMMIS')], [49, 1, 0]);
  });

  it('runs two prescaled 16-bit halves, each with its own interrupt', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 4, GPTMTAMR: PERIODIC, GPTMTBMR: ONE_SHOT, GPTMTAILR: 99, GPTMTBILR: 9 });
    rig.set({ GPTMTAPR: 255, GPTMTBPR: 2, GPTMIMR: 0x101, GPTMCTL: 0x101 });
    assertChangesAfter(rig, 30, () => rig.isAsserted(INTERRUPTS.TIMER0B), false, true);
    assertChangesAfter(rig, 226, () => rig.get('GPTMTAR'), 99, 98);
    assertChangesAfter(rig, 99 * 256, () => rig.isAsserted(INTERRUPTS.TIMER0A), false, true);
  });

  it('takes a new load at once, and holds its count while disabled or unclocked', () => {
    const rig = timer0();
    rig.set({ GPTMTAMR: PERIODIC, GPTMCTL: 1 });
    rig.advance(5);
    rig.set({ GPTMTAILR: 1000 });
    rig.advance(10);
    rig.set({ GPTMCTL: 0 });
    rig.advance(500);
    rig.set({ GPTMCTL: 1 });
    rig.chip.blocksOf('timer')[0].setClocked(false);
    rig.advance(5000);
    rig.chip.blocksOf('timer')[0].setClocked(true);
    assert.deepEqual([rig.get('GPTMTAR'), rig.get('GPTMRIS')], [990, 0]);
  });

  it('triggers the ADC at each time-out', () => {
    const rig = timer0();
    const triggers = triggersOf(rig);
    rig.set({ GPTMTAMR: PERIODIC, GPTMTAILR: 99, GPTMCTL: 0x21 });
    rig.advance(250);
    assert.deepEqual(triggers.flat(), [100, 'timer', 200, 'timer']);
  });

  it('counts seconds from 32.768 kHz on CCP0, and rolls over after the match', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 1, GPTMTAMATCHR: 2, GPTMCTL: 0x11 });
    rig.pin('PD4').setSource(sine(rig.machine.clock.time, SECOND / 32768, 1.4, 1.4));
    const seen = [999, 2, 998, 2].map((milliseconds) => {
      rig.advance(12_000 * milliseconds);
      return `${rig.get('GPTMTAR')}/${rig.get('GPTMRIS')}`;
    });
    assert.deepEqual(seen, ['1/0', '2/0', '2/0', '0/8']);
  });

  it('counts seconds with no input only when lenient, and warns either way', () => {
    for (const lenient of [false, true]) {
      const rig = chipWith('TIMER1', [], { lenient });
      rig.set({ GPTMCFG: 1, GPTMCTL: 1 });
      rig.advanceTime(3.5 * SECOND);
      assert.equal(rig.get('GPTMTAR'), lenient ? 4 : 1);
      assert.match(rig.warnings.join(), /^TIMER1A is .*Use TIMER0/);
    }
  });

  for (const [edges, name, toggles] of [
    [0, 'rising', 7],
    [1, 'falling', 8],
    [3, 'both', 4],
  ]) {
    it(`counts ${name} edges down to the match, then reloads and stops`, () => {
      const rig = timer0();
      const input = rig.pin('PA6').driver('test', 0);
      rig.set({ GPTMCFG: 4, GPTMTBMR: EDGE_COUNT, GPTMTBILR: 10, GPTMTBMATCHR: 6, GPTMCTL: 0x100 | (edges << 10) });
      for (let n = 1; n < toggles; n++) input.drive(n % 2);
      assert.deepEqual([rig.get('GPTMTBR'), rig.get('GPTMRIS')], [7, 0]);
      for (let n = toggles; n < toggles + 4; n++) input.drive(n % 2);
      assert.deepEqual([rig.get('GPTMTBR'), rig.get('GPTMRIS'), rig.get('GPTMCTL') & 0x100], [10, 0x200, 0]);
    });
  }

  it('holds the count at which an edge came, with no prescaler and no time-out', () => {
    const rig = timer0();
    const input = rig.pin('PD4').driver('test', 0);
    rig.set({ GPTMCFG: 4, GPTMTAMR: EDGE_TIME, GPTMTAILR: 999, GPTMTAPR: 7, GPTMCTL: 1 });
    rig.advance(2300);
    input.drive(1);
    rig.advance(50);
    input.drive(0);
    assert.deepEqual([rig.get('GPTMTAR'), rig.get('GPTMRIS')], [699, 4]);
  });

  it('makes PWM that is high from the load value to the match, or inverted', () => {
    const rig = timer0();
    rig.set({
      GPTMCFG: 4,
      GPTMTAMR: PWM,
      GPTMTBMR: PWM,
      GPTMTAILR: 99,
      GPTMTAMATCHR: 69,
      GPTMTBILR: 79,
      GPTMTBMATCHR: 19,
    });
    const [a, b] = [edgesOf(rig, 'PD4'), edgesOf(rig, 'PA6')];
    rig.set({ GPTMCTL: 0x4101 });
    rig.advance(135);
    assert.deepEqual(a.flat(), [0, 1, 30, 0, 100, 1, 130, 0]);
    assert.deepEqual(b.flat(), [60, 1, 80, 0]);
    assert.equal(rig.get('GPTMRIS'), 0);
  });

  it('stays high for the period when the match is moved to where the count has been', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 4, GPTMTAMR: PWM, GPTMTAILR: 99, GPTMTAMATCHR: 9, GPTMCTL: 1 });
    const edges = edgesOf(rig, 'PD4');
    rig.advance(50);
    rig.set({ GPTMTAMATCHR: 79 });
    rig.advance(100);
    assert.deepEqual(edges, [[120, 0]]);
  });

  it('spends nothing on PWM that nobody watches', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 4, GPTMTAMR: PWM, GPTMTAILR: 99, GPTMTAMATCHR: 69, GPTMCTL: 1 });
    rig.advance(100);
    assert.equal(rig.idleCycles(), Infinity);
    assertChangesAfter(rig, 1e12 + 30, () => rig.pin('PD4').level, 1, 0);
  });

  it('gives the same levels whether or not its pins are watched', () => {
    const write = (registers, value) => fc.tuple(fc.constantFrom(...registers), value, fc.nat(50));
    const steps = fc.oneof(
      { weight: 6, arbitrary: write(['GPTMTAILR', 'GPTMTBILR', 'GPTMTAMATCHR', 'GPTMTBMATCHR'], fc.nat(20)) },
      write(['GPTMTAMR', 'GPTMTBMR'], fc.constantFrom(PWM, PWM, PWM, EDGE_TIME, PERIODIC)),
      write(['GPTMCTL'], fc.constantFrom(0x101, 0x141, 0x4101, 0x100, 1)),
      write(['GPTMCFG'], fc.constant(4)),
    );
    assertWatchingChangesNothing(timer0, ['PD4', 'PA6'], steps, (rig) =>
      ['GPTMTAR', 'GPTMTBR', 'GPTMRIS'].map(rig.get),
    );
  });

  it('warns of a pin that is not routed, but not of routing it just after the start', () => {
    const rig = chipWith('TIMER0');
    rig.set({ GPTMCFG: 4, GPTMTAMR: PWM, GPTMTBMR: PWM, GPTMCTL: 0x101 });
    rig.advance(500);
    rig.route('PD4');
    rig.advanceTime(5 * MILLISECOND);
    assert.equal(rig.warnings.length, 1);
    assert.match(rig.warnings[0], /PA6 is not routed to CCP1/);
  });

  it('cuts a start value to 16 bits, and says so', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 4, GPTMTAILR: 0x12345 });
    assert.deepEqual([rig.get('GPTMTAILR'), rig.get('GPTMTBILR')], [0x2345, 0xffff]);
    assert.match(rig.warnings.join(), /TIMER0A has 16 bits/);
  });

  it('lets go of its pin and its interrupt on a reset', () => {
    const rig = timer0();
    rig.set({ GPTMCFG: 4, GPTMTAMR: PWM, GPTMTBILR: 5, GPTMIMR: 0x100, GPTMCTL: 0x101 });
    rig.advance(100);
    rig.chip.blocksOf('timer')[0].reset();
    rig.advance(100);
    assert.deepEqual(
      [rig.get('GPTMTAR'), rig.pin('PD4').floating, rig.isAsserted(INTERRUPTS.TIMER0B)],
      [0xffffffff, true, false],
    );
  });

  it('survives random writes, and replays them from a snapshot', () => {
    const rig = timer0();
    rig.pin('PD4').wireTo(rig.pin('PA6'));
    rig.set({ GPTMCFG: 4, GPTMTAMR: PWM, GPTMTAILR: 30, GPTMTAMATCHR: 9, GPTMCTL: 0x101 });
    rig.advance(77);
    assertReplays(rig, () => writeAtRandom(rig, 'TIMER0'));
  });

  it('lets firmware time the PWM of one half with the other, and sleep between time-outs', () => {
    const firmware = testFirmware('timer');
    firmware.chip.pins.get('PD4').wireTo(firmware.chip.pins.get('PA6'));
    assert.deepEqual(firmware.run().reported, { period: 1000, high: 250, 'five time-outs': 60_000 });
    assert.deepEqual(firmware.warnings, []);
  });
});
