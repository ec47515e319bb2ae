import assert from 'node:assert/strict';
import { INTERRUPTS } from '../../support/machine';
import { MILLISECOND } from '../../../src/engine/clock';
import { assertChangesAfter, assertReplays, chipWith, writeAtRandom } from '../../support/blocks';

const [ENABLE, SWAP, CLOCK_AND_DIRECTION, BOTH_PHASES, RESET_ON_INDEX, VELOCITY] = [1, 2, 4, 8, 0x10, 0x20];
const [INVERT_A, INVERT_B, INVERT_INDEX] = [0x200, 0x400, 0x800];
const [INDEX, TIMER, DIRECTION, ERROR] = [1, 2, 4, 8];
const PINS = ['PE3', 'PE2', 'PF1'];
const FORWARD = '100 110 010 000';
const REVERSE = '010 110 100 000';

/** QEI1 at position 50 of 0 to 99. `play` puts levels on PhA, PhB and IDX, ten cycles apart. */
function qei(control, more = {}) {
  const rig = chipWith('QEI1', PINS);
  const drivers = PINS.map((pin) => rig.pin(pin).driver('test', 0));
  rig.set({ QEIMAXPOS: 99, QEIPOS: 50, ...more, QEICTL: control });
  const play = (...sequences) => {
    for (const levels of sequences.join(' ').split(' ')) {
      drivers.forEach((driver, n) => driver.drive(Number(levels[n])));
      rig.advance(10);
    }
  };
  return { ...rig, play };
}

describe('quadrature encoder interface', () => {
  for (const [behaviour, control, position] of [
    ['counts nothing while disabled', BOTH_PHASES, 50],
    ['counts the edges of PhA upwards when it leads', ENABLE, 52],
    ['counts the edges of both phases', ENABLE | BOTH_PHASES, 54],
    ['counts the other way with the phases swapped', ENABLE | BOTH_PHASES | SWAP, 46],
    ['counts the other way with one phase inverted', ENABLE | BOTH_PHASES | INVERT_B, 46],
    ['counts the same way with both phases inverted', ENABLE | BOTH_PHASES | INVERT_A | INVERT_B, 54],
  ]) {
    it(behaviour, () => {
      const rig = qei(control);
      rig.play(FORWARD);
      assert.equal(rig.get('QEIPOS'), position);
      rig.play(REVERSE);
      assert.equal(rig.get('QEIPOS'), 50);
    });
  }

  it('counts a clock in the direction that PhB gives', () => {
    const rig = qei(ENABLE | CLOCK_AND_DIRECTION);
    rig.play('100 000 100 000 100 010 110');
    assert.deepEqual(['QEIPOS', 'QEISTAT', 'QEIRIS'].map(rig.get), [52, 2, DIRECTION]);
  });

  it('wraps between the maximum and zero', () => {
    const rig = qei(ENABLE | BOTH_PHASES, { QEIPOS: 97 });
    rig.play(FORWARD);
    assert.equal(rig.get('QEIPOS'), 1);
    rig.set({ QEIMAXPOS: 0xffffffff });
    rig.play(REVERSE);
    assert.equal(rig.get('QEIPOS') | 0, -3);
  });

  it('flags the index, and resets the position on it only when asked to', () => {
    for (const [control, position] of [
      [0, 53],
      [RESET_ON_INDEX, 2],
      [RESET_ON_INDEX | INVERT_INDEX, 1],
    ]) {
      const rig = qei(ENABLE | BOTH_PHASES | control);
      rig.play('101 110 010');
      assert.deepEqual(['QEIPOS', 'QEIRIS'].map(rig.get), [position, INDEX]);
    }
  });

  it('interrupts on a change of direction, and on both phases changing at once', () => {
    const rig = qei(ENABLE | BOTH_PHASES, { QEIINTEN: DIRECTION | ERROR });
    const seen = () => [rig.get('QEIISC'), rig.get('QEISTAT'), rig.get('QEIPOS'), rig.isAsserted(INTERRUPTS.QEI1)];
    rig.play('100 000');
    assert.deepEqual(seen(), [DIRECTION, 2, 50, true]);
    rig.set({ QEIISC: DIRECTION });
    assert.deepEqual(seen(), [0, 2, 50, false]);
    rig.play('110');
    assert.deepEqual(seen(), [ERROR, 3, 50, true]);
    rig.chip.blocksOf('qei')[1].reset();
    assert.deepEqual(seen(), [0, 0, 0, false]);
  });

  it('counts predivided pulses in periods of load + 1 cycles, and rests with the shaft', () => {
    const rig = qei(ENABLE | BOTH_PHASES | VELOCITY | (2 << 6), { QEILOAD: 1999 });
    rig.play(FORWARD, FORWARD, REVERSE);
    assert.deepEqual(['QEICOUNT', 'QEITIME', 'QEISPEED'].map(rig.get), [3, 1879, 0]);
    assertChangesAfter(rig, 1880, () => rig.get('QEIRIS') & TIMER, 0, TIMER);
    assert.equal(rig.get('QEICOUNT'), 0);
    assertChangesAfter(rig, 2000, () => rig.get('QEISPEED'), 3, 0);
    assert.equal(rig.idleCycles(), Infinity);
    rig.advance(2e9);
    rig.play(FORWARD);
    assertChangesAfter(rig, 1960, () => rig.get('QEISPEED'), 0, 1);
  });

  it('misses what happens while it has no clock', () => {
    const rig = qei(ENABLE | BOTH_PHASES);
    rig.chip.blocksOf('qei')[1].setClocked(false);
    rig.play(FORWARD);
    rig.chip.blocksOf('qei')[1].setClocked(true);
    rig.advance(10);
    assert.equal(rig.get('QEIPOS'), 50);
  });

  it('warns of a phase that is not routed and of a maximum of zero, but not of an unused index', () => {
    const rig = chipWith('QEI0', ['PC4']);
    rig.set({ QEICTL: ENABLE });
    rig.advanceTime(5 * MILLISECOND);
    rig.get('QEIPOS');
    assert.equal(rig.warnings.length, 2);
    assert.match(rig.warnings.join(), /PC6 is not routed to PhB0.*Set QEIMAXPOS/);
  });

  it('survives random writes and inputs, and replays them from a snapshot', () => {
    const rig = qei(ENABLE | VELOCITY, { QEILOAD: 30 });
    rig.play('100 110');
    assertReplays(rig, () => writeAtRandom(rig, 'QEI1', (value) => rig.play((value & 7).toString(2).padStart(3, '0'))));
  });
});
