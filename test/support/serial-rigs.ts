import assert from 'node:assert/strict';
import { idleChip } from './machine';

export const text = (bytes) => Buffer.from(bytes).toString('latin1');

/** Collects what a `Listeners` emits. */
export function collect(listeners) {
  const values = [];
  listeners.add((value) => values.push(value));
  return values;
}

/** Collects the edges of a pin as [cycles from now, level]. */
export function edgesOf({ chip, machine }, pin) {
  const start = machine.clock.cycle;
  const edges = [];
  chip.pins.get(pin).watch({ changed: (level) => edges.push([machine.clock.cycle - start, level]) });
  return edges;
}

/** Runs `act` twice from the present state, with a restore between, and compares where the two end. */
export function assertRepeats(machine, act) {
  const before = machine.save();
  const first = act();
  const after = machine.save();
  assert.notDeepEqual(after.parts, before.parts);
  machine.restore(before);
  assert.deepEqual(machine.save().parts, before.parts);
  assert.deepEqual(act(), first);
  assert.deepEqual(machine.save().parts, after.parts);
}

/** Gives seeded whole numbers below a limit. */
export function seededRandom(seed) {
  return (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
}

const registersOf = (rig, prefix) => ({
  get: (name) => rig.read(prefix + name),
  set: (name, value) => rig.write(prefix + name, value),
});

/** With the usual divisor of 10, a bit takes this many cycles: 75000 baud. */
export const BIT = 160;
export const FRAME = 10 * BIT;

/** UART0 and its serial port. It is enabled as 8N1 with FIFOs unless told otherwise. */
export function uartRig({ ibrd = 10, fbrd = 0, lcrh = 0x70, ctl = 0x301, pins = ['PA0', 'PA1'], ...options } = {}) {
  const rig = idleChip(options);
  const { get, set } = registersOf(rig, 'UART0.UART');
  const [port] = rig.machine.board.serialPorts;
  rig.enable('UART0');
  rig.route(...pins);
  for (const [name, value] of Object.entries({ IBRD: ibrd, FBRD: fbrd, LCRH: lcrh, CTL: ctl })) set(name, value);
  rig.advance(FRAME);
  const setRx = (level) => rig.chip.pins.get('PA0').force(level);
  return {
    ...rig,
    get,
    set,
    port,
    output: collect(port.onByte),
    interrupts: () => get('RIS') & 0x7f0,
    put: (string) => [...Buffer.from(string, 'latin1')].forEach((byte) => set('DR', byte)),
    drain() {
      const characters = [];
      while (!(get('FR') & 0x10)) characters.push(get('DR'));
      return characters;
    },
    /** Puts levels such as '0 10000010 1' on the Rx pin, and leaves it high. */
    play(levels, cyclesEach = BIT) {
      for (const level of levels.replaceAll(' ', '')) {
        setRx(Number(level));
        rig.advance(cyclesEach);
      }
      setRx(1);
    },
  };
}

export const [RUN, START, STOP, ACK] = [1, 2, 4, 8];
/** With TPR 5, SCL takes this many cycles: 100 kHz. */
export const SCL = 120;

/** The board's I2C bus, by the stimuli that reach it. */
export const i2cBusOf = ({ board }) => ({
  onTransfer: board.i2c.onTransfer,
  attach: ({ kind, ...options }) => board.apply({ kind: 'attach', device: kind, ...options }),
  setTemperature: (address, celsius) => board.apply({ kind: 'lm75', address, celsius }),
  transfer: (transfer) => board.apply({ kind: 'i2c', transfer }),
  get busy() {
    return board.i2c.master.busy;
  },
  get devices() {
    return board.devices.ofType('eeprom');
  },
});

/** The I2C master on open-drain pins, with the board's bus. */
export function i2cRig({ devices = [], mcr = 0x10, odr = 0x0c, pins = ['PB2', 'PB3'], ...options } = {}) {
  const rig = idleChip(options);
  const { get, set } = registersOf(rig, 'I2C0.I2C');
  const bus = i2cBusOf(rig.machine);
  for (const device of devices) bus.attach(device);
  rig.enable('I2C0', 'GPIOB');
  rig.route(...pins);
  rig.setBits('GPIOB.GPIOODR', odr);
  set('MCR', mcr);
  set('MTPR', 5);
  const until = (condition) => {
    for (let waited = 0; !condition(); waited++) {
      assert.ok(waited < 5000, `still waiting for ${condition}`);
      rig.advance(SCL / 10);
    }
  };
  const begin = (bits, address, data = 0) => {
    if (bits & START) set('MSA', address);
    set('MDR', data);
    set('MCS', bits);
  };
  const finished = () => (until(() => !(get('MCS') & 1)), get('MCS'));
  const command = (bits, address, data) => (begin(bits, address, data), finished());
  const framing = (index, count, last) => RUN | (index === 0 ? START : 0) | (index === count - 1 ? last : 0);
  return {
    ...rig,
    ...{ get, set, bus, until, begin, finished, command },
    results: collect(bus.onTransfer),
    /** Gives the status after the last byte. */
    send: (address, bytes, last = STOP) =>
      bytes.map((byte, i) => command(framing(i, bytes.length, last), address << 1, byte)).at(-1),
    receive: (address, count) =>
      Array.from({ length: count }, (_, i) => {
        command(framing(i, count, STOP) | (i < count - 1 ? ACK : 0), (address << 1) | 1);
        return get('MDR');
      }),
  };
}
