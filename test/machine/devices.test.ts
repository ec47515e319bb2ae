import assert from 'node:assert/strict';
import { BARE } from '../../src/boards/bare';
import { DEVICE_TYPES } from '../../src/devices/types';
import { MICROSECOND, MILLISECOND } from '../../src/engine/clock';
import { idleChip } from '../support/machine';
import { i2cBusOf } from '../support/serial-rigs';

/** A bare board with these devices, on which the test drives pins by hand. */
function rigWith(devices) {
  const rig = idleChip({ board: { ...BARE, name: 'test', devices } });
  const { board } = rig.machine;
  const drive = (pin, level) => board.apply({ kind: 'pin', pin, drive: ['low', 'high'][level] ?? level });
  return { ...rig, board, drive, level: (pin) => board.pin(pin).level };
}

describe('a device', () => {
  let printed;

  /** Makes a pulse as long as its input says, and sends back on SPI the complement of what it got. */
  class Gadget {
    state;

    constructor(context) {
      const state = (this.state = context.state('count', { pulses: 0 }));
      const out = context.pin('out');
      const print = context.output((...values) => printed.push(values));
      const end = context.timer(() => {
        out.drive('float');
        print(++state.pulses, Math.round(context.time / MICROSECOND));
        context.warn('pulse', 'The gadget has pulsed.');
      });
      context.input('pulse', (length) => (out.drive(1), end.afterTime(length)));
      context.spi({ select: () => 0xc3, exchange: (byte) => ~byte & 0xff });
    }
  }
  const gadget = { type: 'gadget', pins: { out: 'PB0', cs: 'PD4', sck: 'PD5', mosi: 'PD6', miso: 'PD7' } };

  beforeEach(() => ((DEVICE_TYPES.gadget = Gadget), (printed = [])));
  afterEach(() => delete DEVICE_TYPES.gadget);

  it('has its input, timer and state replayed, but not its output or its warning', () => {
    const { machine, board, warnings } = rigWith({ gadget });
    machine.inputLog.startRecording();
    const start = machine.save();
    board.send({ kind: 'input', device: 'gadget', input: 'pulse', value: 100 * MICROSECOND });
    const sample = () =>
      [50, 150].map((time) => (machine.run({ time: time * MICROSECOND }), board.pin('PB0').floating));
    assert.deepEqual(sample(), [false, true]);
    const { parts } = machine.save();
    machine.restore(start);
    assert.deepEqual(sample(), [false, true]);
    assert.deepEqual([machine.save().parts, printed, warnings.length], [parts, [[1, 100]], 1]);
  });

  it('is an SPI slave on pins that have no SSI', () => {
    const { drive, level } = rigWith({ gadget });
    function exchange(byte) {
      let reply = 0;
      for (let bit = 7; bit >= 0; bit--) {
        drive('PD6', (byte >> bit) & 1);
        reply = (reply << 1) | level('PD7');
        for (const clock of [1, 0]) drive('PD5', clock);
      }
      return reply;
    }
    drive('PD4', 0);
    assert.deepEqual([0x1e, 0].map(exchange), [0xc3, 0xe1]);
  });

  it('is an I2C slave on pins that have no I2C block', () => {
    const { drive, level } = rigWith({ sensor: { type: 'lm75', pins: { scl: 'PD4', sda: 'PD5' }, address: 0x48 } });
    const clock = (bit) => {
      drive('PD4', 0);
      drive('PD5', bit ? 'float' : 0);
      drive('PD4', 'float');
      return level('PD5');
    };
    const shift = (byte) => [7, 6, 5, 4, 3, 2, 1, 0].reduce((seen, bit) => (seen << 1) | clock((byte >> bit) & 1), 0);
    drive('PD5', 0);
    shift((0x48 << 1) | 1);
    assert.deepEqual([clock(1), shift(0xff)], [0, 25]);
  });

  it('comes and goes with the snapshots if it was attached in mid-run', () => {
    const { machine, board, advanceTime } = rigWith({});
    const bus = i2cBusOf(machine);
    const results = [];
    bus.onTransfer.add(({ outcome, read }) => results.push(outcome === 'done' ? read[0] : 'nobody'));
    const read = () => (bus.transfer({ address: 0x48, read: 1 }), advanceTime(MILLISECOND));
    const without = machine.save();
    bus.attach({ kind: 'lm75', address: 0x48 });
    board.apply({ kind: 'lm75', celsius: 60 });
    const attached = machine.save();
    for (const snapshot of [without, attached]) {
      machine.restore(snapshot);
      read();
    }
    assert.deepEqual(results, ['nobody', 60]);
  });

  for (const [what, ask] of [
    ['pin', (context) => context.pin('scl')],
    ['timer', (context) => context.timer(() => {})],
  ]) {
    it(`may have no ${what} of its own if it is attached in mid-run`, () => {
      DEVICE_TYPES.gadget = function (context) {
        ask(context);
      };
      assert.throws(() => rigWith({}).board.send({ kind: 'attach', device: 'gadget', address: 0x20 }), {
        name: 'InputError',
        message: `gadget@0x20 needs a ${what} of its own, so it cannot be attached in mid-run. List it on the board.`,
      });
    });
  }

  it('is refused with its name and the cause if the board describes it wrongly', () => {
    assert.throws(() => rigWith({ lamp: { type: 'led', pins: {} } }), /The in pin of lamp is not wired/);
    assert.throws(() => rigWith({ lamp: { type: 'bulb', pins: {} } }), /The type of lamp, bulb, is not known/);
  });
});
