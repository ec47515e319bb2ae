import assert from 'node:assert/strict';
import fc from 'fast-check';
import { INTERRUPTS } from '../../support/machine';
import { MILLISECOND } from '../../../src/engine/clock';
import {
  assertChangesAfter,
  assertReplays,
  assertWatchingChangesNothing,
  chipWith,
  edgesOf,
  triggersOf,
  writeAtRandom,
} from '../../support/blocks';

const PINS = ['PF0', 'PG1', 'PB0', 'PB1', 'PE0', 'PE1'];
const HIGH_AT_LOAD_LOW_AT_A = 0x08c;
const HIGH_AT_LOAD_LOW_AT_B = 0x80c;
const HIGH_ABOVE_A = 0x0b0;
const RCC = 'SYSCTL.RCC';

const pwm = () => chipWith('PWM', [...PINS, 'PD6']);

/** Generator 0, counting down with a period of 100. It shows zero at cycle 1, and PWM0 is high from 2 to 27. */
function running(control = 1, more = {}) {
  const rig = pwm();
  rig.set({
    PWM0LOAD: 99,
    PWM0CMPA: 74,
    PWM0CMPB: 24,
    PWM0GENA: HIGH_AT_LOAD_LOW_AT_A,
    PWM0GENB: HIGH_AT_LOAD_LOW_AT_B,
  });
  rig.set({ PWMENABLE: 3, ...more, PWM0CTL: control });
  return rig;
}

function edgesWithin(rig, pin, cycles) {
  const edges = edgesOf(rig, pin);
  rig.advance(cycles);
  return edges.flat();
}

