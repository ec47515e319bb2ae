import assert from 'node:assert/strict';
import { ACK, assertRepeats, edgesOf, i2cRig, RUN, SCL, seededRandom, START, STOP } from '../../support/serial-rigs';

const [BUSY, ERROR, ADRACK, DATACK, ARBLST, IDLE, BUSBSY] = [1, 2, 4, 8, 0x10, 0x20, 0x40];
const [RREQ, TREQ, FBR] = [1, 2, 4];
const SINGLE = START | RUN | STOP;
const devices = [
  { kind: 'eeprom', address: 0x50 },
  { kind: 'lm75', address: 0x48 },
];

/** Writes down the bus as a logic analyser would: S, P, and SDA at each rising clock. */
function traceOf({ chip }) {
  const [scl, sda] = ['PB2', 'PB3'].map((name) => chip.pins.get(name));
  let trace = '';
  scl.watch({ changed: (level) => (trace += level ? sda.level : '') });
  sda.watch({ changed: (level) => (trace = scl.level ? trace.replace(/[01]$/, '') + 'SP'[level] : trace) });
  return () => trace;
}

function slaveRig(options) {
  const rig = i2cRig(options);
  rig.set('SOAR', 0x3c);
  rig.set('SCSR', 1);
  return rig;
}

describe('I2C master', () => {
  it('puts a write, a repeated START and a read on the wires', () => {
    const rig = i2cRig({ devices });
    const trace = traceOf(rig);
    assert.equal(rig.send(0x48, [3], 0), BUSBSY);
    assert.deepEqual(rig.receive(0x48, 2), [0x50, 0]);
    assert.equal(trace(), 'S 10010000 0 00000011 0 S 10010001 0 01010000 0 00000000 1 P'.replaceAll(' ', ''));
    assert.deepEqual([rig.get('MCS'), rig.warnings], [IDLE, []]);
  });

  for (const tpr of [1, 9]) {
    it(`keeps SCL low for ${12 * (tpr + 1)} cycles and high for ${8 * (tpr + 1)} with TPR ${tpr}`, () => {
      const rig = i2cRig({ devices });
      rig.set('MTPR', tpr);
      const edges = edgesOf(rig, 'PB2');
      rig.send(0x48, [0]);
      const lengths = edges.slice(1).map(([cycle], index) => cycle - edges[index][0]);
      assert.deepEqual(
        lengths,
        Array.from({ length: 37 }, (_, index) => (index % 2 ? 8 : 12) * (tpr + 1)),
      );
    });
  }

  it('interrupts when a command ends, until I2CMICR is written', () => {
    const { set, get, begin, advance, isAsserted, warnings } = i2cRig({ devices });
    set('MIMR', 1);
    begin(SINGLE, 0x90);
    advance(20 * SCL - 1);
    assert.deepEqual([get('MCS'), isAsserted(8)], [BUSY | BUSBSY, false]);
    advance(1);
    assert.deepEqual([get('MCS'), get('MMIS'), isAsserted(8)], [IDLE, 1, true]);
    set('MICR', 1);
    set('MMIS', 1);
    assert.deepEqual([get('MRIS'), isAsserted(8), warnings], [0, false, []]);
  });

  it('sends no data to an address that nobody answers, and stops only when told', () => {
    const rig = i2cRig({ devices });
    const trace = traceOf(rig);
    assert.equal(rig.command(START | RUN, 0x22), ERROR | ADRACK | BUSBSY);
    rig.command(STOP);
    assert.equal(rig.command(SINGLE, 0x22), ERROR | ADRACK | IDLE);
    assert.equal(trace(), 'S001000101P'.repeat(2));
    assert.equal(rig.command(SINGLE, 0x90), IDLE);
  });

  it('reports data that is not acknowledged', () => {
    const { command, set } = slaveRig({ mcr: 0x31 });
    command(START | RUN, 0x78);
    set('SCSR', 0);
    assert.equal(command(RUN | STOP), ERROR | DATACK | IDLE);
  });

  it('waits while someone stretches the clock', () => {
    const { begin, advance, chip, get, finished } = i2cRig({ devices });
    begin(SINGLE, 0x90);
    advance(3 * SCL + 1);
    chip.pins.get('PB2').force(0);
    advance(100 * SCL);
    assert.equal(get('MCS'), BUSY | BUSBSY);
    chip.pins.get('PB2').force(2);
    assert.equal(finished(), IDLE);
  });

  it('does nothing on a command without START while idle', () => {
    const { set, get } = i2cRig({ devices });
    for (const bits of [RUN, STOP, RUN | STOP, START]) {
      set('MCS', bits);
      assert.deepEqual([get('MCS'), get('MRIS')], [IDLE, 0]);
    }
  });

  it('waits for a bus that another master has', () => {
    const { bus, advance, get, send, results } = i2cRig({ devices });
    bus.transfer({ address: 0x48, read: 2 });
    advance(2 * SCL);
    assert.equal(get('MCS'), IDLE | BUSBSY);
    assert.equal(send(0x50, [0]), IDLE);
    assert.deepEqual(results, [{ address: 0x48, outcome: 'done', read: [25, 0], arbitrationsLost: 0 }]);
  });

  for (const hertz of [40e3, 100e3, 400e3]) {
    it(`loses arbitration to a lower address at ${hertz} Hz, without harm to the winner`, () => {
      const { bus, send, until, get, results } = i2cRig({ devices });
      bus.transfer({ address: 0x48, write: [2], read: 1, contend: true, hertz });
      assert.equal(send(0x50, [0]), ERROR | ARBLST | IDLE | BUSBSY);
      assert.equal(get('MRIS'), 1);
      until(() => !bus.busy);
      assert.deepEqual(results, [{ address: 0x48, outcome: 'done', read: [75], arbitrationsLost: 0 }]);
    });
  }

  it('wins arbitration in the data, and the other master tries again', () => {
    const { bus, send, until, results } = i2cRig({ devices });
    bus.transfer({ address: 0x48, write: [3], read: 1, contend: true });
    assert.equal(send(0x48, [2]), IDLE);
    until(() => !bus.busy);
    assert.deepEqual(results, [{ address: 0x48, outcome: 'done', read: [80], arbitrationsLost: 1 }]);
  });

  const MISTAKES = [
    ['a disabled master', { devices, mcr: 0 }, SINGLE, /MFE/],
    ['an unrouted pin', { devices, pins: ['PB2'] }, SINGLE, /PB3 is not routed to I2C0SDA/],
    ['a pin that is not open drain', { devices, odr: 4 }, SINGLE, /PB3 .* not open drain/],
    ['missing pull-ups', {}, SINGLE, /Nothing pulls I2C0SCL up/],
    ['ACK with STOP', { devices }, SINGLE | ACK, /illegal/],
  ];
  for (const [mistake, options, bits, message] of MISTAKES) {
    it(`warns of ${mistake}`, () => {
      const { begin, warnings } = i2cRig(options);
      begin(bits, 0x91);
      assert.match(warnings[0], message);
    });
  }

  it('works disabled and unrouted when lenient', () => {
    const { receive } = i2cRig({ devices, mcr: 0, pins: [], odr: 0, lenient: true });
    assert.deepEqual(receive(0x48, 2), [25, 0]);
  });

  it('lets go of the bus at a reset', () => {
    const { command, chip, get } = i2cRig({ devices });
    command(START | RUN, 0x90);
    chip.blocksOf('i2c')[0].reset();
    assert.deepEqual([get('MCS'), get('MRIS'), chip.pins.get('PB2').level], [0, 0, 1]);
  });
});

