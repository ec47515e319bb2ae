import assert from 'node:assert/strict';
import { InputError } from '../../src/engine/input-error';
import { testFirmware } from '../support/machine';
import { BIT, collect, edgesOf, FRAME, text, uartRig } from '../support/serial-rigs';

const LONG = 'the quick brown fox jumps over the lazy dog';

/** Runs firmware with input waiting, and gives all that it printed, as `run` would. */
function converse(name, input, { baud, ...options } = {}) {
  const firmware = testFirmware(name, options);
  const [port] = firmware.machine.board.serialPorts;
  const output = collect(port.onByte);
  port.setBaud(baud);
  port.send(Buffer.from(input));
  return { ...firmware.run(), warnings: firmware.warnings, printed: text([...output, ...port.unsent()]) };
}

describe('serial port', () => {
  it('sends back to back at the rate and format of the UART', () => {
    const rig = uartRig({ lcrh: 0x5e });
    const edges = edgesOf(rig, 'PA0');
    rig.port.send(Uint8Array.of(0, 0));
    rig.advance(3 * FRAME);
    assert.deepEqual(
      edges.map(([cycle]) => cycle / BIT),
      [0, 9, 11, 20],
    );
    assert.deepEqual(rig.drain(), [0, 0]);
  });

  it('waits for the receiver, and then for room in the FIFO', () => {
    const { port, advance, set, drain, warnings } = uartRig({ ctl: 0 });
    port.send(Buffer.from(LONG));
    advance(30 * FRAME);
    assert.equal(port.queued, LONG.length);
    set('CTL', 0x301);
    const parts = [0, 1, 2].map(() => (advance(30 * FRAME), text(drain())));
    assert.deepEqual([parts, port.queued, warnings], [LONG.match(/.{1,16}/g), 0, []]);
  });

  const UPSETS = {
    'disabled and enabled': ({ set }) => [0x300, 0x301].forEach((value) => set('CTL', value)),
    'given another rate': ({ set }) => (set('IBRD', 7), set('LCRH', 0x70)),
    'left without its FIFO': ({ set }) => set('LCRH', 0x60),
    'gated for a while': ({ chip, advance }) =>
      [false, true].forEach((on) => (chip.blocksOf('uart')[0].setClocked(on), advance(FRAME))),
    'parted from its pin for a while': ({ write, advance }) =>
      [2, 3].forEach((pins) => (write('GPIOA.GPIOAFSEL', pins), advance(FRAME))),
    'cut off by a hand on its pin': ({ chip, advance }) =>
      [1, 2].forEach((drive) => (chip.pins.get('PA0').force(drive), advance(FRAME))),
    'clocked faster': ({ machine }) => machine.clock.setFrequency(50e6),
  };
  for (const [upset, act] of Object.entries(UPSETS)) {
    it(`neither drops nor repeats a byte when the UART is ${upset}`, () => {
      for (const bits of [10, 13.5, 19.25, 19.75]) {
        const rig = uartRig();
        rig.port.send(Buffer.from('abcd'));
        rig.advance(bits * BIT);
        act(rig);
        const received = Array.from({ length: 5 }, () => (rig.advance(2 * FRAME), rig.drain())).flat();
        assert.deepEqual([received, rig.warnings], [[...Buffer.from('abcd')], []]);
      }
    });
  }

  it('hands over a byte at the end of its frame, and knows what is still on its way', () => {
    const { put, advance, port, output } = uartRig();
    put('abc');
    advance(BIT / 16 + FRAME - 1);
    assert.deepEqual([text(output), text(port.unsent())], ['', 'abc']);
    advance(1);
    assert.deepEqual([text(output), text(port.unsent()), port.unsent().length > 0], ['a', 'bc', true]);
    advance(2 * FRAME);
    assert.deepEqual([text(output), port.unsent().length > 0], ['abc', false]);
  });

  it('sends a break in its turn, and reports one', () => {
    const { machine, port, advance, drain, set } = uartRig();
    const errors = collect(port.onLineError);
    port.send(Buffer.from('a'));
    machine.board.apply({ kind: 'break', uart: 0 });
    port.send(Buffer.from('b'));
    set('LCRH', 0x71);
    advance(5 * FRAME);
    assert.deepEqual([drain(), errors], [[0x61, 0x500, 0x62], ['break']]);
  });

  it('speaks IrDA to a UART that does', () => {
    const { port, advance, drain } = uartRig({ ctl: 0x303 });
    port.send(Buffer.from('ir'));
    advance(3 * FRAME);
    assert.equal(text(drain()), 'ir');
  });

  it('leaves pins alone that firmware uses as GPIO', () => {
    const { port, write, advance, chip, warnings, output } = uartRig({ pins: [], board: 'ek-lm3s8962' });
    write(0x400fe108, 1);
    write('GPIOA.GPIODEN', 3);
    write('GPIOA.GPIODIR', 3);
    write('UART0.UARTCTL', 0);
    port.send(Buffer.from('x'));
    for (const level of [1, 0, 1, 0]) {
      write('GPIOA.GPIODATA', 3 * level);
      advance(FRAME);
      assert.equal(chip.pins.get('PA0').level, level);
    }
    assert.deepEqual([warnings, output, port.queued], [[], [], 1]);
  });

  it('warns when input has long waited for the pin to be routed', () => {
    const { port, advanceTime, warnings } = uartRig({ pins: ['PA1'] });
    port.send(Buffer.from('x'));
    advanceTime(50e6);
    assert.deepEqual(warnings, []);
    advanceTime(60e6);
    assert.match(warnings.join(), /Input is waiting for UART0, but PA0 is not routed/);
  });

  it('keeps a megabyte out of its snapshots', () => {
    const { port, machine, advance } = uartRig();
    const empty = machine.save();
    for (let chunk = 0; chunk < 1024; chunk++) port.send(new Uint8Array(1024));
    advance(3 * FRAME);
    assert.equal(port.queued, 2 ** 20 - 3);
    assert.ok(machine.save(empty).ownBytes < 50e3);
  });

  describe('at a fixed rate', () => {
    it('talks both ways when the rates agree, and overruns a FIFO that is not read', () => {
      const { port, put, advance, drain, output, get } = uartRig();
      port.setBaud(75000);
      port.send(Buffer.from(LONG));
      put('out');
      advance(9.8 * BIT);
      assert.deepEqual([text(output), text(port.unsent())], ['o', 'ut']);
      advance(50 * FRAME);
      assert.deepEqual([text(output), text(drain()), get('RSR'), port.queued], ['out', LONG.slice(0, 16), 8, 0]);
    });

    for (const [name, options] of Object.entries({ '7E2': { lcrh: 0x5e }, IrDA: { ctl: 0x303 } })) {
      it(`still takes ${name} from the UART`, () => {
        const { port, put, advance, drain, output } = uartRig(options);
        port.setBaud(76000);
        port.send(Buffer.from('in'));
        put('out');
        advance(5 * FRAME);
        assert.deepEqual([text(output), drain()], ['out', [0x69, 0x6e]]);
      });
    }

    it('gives the UART a framing error when it is too slow', () => {
      const { port, advance, drain } = uartRig();
      port.setBaud(37500);
      port.send(Uint8Array.of(0xf1));
      advance(3 * FRAME);
      assert.deepEqual(drain(), [0x106]);
    });

    it('gets a framing error when it is too fast', () => {
      const { port, advance, put, output } = uartRig();
      const errors = collect(port.onLineError);
      port.setBaud(150000);
      put('\xf1');
      advance(2 * FRAME);
      assert.deepEqual([output, errors], [[0x06], ['framing']]);
    });

    it('refuses a rate that is none', () => {
      for (const baud of [0, -1, NaN, Infinity]) assert.throws(() => uartRig().port.setBaud(baud), InputError);
    });
  });

  describe('with firmware', () => {
    it('loses nothing in an interrupt-driven echo that exits at once', () => {
      const { printed, warnings } = converse('uart-echo', `${LONG}.`);
      assert.deepEqual([printed, warnings], [`${LONG.toUpperCase()}.`, []]);
    });

    it('serves firmware for QEMU when lenient', () => {
      const { printed } = converse('uart-qemu', `${LONG}.`, { lenient: true });
      assert.equal(printed, `${'abcdefghijklmnopqrstuvwxyz'.repeat(39).slice(0, 1000)}${LONG}.`);
    });

    for (const baud of [undefined, 9600, 57600]) {
      it(`lets a loader time the pin at ${baud ?? 'the default'} baud, and keeps the rest for its UART`, () => {
        const { printed, reported, warnings } = converse('uart-autobaud', 'UUa', { baud });
        assert.deepEqual([printed, warnings], ['b', []]);
        assert.ok(Math.abs(reported.divisor - (4 * 12e6) / (baud ?? 115200)) < 2, `divisor ${reported.divisor}`);
      });
    }
  });
});
