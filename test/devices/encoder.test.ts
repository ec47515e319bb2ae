import assert from 'node:assert/strict';
import { MICROSECOND, MILLISECOND } from '../../src/engine/clock';
import { assertReplays, chipWith, edgesOf } from '../support/blocks';
import { testFirmware } from '../support/machine';

function encoderOf({ machine: { board } }, name) {
  const encoder = ['QEI0', 'QEI1'].indexOf(name);
  const turn = (counts, duration) => board.apply({ kind: 'turn', encoder, counts, duration });
  return Object.create(board.devices.ofType('encoder')[encoder], { turn: { value: turn } });
}

describe('rotary encoder', () => {
  it('leaves its pins alone until it is turned', () => {
    const rig = chipWith('QEI1');
    encoderOf(rig, 'QEI1').turn(0, MILLISECOND);
    rig.advanceTime(2 * MILLISECOND);
    assert.ok(['PE2', 'PE3', 'PF1'].every((pin) => rig.pin(pin).floating));
  });

  it('spreads edges evenly, with PhA leading going forward, and queues turns', () => {
    const rig = chipWith('QEI0');
    const encoder = encoderOf(rig, 'QEI0');
    const [a, b] = [edgesOf(rig, 'PC4'), edgesOf(rig, 'PC6')];
    encoder.turn(3, 30 * MICROSECOND);
    encoder.turn(-2, 40 * MICROSECOND);
    rig.advance(700);
    assert.equal(encoder.isTurning, true);
    rig.advance(140);
    assert.deepEqual(
      [a.flat(), b.flat()],
      [
        [60, 1, 300, 0, 480, 1],
        [180, 1, 720, 0],
      ],
    );
    assert.deepEqual([encoder.position, encoder.isTurning], [1, false]);
  });

  it('gives an index pulse each revolution, and replays from a snapshot', () => {
    const rig = chipWith('QEI1', ['PE2', 'PE3', 'PF1']);
    const index = edgesOf(rig, 'PF1');
    rig.set({ QEIMAXPOS: 1023, QEIPOS: 77, QEICTL: 0x19 });
    encoderOf(rig, 'QEI1').turn(-2100, 2100 * MICROSECOND);
    rig.advanceTime(1500 * MICROSECOND);
    assert.deepEqual(index.flat(), [12 * 1023.5, 1, 12 * 1024.5, 0]);
    assertReplays(rig, () => rig.advanceTime(MILLISECOND));
    assert.deepEqual([rig.get('QEIPOS'), rig.get('QEIRIS')], [1024 - 52, 5]);
  });

  it('refuses a turn that it cannot make', () => {
    const encoder = encoderOf(chipWith('QEI0'), 'QEI0');
    assert.throws(() => encoder.turn(1.5, MILLISECOND), /InputError: .*whole number of edges/);
    assert.throws(() => encoder.turn(-400, 0), /InputError: .*Allow 8 µs or more/);
    assert.throws(() => encoder.turn(1, NaN), /InputError: .*finite time/);
    assert.equal(encoder.isTurning, false);
  });

  it('lets firmware with pull-ups count every edge and measure the speed', () => {
    const firmware = testFirmware('qei');
    encoderOf(firmware, 'QEI0').turn(400, 100 * MILLISECOND);
    assert.deepEqual(firmware.run().reported, { position: 400, 'edges in 10 ms': 40 });
    assert.deepEqual(firmware.warnings, []);
  });
});