describe('I2C slave', () => {
  it('receives from another master, stretching the clock until each byte is read', () => {
    const { bus, set, get, advance, until, isAsserted, results, chip } = slaveRig({ mcr: 0x20 });
    set('SIMR', 1);
    bus.transfer({ address: 0x3c, write: [0x12, 0x34] });
    for (const [status, byte] of [
      [RREQ | FBR, 0x12],
      [RREQ, 0x34],
    ]) {
      advance(100 * SCL);
      assert.deepEqual([get('SCSR'), isAsserted(8), chip.pins.get('PB2').level], [status, true, 0]);
      set('SICR', 1);
      assert.deepEqual([get('SDR'), get('SCSR'), isAsserted(8)], [byte, 0, false]);
    }
    until(() => !bus.busy);
    assert.equal(results[0].outcome, 'done');
  });

  it('asks firmware for each byte that another master reads, and for no more', () => {
    const { bus, set, get, advance, results } = slaveRig({ mcr: 0x20 });
    bus.transfer({ address: 0x3c, read: 2 });
    for (const byte of [0x5a, 0xa5]) {
      advance(100 * SCL);
      assert.deepEqual([get('SCSR'), get('SRIS')], [TREQ, 1]);
      set('SDR', byte);
    }
    advance(100 * SCL);
    assert.deepEqual([results[0].read, get('SCSR')], [[0x5a, 0xa5], 0]);
  });

  it('answers only to its own address, and only while active', () => {
    const { bus, set, until, results } = slaveRig({ mcr: 0x20 });
    for (const [address, active] of [
      [0x3d, 1],
      [0x3c, 0],
      [0x3c, 1],
    ]) {
      set('SCSR', active);
      bus.transfer({ address });
      until(() => !bus.busy);
    }
    assert.deepEqual(
      results.map(({ outcome }) => outcome),
      ['address-nak', 'address-nak', 'done'],
    );
  });

  it('is addressed by the master to which its own has just lost', () => {
    const { bus, send, until, get } = slaveRig({ mcr: 0x30 });
    bus.transfer({ address: 0x3c, write: [0x77], contend: true });
    assert.ok(send(0x3d, [0]) & ARBLST);
    until(() => get('SCSR'));
    assert.equal(get('SDR'), 0x77);
  });

  it('talks with its own master in loopback, apart from the pins', () => {
    const rig = slaveRig({ mcr: 0x31, devices });
    const { begin, until, get, set, finished } = rig;
    const edges = edgesOf(rig, 'PB2');
    begin(SINGLE, 0x78, 0xc3);
    until(() => get('SCSR'));
    assert.deepEqual([get('SDR'), finished()], [0xc3, IDLE]);
    begin(SINGLE, 0x79);
    until(() => get('SCSR'));
    set('SDR', 0x3e);
    assert.deepEqual([finished(), get('MDR'), edges, rig.warnings], [IDLE, 0x3e, [], []]);
  });
});

