import assert from 'node:assert/strict';
import { steady } from '../../src/engine/waveform';
import { testFirmware } from '../support/machine';
import { i2cBusOf, i2cRig } from '../support/serial-rigs';

const ERROR = 2;

function deviceRig(device) {
  const rig = i2cRig({ devices: [device] });
  return {
    ...rig,
    program: (bytes, address = device.address) => (rig.send(address, bytes), rig.advanceTime(5e6)),
    readFrom: (pointer, count, address = device.address) => (
      rig.send(address, pointer, 0),
      rig.receive(address, count)
    ),
  };
}

describe('EEPROM', () => {
  const eeprom = (options) => deviceRig({ kind: 'eeprom', address: 0x50, ...options });

  it('wraps a write within its page of eight', () => {
    const { program, readFrom } = eeprom();
    program([0x0e, 1, 2, 3]);
    assert.deepEqual(readFrom([0x08], 9), [3, 0xff, 0xff, 0xff, 0xff, 0xff, 1, 2, 0xff]);
  });

  it('reads on over the end of memory, and from where it left off', () => {
    const { program, readFrom, receive } = eeprom();
    program([0x00, 7, 8]);
    assert.deepEqual([readFrom([0xff], 2), receive(0x50, 1)], [[0xff, 7], [8]]);
  });

  it('does not answer for 5 ms after a write', () => {
    const { send, advanceTime } = eeprom();
    send(0x50, [0, 1]);
    advanceTime(4.85e6);
    assert.deepEqual(
      [0, 1, 2].map(() => send(0x50, [0]) & ERROR),
      [ERROR, 0, 0],
    );
  });

  it('forgets a write that no STOP ends', () => {
    const { send, readFrom } = eeprom();
    send(0x50, [0, 1], 0);
    assert.deepEqual(readFrom([0], 1), [0xff]);
  });

  it('chooses a block by the bus address as a 24C16', () => {
    const { program, readFrom, bus } = eeprom({ size: 2048 });
    program([0x00, 9], 0x53);
    assert.deepEqual([bus.devices[0].memory[0x300], readFrom([0xff], 2, 0x52)], [9, [0xff, 9]]);
  });

  it('takes two address bytes and pages of 64 as a 24C256', () => {
    const { program, readFrom } = eeprom({ size: 32768 });
    program([0x12, 0x3f, 1, 2]);
    assert.deepEqual([readFrom([0x12, 0x3f], 2), readFrom([0x92, 0x00], 1)], [[1, 0xff], [2]]);
  });
});

describe('LM75', () => {
  const lm75 = () => deviceRig({ kind: 'lm75', address: 0x48 });

  it("gives the temperature in half degrees, in two's complement", () => {
    const { bus, receive } = lm75();
    const WORDS = [
      [125, 0x7d, 0],
      [0.5, 0, 0x80],
      [-0.5, 0xff, 0x80],
      [-25, 0xe7, 0],
      [-55, 0xc9, 0],
    ];
    for (const [celsius, ...bytes] of WORDS) {
      bus.setTemperature(0x48, celsius);
      assert.deepEqual(receive(0x48, 2), bytes);
    }
  });

  it('follows the temperature of the chip, except in shutdown', () => {
    const { chip, send, readFrom } = lm75();
    chip.context.temperature.set(steady(40));
    send(0x48, [1, 0x19]);
    chip.context.temperature.set(steady(60));
    assert.deepEqual([readFrom([1], 1), readFrom([0], 1)], [[0x19], [40]]);
    send(0x48, [1, 0]);
    assert.deepEqual(readFrom([0], 1), [60]);
  });

  it('starts with limits of 75 and 80 degrees, and keeps nine bits of a new one', () => {
    const { send, readFrom, receive } = lm75();
    assert.deepEqual(
      [readFrom([2], 2), readFrom([3], 2)],
      [
        [75, 0],
        [80, 0],
      ],
    );
    send(0x48, [3, 0x64, 0xff]);
    assert.deepEqual(receive(0x48, 2), [0x64, 0x80]);
  });
});

describe('I2C bus', () => {
  it('leaves PB2 and PB3 floating until something is attached', () => {
    const { chip, bus } = i2cRig();
    const floating = () => ['PB2', 'PB3'].map((pin) => chip.pins.get(pin).floating);
    assert.deepEqual(floating(), [true, true]);
    bus.attach({ kind: 'lm75', address: 0x48 });
    assert.deepEqual(floating(), [false, false]);
  });

  it('refuses what cannot be, and changes nothing', () => {
    const { bus, machine } = i2cRig({ devices: [{ kind: 'lm75', address: 0x51 }] });
    const before = machine.save().parts;
    const attach = (options) => () => bus.attach({ kind: 'eeprom', address: 0x50, ...options });
    const REFUSALS = [
      [attach({ address: 0xa0 }), /seven bits.*0x50/],
      [attach({ size: 512 }), /lm75 already answers to I2C address 0x51/],
      [attach({ size: 300 }), /power of two/],
      [attach({ pageSize: 3 }), /page size/],
      [attach({ address: 0x53, size: 1024 }), /multiple of 4/],
      [() => bus.setTemperature(0x48, 20), /No lm75/],
      [() => bus.setTemperature(0x51, 200), /-55 to 125/],
      [() => bus.transfer({ address: 1, write: [256] }), /byte must be/],
    ];
    for (const [act, message] of REFUSALS) assert.throws(act, { name: 'InputError', message });
    assert.deepEqual(machine.save().parts, before);
  });

  it('serves firmware that polls an EEPROM and reads an LM75', () => {
    const { machine, run, warnings } = testFirmware('i2c-devices');
    i2cBusOf(machine).attach({ kind: 'eeprom', address: 0x50 });
    i2cBusOf(machine).attach({ kind: 'lm75', address: 0x48 });
    const { word, polls, temperature } = run().reported;
    assert.deepEqual([word, temperature, warnings], [0xbeef, 0x1900, []]);
    // A refused poll is 11 clock periods, 110 µs, and the firmware's own time.
    assert.ok(polls >= 38 && polls <= 45, `${polls} polls`);
  });
});
