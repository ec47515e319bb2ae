import assert from 'node:assert/strict';
import { DEFAULT_PART } from '../../src/chip/parts';
import { MILLISECOND } from '../../src/engine/clock';
import { InputError } from '../../src/engine/input-error';
import { sine, steady } from '../../src/engine/waveform';
import { idleChip } from '../support/machine';

function boardRig(board = 'ek-lm3s8962') {
  const rig = idleChip({ board });
  return { ...rig, board: rig.machine.board, send: (stimulus) => rig.machine.board.send(stimulus) };
}

describe('the board', () => {
  it('shorts the pin of each button to ground', () => {
    const { send, enable, write, read } = boardRig();
    enable('GPIOE', 'GPIOF');
    for (const register of ['GPIOPUR', 'GPIODEN']) {
      write(`GPIOE.${register}`, 0x0f);
      write(`GPIOF.${register}`, 0x02);
    }
    const levels = ['up', 'down', 'left', 'right', 'select'].map((button) => {
      send({ kind: 'button', button, held: true });
      const seen = (read('GPIOF.GPIODATA') << 4) | read('GPIOE.GPIODATA');
      send({ kind: 'button', button, held: false });
      return seen;
    });
    assert.deepEqual(levels, [0x2e, 0x2d, 0x2b, 0x27, 0x0f]);
  });

  it("lets the user drive a pin over the board's own parts, with no warning", () => {
    const { send, board, warnings } = boardRig();
    send({ kind: 'button', button: 'up', held: true });
    for (const [pin, drive] of [
      ['PE0', 'high'],
      ['PA0', 'low'],
      ['WAKE', 'high'],
    ])
      send({ kind: 'pin', pin, drive });
    assert.deepEqual(
      ['PE0', 'PA0', 'WAKE'].map((pin) => board.pin(pin).level),
      [1, 0, 1],
    );
    send({ kind: 'pin', pin: 'PA0', drive: 'float' });
    send({ kind: 'button', button: 'up', held: true });
    assert.deepEqual([board.pin('PE0').level, board.pin('PA0').level, warnings], [0, 1, []]);
  });

  it('lights the status LED by a high level, the Ethernet LEDs by a low one, and none by a floating pin', () => {
    const { board, enable, write } = boardRig();
    const lit = () => board.devices.ofType('led').flatMap((led) => (led.lit ? led.name : []));
    assert.deepEqual(lit(), []);
    enable('GPIOF');
    for (const register of ['GPIODIR', 'GPIODEN']) write(`GPIOF.${register}`, 0x0d);
    write('GPIOF.GPIODATA', 0x05);
    assert.deepEqual(lit(), ['status', 'link']);
  });

  it('resets by pin and by power, and RESC says which', () => {
    const { send, read, write, advanceTime } = boardRig();
    const causes = ['reset', 'power-cycle'].map((kind) => {
      write('SYSCTL.RESC', 0);
      send({ kind });
      advanceTime(MILLISECOND);
      return read('SYSCTL.RESC');
    });
    assert.deepEqual(causes, [1, 2]);
  });

  it('has a MAC address only on the evaluation board', () => {
    assert.equal(boardRig().read(0x400fe1e0) & 0xffffff, 2);
    assert.equal(boardRig('bare').read(0x400fe1e0), 0xffffffff);
  });

  it('has links only for the blocks of its part', () => {
    const isLeftOut = ({ kind, name }) => ['can', 'mac', 'phy', 'i2c'].includes(kind) || /^(UART|QEI)1/.test(name);
    const part = { ...DEFAULT_PART, blocks: DEFAULT_PART.blocks.filter((block) => !isLeftOut(block)) };
    const { board } = idleChip({ board: 'ek-lm3s8962', part }).machine;
    assert.deepEqual([board.can, board.ethernet, board.i2c], [undefined, undefined, undefined]);
    assert.throws(() => board.check({ kind: 'break', uart: 1 }), /no UART1/);
    assert.throws(() => board.check({ kind: 'turn', encoder: 1, counts: 1, duration: 1e3 }), /no QEI1/);
    const kindsByBlock = {
      'CAN controller': ['can', 'can-node', 'can-level'],
      'Ethernet controller': ['ethernet', 'cable'],
      'I2C controller': ['i2c', 'attach'],
    };
    for (const [block, kinds] of Object.entries(kindsByBlock)) {
      for (const kind of kinds)
        assert.throws(() => board.check({ kind }), { message: `The LM3S8962 has no ${block}.` });
    }
    assert.throws(() => board.check({ kind: 'magnet' }), /takes no magnet stimulus/);
  });

  it('passes stimuli to the parts that they name', () => {
    const { send, board, chip, advanceTime } = boardRig();
    send({ kind: 'quantity', quantity: 'temperature', waveform: steady(40) });
    send({ kind: 'voltage', pin: 'ADC2', waveform: steady(1.25) });
    send({ kind: 'turn', encoder: 1, counts: -7, duration: MILLISECOND });
    send({ kind: 'uart', uart: 1, bytes: Uint8Array.of(1, 2) });
    send({ kind: 'attach', device: 'lm75', address: 0x48 });
    send({ kind: 'lm75', celsius: -25 });
    const results = [];
    board.i2c.onTransfer.add(({ read }) => results.push(...read));
    send({ kind: 'i2c', transfer: { address: 0x48, read: 2 } });
    advanceTime(2 * MILLISECOND);
    assert.deepEqual([chip.context.temperature.value, board.pin('ADC2').voltage], [40, 1.25]);
    assert.deepEqual(
      [board.devices.ofType('encoder')[1].position, board.serialPorts[1].queued, results],
      [-7, 2, [0xe7, 0]],
    );
  });

  it('repeats what was sent when the run is replayed', () => {
    const { machine, send, board } = boardRig();
    machine.inputLog.startRecording();
    const start = machine.save();
    machine.run({ cycle: 100 });
    send({ kind: 'button', button: 'up', held: true });
    machine.run({ cycle: 200 });
    const { parts } = machine.save();
    machine.restore(start);
    assert.equal(board.devices.ofType('button')[0].held, false);
    machine.run({ cycle: 200 });
    assert.deepEqual(machine.save().parts, parts);
  });

  it('refuses a bad stimulus with the reason, and records nothing', () => {
    const { machine, send } = boardRig('bare');
    machine.inputLog.startRecording();
    for (const [stimulus, reason] of [
      [{ kind: 'pin', pin: 'ADC00', drive: 'low' }, /no pin ADC00. Did you mean .?ADC0/],
      [{ kind: 'pin', pin: 'PA0', drive: 'up' }, /high, low or float/],
      [{ kind: 'button', button: 'up', held: true }, /bare board has no up button/],
      [{ kind: 'card', card: 0 }, /no card slot/],
      [{ kind: 'uart', uart: 2, bytes: Uint8Array.of(1) }, /no UART2/],
      [{ kind: 'wire', from: 'PA1', to: 'U0Tx' }, /both ends are PA1/],
      [{ kind: 'lm75', celsius: 20 }, /No lm75/],
      [{ kind: 'spi', transfer: { words: [256], hertz: 1e6 } }, /256 does not fit/],
    ]) {
      assert.throws(
        () => send(stimulus),
        (error) => error instanceof InputError && reason.test(error.message),
      );
    }
    assert.deepEqual(machine.inputLog.events, []);
  });
});

describe('a pin meter', () => {
  /** This sine is above the logic threshold of 1.5 V for a third of its period. */
  const signal = { kind: 'voltage', pin: 'PD5', waveform: sine(0, 2 * MILLISECOND, 1, 1) };

  it('gives frequency and duty after a whole period, and nothing once the signal stops', () => {
    const { send, board, advanceTime } = boardRig();
    const meter = board.meter('PD5');
    meter.start();
    send(signal);
    advanceTime(2 * MILLISECOND);
    assert.equal(meter.reading, undefined);
    advanceTime(MILLISECOND);
    assert.deepEqual([meter.reading.hertz.toFixed(2), meter.reading.duty.toFixed(4)], ['500.00', '0.3333']);
    send({ kind: 'pin', pin: 'PD5', drive: 'low' });
    advanceTime(4 * MILLISECOND);
    assert.equal(meter.reading, undefined);
  });

  it('asks for edges only while it is on, which a restore undoes', () => {
    const { machine, board } = boardRig();
    const { pin } = board.meter('PG1');
    const snapshot = machine.save();
    board.meter('PG1').start();
    assert.equal(pin.watched, true);
    machine.restore(snapshot);
    assert.equal(pin.watched, false);
  });
});