describe('I2C block', () => {
  it('goes the same way again from a snapshot in mid-byte', () => {
    const { begin, advance, machine, bus, command, finished } = i2cRig({ devices: [devices[0]] });
    command(START | RUN, 0xa0, 5);
    begin(RUN | STOP, 0, 0x99);
    advance(3.5 * SCL);
    assertRepeats(machine, () => {
      bus.attach(devices[1]);
      bus.transfer({ address: 0x48, read: 2 });
      finished();
      advance(15 * SCL);
      return bus.devices[0].memory[5];
    });
  });

  it('still works after random use of its registers', () => {
    const { set, get, advance, chip, bus, begin, finished } = slaveRig({ devices });
    const random = seededRandom(11);
    const names = ['MSA', 'MCS', 'MCS', 'MDR', 'MTPR', 'MIMR', 'MICR', 'MCR', 'SOAR', 'SCSR', 'SDR', 'SIMR', 'SICR'];
    const likely = { MSA: [0xa0, 0xa1, 0x91, 0x78, 0x79], MTPR: [0, 1], MCR: [0x30, 0x30, 0x31], SOAR: [0x3c] };
    for (let turn = 0; turn < 5000; turn++) {
      const name = names[random(names.length)];
      set(name, likely[name]?.[random(likely[name].length + 1)] ?? random(2 ** 32));
      get(names[random(names.length)]);
      if (!bus.busy) bus.transfer({ address: 0x3c, write: [1], read: random(3), hertz: 400e3, contend: !random(2) });
      advance(random(2) * random(400));
    }
    chip.blocksOf('i2c')[0].reset();
    set('MCR', 0x11);
    begin(SINGLE, 0x22);
    assert.equal(finished(), ERROR | ADRACK | IDLE);
  });
});