describe('PWM', () => {
  it('counts down with a period of load + 1, as in the data sheet’s 25 % and 75 % example', () => {
    const rig = running();
    const b = edgesOf(rig, 'PG1');
    assert.deepEqual(edgesWithin(rig, 'PF0', 130), [2, 1, 27, 0, 102, 1, 127, 0]);
    assert.deepEqual(b.flat(), [2, 1, 77, 0, 102, 1]);
    assert.equal(rig.get('PWM0COUNT'), 71);
  });

  it('counts up and down with a period of twice the load, centring the pulse', () => {
    const rig = pwm();
    rig.set({ PWM2LOAD: 50, PWM2CMPA: 40, PWM2GENA: HIGH_ABOVE_A, PWMENABLE: 0x10, PWM2CTL: 3 });
    assert.deepEqual(edgesWithin(rig, 'PE0', 170), [41, 1, 61, 0, 141, 1, 161, 0]);
    assert.equal(rig.get('PWM2COUNT'), 31);
  });

  it('runs from the divided clock', () => {
    const rig = running();
    rig.write(RCC, (rig.read(RCC) & ~(7 << 17)) | (1 << 20) | (2 << 17));
    assert.deepEqual(edgesWithin(rig, 'PF0', 820), [16, 1, 216, 0, 816, 1]);
  });

  it('lets the load event win over a compare, and never matches a compare above the load', () => {
    for (const compare of [99, 100, 0])
      assert.deepEqual(edgesWithin(running(1, { PWM0CMPA: compare }), 'PF0', 500), [2, 1]);
  });

  it('takes new values at the next zero', () => {
    const rig = running();
    rig.advance(10);
    rig.set({ PWM0LOAD: 49, PWM0CMPA: 39 });
    assert.deepEqual(edgesWithin(rig, 'PF0', 145), [17, 0, 92, 1, 102, 0, 142, 1]);
  });

  it('holds globally synchronised values back until the zero after a request', () => {
    const rig = running(0x39, { PWMCTL: 1 });
    rig.advance(10);
    rig.set({ PWM0CMPA: 49 });
    assert.deepEqual(edgesWithin(rig, 'PF0', 120), [17, 0, 92, 1, 117, 0]);
    rig.set({ PWMCTL: 1 });
    rig.set({ PWMCTL: 0 });
    assertChangesAfter(rig, 71, () => rig.get('PWMCTL'), 1, 0);
    assert.deepEqual(edgesWithin(rig, 'PF0', 60), [1, 1, 51, 0]);
  });

  it('brings counters into step', () => {
    const rig = running();
    rig.advance(33);
    rig.set({ PWM1LOAD: 99, PWM1CTL: 1 });
    rig.advance(20);
    rig.set({ PWMSYNC: 3 });
    rig.advance(12);
    assert.deepEqual(['PWM0COUNT', 'PWM1COUNT', 'PWMSYNC'].map(rig.get), [89, 89, 0]);
  });

  it('makes both outputs from signal A, with a dead band before each rises', () => {
    const rig = running(1, { PWM0DBCTL: 1, PWM0DBRISE: 5, PWM0DBFALL: 8 });
    const second = edgesOf(rig, 'PG1');
    assert.deepEqual(edgesWithin(rig, 'PF0', 110), [7, 1, 27, 0, 107, 1]);
    assert.deepEqual(second.flat(), [2, 0, 35, 1, 102, 0]);
  });

  it('swallows a pulse shorter than the dead band, and waits out a dead band of many periods', () => {
    assert.deepEqual(edgesWithin(running(1, { PWM0DBCTL: 1, PWM0DBRISE: 25 }), 'PF0', 1000), []);
    const rig = running(1, { PWM0DBCTL: 1, PWM0DBRISE: 4000, PWM0CMPA: 200 });
    assert.deepEqual(edgesWithin(rig, 'PF0', 5000), [4002, 1]);
  });

  it('inverts an output even while it is disabled', () => {
    const rig = running(1, { PWMENABLE: 1, PWMINVERT: 3 });
    rig.advance(10);
    assert.deepEqual([rig.pin('PF0').level, rig.pin('PG1').level], [0, 1]);
  });

  it('turns the chosen outputs off during a fault, and latches its interrupt', () => {
    const rig = running(1, { PWMFAULT: 1, PWMINTEN: 1 << 16 });
    const fault = rig.pin('PD6').driver('test', 0);
    const seen = () => [
      rig.pin('PF0').level,
      rig.pin('PG1').level,
      rig.get('PWMSTATUS'),
      rig.isAsserted(INTERRUPTS.PWMFAULT),
    ];
    fault.drive(1);
    rig.advance(5);
    assert.deepEqual(seen(), [0, 1, 1, true]);
    fault.drive(0);
    rig.advance(5);
    assert.deepEqual(seen(), [1, 1, 0, true]);
    rig.set({ PWMISC: 1 << 16 });
    assert.deepEqual(seen(), [1, 1, 0, false]);
  });

  it('flags every event, and interrupts on the enabled ones', () => {
    const rig = running(1, { PWM0INTEN: 0x08, PWMINTEN: 1 });
    assertChangesAfter(rig, 27, () => rig.isAsserted(INTERRUPTS.PWMGEN0), false, true);
    assert.deepEqual(['PWM0RIS', 'PWM0ISC', 'PWMRIS', 'PWMISC'].map(rig.get), [0x0b, 0x08, 1, 1]);
    rig.set({ PWM0ISC: 0x08 });
    assertChangesAfter(rig, 100, () => rig.isAsserted(INTERRUPTS.PWMGEN0), false, true);
    rig.set({ PWMINTEN: 0 });
    assert.equal(rig.isAsserted(INTERRUPTS.PWMGEN0), false);
  });

  it('triggers the ADC on the chosen events', () => {
    const rig = pwm();
    const triggers = triggersOf(rig);
    rig.set({ PWM1LOAD: 50, PWM1CMPB: 10, PWM1INTEN: 0x2200, PWM1CTL: 3 });
    rig.advance(160);
    assert.deepEqual(triggers.flat(), [51, 'PWM1', 91, 'PWM1', 151, 'PWM1']);
  });

  it('spends nothing on outputs that nobody watches, however long they run', () => {
    const rig = running(1, { PWM0GENB: 1 });
    rig.advance(201);
    assert.equal(rig.idleCycles(), Infinity);
    assertChangesAfter(rig, 1e12 + 26, () => rig.pin('PF0').level, 1, 0);
    assertChangesAfter(rig, 74, () => rig.pin('PG1').level, 1, 0);
  });

  it('gives the same levels whether or not its pins are watched', () => {
    const write = (registers, value) =>
      fc.tuple(fc.constantFrom(...registers), fc.noBias(value), fc.oneof(fc.nat(5), fc.nat(300)));
    const steps = fc.oneof(
      write(['PWM0LOAD', 'PWM0CMPA', 'PWM0CMPB'], fc.nat(12)),
      write(['PWM0GENA', 'PWM0GENB', 'PWM0INTEN', 'PWM0ISC'], fc.nat(0xfff)),
      write(['PWM0DBRISE', 'PWM0DBFALL'], fc.oneof(fc.nat(6), fc.nat(200))),
      write(['PWM0DBCTL', 'PWMCTL', 'PWMSYNC', 'PWMINVERT'], fc.nat(3)),
      write(['PWM0CTL'], fc.constantFrom(0, 1, 1, 3, 3, 0x39, 0x1b)),
    );
    assertWatchingChangesNothing(running, ['PF0', 'PG1'], steps, (rig) =>
      ['PWM0COUNT', 'PWM0RIS', 'PWMCTL'].map(rig.get),
    );
  });

  it('stands still without its clock, and goes low on a reset', () => {
    const rig = running();
    rig.advance(10);
    rig.chip.blocksOf('pwm')[0].setClocked(false);
    assert.deepEqual(edgesWithin(rig, 'PF0', 1000), []);
    rig.chip.blocksOf('pwm')[0].setClocked(true);
    assert.equal(rig.get('PWM0COUNT'), 91);
    rig.chip.blocksOf('pwm')[0].reset();
    assert.deepEqual([rig.pin('PF0').level, rig.get('PWM0COUNT'), rig.get('PWM0RIS')], [0, 0, 0]);
  });

  it('warns of a running output that is not routed, which works all the same when lenient', () => {
    for (const lenient of [false, true]) {
      const rig = chipWith('PWM', [], { lenient });
      rig.set({ PWM0LOAD: 9, PWM0GENA: 3, PWMENABLE: 5, PWM0CTL: 1 });
      rig.advanceTime(5 * MILLISECOND);
      assert.equal(rig.pin('PF0').level, Number(lenient));
      assert.equal(rig.warnings.length, 1);
      assert.match(rig.warnings[0], /PF0 is not routed to PWM0/);
    }
  });

  it('survives random writes with an output wired to Fault, and replays them from a snapshot', () => {
    const rig = running(1, { PWMFAULT: 1 });
    rig.pin('PF0').wireTo(rig.pin('PD6'));
    rig.advance(115);
    assertReplays(rig, () => writeAtRandom(rig, 'PWM'));
  });
});
