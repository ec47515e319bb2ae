import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Drive } from '../../../src/chip/pins/drive';
import { fuzz } from '../../support/fuzz';
import { INTERRUPTS, idleChip, testFirmware } from '../../support/machine';
import { BUSY, CLK, control0, DC, devicesRig, FSS, patternedCard, RX, ssiRig, TX } from '../../support/spi-rig';

const SLAVE = 0x06;
const LOOPBACK = 0x03;
const FORMATS = ['spi', 'ti', 'microwire'];
const [OVERRUN, TIMEOUT, RECEIVE, TRANSMIT] = [1, 2, 4, 8];

/** The lines as a timing diagram, with a character for each half of a bit. */
function diagram(rig, halves) {
  const lines = { clk: '', fss: '', tx: '' };
  for (let half = 0; half < halves; half++, rig.advance(2)) {
    for (const [line, name] of Object.entries({ clk: 'PA2', fss: 'PA3', tx: 'PA5' })) {
      const pin = rig.board.pin(name);
      lines[line] += pin.floating ? 'z' : '_#'[pin.level];
    }
  }
  return lines;
}

describe('SSI as a master', () => {
  // prettier-ignore
  const DIAGRAMS = [
    ['raises Fss between words in SPI mode 0', { mode: 0 },
      '__#_#_#_#____#_#_#_#___',
      '__________#__________##',
      '_##__##_______####_____'],
    ['keeps Fss low between words in SPI mode 1', { mode: 1 },
      '_#_#_#_#_#_#_#_#____',
      '__________________##',
      '_##__##____####_____'],
    ['idles the clock high in SPI mode 2', { mode: 2 },
      '##_#_#_#_####_#_#_#_###',
      '__________#__________##',
      '_##__##_______####_____'],
    ['launches on falling edges in SPI mode 3', { mode: 3 },
      '#_#_#_#_#_#_#_#_####',
      '__________________##',
      '_##__##____####_____'],
    ['pulses Fss for the clock before each word in the TI format', { format: 1 },
      '#_#_#_#_#_#_#_#_#___',
      '##______##__________',
      'zz##__##____####__zz'],
  ];
  for (const [title, shape, clk, fss, tx] of DIAGRAMS) {
    it(title, () => {
      const rig = ssiRig({ ...shape, bits: 4 });
      rig.send(0b1010, 0b0110);
      assert.deepEqual(diagram(rig, clk.length), { clk, fss, tx });
    });
  }

  it('sends a control byte, waits a clock and reads the reply in the MICROWIRE format', () => {
    const rig = ssiRig({ format: 2, bits: 4 });
    rig.send(0b10000011);
    const { clk, tx } = diagram(rig, 19);
    assert.deepEqual([clk, tx], [`__${'#_'.repeat(8)}#`, '_##__________####__']);
    for (const drive of ['high', 'low', 'high', 'high']) {
      rig.board.apply({ kind: 'pin', pin: 'PA4', drive });
      rig.advance(4);
    }
    assert.deepEqual(rig.drain(), [0b1011]);
  });

  it('takes CPSDVSR × (1 + SCR) cycles a bit, and is busy until Fss rises a bit after the last capture', () => {
    const rig = ssiRig({ mode: 3, scr: 9 });
    rig.send(0x55);
    rig.advance(8 * 40 - 1);
    assert.equal(rig.read('SSI0.SSISR'), BUSY | 0x03);
    rig.advance(1);
    assert.equal(rig.read('SSI0.SSISR'), BUSY | 0x07);
    rig.advance(39);
    assert.ok(rig.read('SSI0.SSISR') & BUSY);
    rig.advance(1);
    assert.equal(rig.read('SSI0.SSISR'), 0x07);
  });

  it('loops back words of 4 to 16 bits, inside or through a wire', () => {
    for (const bits of [4, 7, 9, 14, 16]) {
      const shape = { bits, mode: bits & 3, format: (bits >> 2) & 1 };
      const wired = ssiRig(shape);
      wired.board.apply({ kind: 'wire', from: 'PA5', to: 'PA4' });
      for (const rig of [wired, ssiRig({ ...shape, control1: LOOPBACK })]) {
        rig.send(0xa5c3, 0x5a3d);
        rig.advance(200);
        assert.deepEqual(rig.drain(), [0xa5c3 % 2 ** bits, 0x5a3d % 2 ** bits]);
      }
    }
  });

  it('interrupts at half-full FIFOs, and goes on sending through an overrun', () => {
    const rig = ssiRig({ mode: 3, control1: 0x01 });
    rig.send(1, 2, 3, 4);
    assert.equal(rig.read('SSI0.SSIRIS'), TRANSMIT);
    rig.send(5, 6, 7, 8);
    assert.deepEqual([rig.read('SSI0.SSIRIS'), rig.read('SSI0.SSISR')], [0, BUSY]);
    rig.write('SSI0.SSIIM', RECEIVE);
    rig.write('SSI0.SSICR1', LOOPBACK);
    rig.send(9);
    rig.advance(4 * 32 - 1);
    assert.equal(rig.isAsserted(INTERRUPTS.SSI0), false);
    rig.advance(1);
    assert.equal(rig.isAsserted(INTERRUPTS.SSI0), true);
    rig.advance(5 * 32 + 4);
    assert.deepEqual([rig.read('SSI0.SSIRIS'), rig.read('SSI0.SSISR')], [OVERRUN | RECEIVE | TRANSMIT, 0x0f]);
    assert.deepEqual(rig.drain(), [1, 2, 3, 4, 5, 6, 7, 8]);
    rig.write('SSI0.SSIICR', OVERRUN);
    assert.equal(rig.read('SSI0.SSIRIS'), TRANSMIT);
    assert.deepEqual(rig.warnings, []);
  });

  it('times out 32 bits after the last word, until the FIFO is read', () => {
    const rig = ssiRig({ control1: LOOPBACK });
    rig.write('SSI0.SSIIM', TIMEOUT);
    rig.send(1);
    rig.advance((8 + 32) * 4 - 1);
    assert.equal(rig.isPending(INTERRUPTS.SSI0), false);
    rig.advance(1);
    assert.deepEqual([rig.isPending(INTERRUPTS.SSI0), rig.read('SSI0.SSIMIS')], [true, TIMEOUT]);
    rig.drain();
    assert.equal(rig.isAsserted(INTERRUPTS.SSI0), false);
  });

  it('freezes in mid-frame without its clock, and forgets the frame in a reset', () => {
    const rig = ssiRig({ control1: LOOPBACK });
    rig.send(0x96, 0x69);
    rig.advance(10);
    rig.write('SYSCTL.RCGC1', 0);
    rig.advance(1000);
    rig.enable('SSI0');
    rig.advance(21);
    assert.deepEqual(rig.drain(), []);
    rig.advance(1);
    assert.deepEqual(rig.drain(), [0x96]);
    rig.advance(20);
    for (const held of [0x10, 0]) rig.write('SYSCTL.SRCR1', held);
    rig.advance(1000);
    assert.deepEqual([rig.read('SSI0.SSISR'), rig.board.pin('PA3').level], [0x03, 1]);
  });

  it('says why nothing comes out', () => {
    const rig = idleChip();
    rig.enable('SSI0');
    for (let word = 0; word < 9; word++) rig.write('SSI0.SSIDR', word);
    for (let poll = 0; poll < 1000; poll++) rig.read('SSI0.SSISR');
    rig.write('SSI0.SSICR1', 2);
    const expected = [/FIFO is full/, /disabled/, /SSICPSR is 0/, /reserved value/, /PA2 is not routed to SSI0Clk/];
    assert.equal(rig.warnings.length, expected.length);
    expected.forEach((pattern, index) => assert.match(rig.warnings[index], pattern));
  });

  it('works disabled and unrouted on a lenient chip', () => {
    const rig = idleChip({ lenient: true });
    rig.machine.board.apply({ kind: 'wire', from: 'PA5', to: 'PA4' });
    rig.write('SSI0.SSICR0', control0({}));
    rig.write('SSI0.SSIDR', 0xc5);
    rig.advance(20);
    assert.equal(rig.read('SSI0.SSIDR'), 0xc5);
  });

  it('sums itself up', () => {
    assert.equal(
      ssiRig({ mode: 3 }).chip.blocksOf('ssi')[0].summary(),
      'SPI mode 3 master at 3 MHz, 8 bits, TX 0/8, RX 0/8',
    );
  });

  it('moves a block by interrupts in compiled firmware', () => {
    const firmware = testFirmware('ssi');
    firmware.machine.board.apply({ kind: 'wire', from: 'PA5', to: 'PA4' });
    assert.deepEqual(firmware.run().reported, { received: 50, wrong: 0, timeouts: 1 });
    assert.deepEqual(firmware.warnings, []);
  });
});

describe('SSI as a slave', () => {
  function converse(rig, transfer) {
    const replies = [];
    const stop = rig.board.spiHost.onWord.add((word) => replies.push(word));
    rig.board.send({ kind: 'spi', transfer: { hertz: 1e6, ...transfer } });
    rig.advanceTime(200e3);
    stop();
    return replies;
  }

  for (const shape of [{ mode: 0 }, { mode: 1 }, { mode: 2 }, { mode: 3 }, { format: 1 }, { format: 2 }]) {
    it(`trades words with an outside master in ${JSON.stringify(shape)}`, () => {
      const rig = ssiRig({ ...shape, bits: 12, control1: SLAVE });
      rig.send(0xabc, 0x123, 0x801);
      const transfer = { words: [0x81, 0x5a, 0xf0], bits: 12, mode: shape.mode, format: FORMATS[shape.format] };
      assert.deepEqual(converse(rig, transfer), [0xabc, 0x123, 0x801]);
      assert.deepEqual(rig.drain(), transfer.words);
      assert.equal(rig.read('SSI0.SSISR'), 0x03);
      assert.deepEqual(rig.warnings, []);
    });
  }

  it('sends zeros, and later the eighth most recent word, when it has nothing to say', () => {
    const rig = ssiRig({ mode: 3, control1: SLAVE });
    assert.deepEqual(converse(rig, { words: [0], mode: 3 }), [0]);
    rig.send(1, 2, 3, 4, 5, 6, 7, 8);
    assert.deepEqual(converse(rig, { words: Array(9).fill(0), mode: 3 }), [1, 2, 3, 4, 5, 6, 7, 8, 1]);
  });

  it('listens without driving under SOD', () => {
    const rig = ssiRig({ mode: 3, control1: SLAVE | 8 });
    rig.write('GPIOA.GPIOPUR', TX);
    rig.send(0x12);
    assert.deepEqual(converse(rig, { words: [0x34], mode: 3 }), [0xff]);
    assert.deepEqual(rig.drain(), [0x34]);
  });

  it('takes only one word for each selection while SPH is clear', () => {
    const rig = ssiRig({ mode: 0, control1: SLAVE });
    converse(rig, { words: [0x1234], bits: 16 });
    assert.deepEqual(rig.drain(), [0x12]);
  });
});

describe('SSI, watched or not', () => {
  const byte = fc.integer({ min: 0, max: 255 });
  const kind = (name, ...values) => fc.tuple(fc.constant(name), ...values);
  const pick = (...values) => fc.constantFrom(...values);
  const action = fc.oneof(
    { weight: 8, arbitrary: kind('send', byte) },
    { weight: 10, arbitrary: kind('wait', fc.integer({ min: 1, max: 45 })) },
    { weight: 3, arbitrary: kind('wait', fc.integer({ min: 1, max: 3 })) },
    { weight: 3, arbitrary: kind('read') },
    { weight: 2, arbitrary: kind('toggle', pick(FSS, DC, DC)) },
    kind('card', fc.boolean()),
    kind('shape', fc.record({ mode: pick(0, 3, 0, 3, 1, 2), bits: pick(8, 8, 8, 5, 16), format: pick(0, 0, 0, 1, 2) })),
    kind('flip', pick('GPIOAFSEL', 'GPIOODR', 'GPIODEN', 'GPIOPUR', 'GPIOICR', 'GPIOIBE'), pick(CLK, FSS, RX, TX)),
    kind('control', pick(0, 2, 2, 3, 6)),
    kind(
      'force',
      pick('PA2', 'PA3', 'PA4', 'PA5', 'PG0'),
      pick('low', 'high', 'float', 'float'),
      fc.oneof(pick(0, 0, 1e-6, 1e9 / 12e6), fc.integer({ min: 1, max: 300 })),
    ),
  );

  const opening = fc.tuple(
    kind('card', fc.boolean()),
    kind('flip', fc.constant('GPIOAFSEL'), pick(0, FSS)),
    kind('shape', fc.record({ mode: pick(0, 2, 3) })),
  );

  /** The card is in the middle of a long read, and the display is selected: both care about every bit. */
  function busyRig() {
    const rig = devicesRig();
    rig.board.apply({ kind: 'card', card: rig.board.devices.ofType('sd-card')[0].add(patternedCard(64)) });
    rig.selectCard(true);
    for (const index of [0, 1, 1, 18])
      for (const part of [0x40 | index, 0, 0, 0, 0, 0x95, 255, 255]) rig.exchange(part);
    rig.setPortA(FSS | DC, DC);
    const pending = rig.machine.engine.state.add('test', { stimulus: null });
    const alarm = rig.machine.engine.scheduler.alarm(() => rig.board.apply(pending.stimulus));
    const later = (stimulus, delay) => {
      pending.stimulus = Object.freeze(stimulus);
      alarm.afterTime(delay);
    };
    return { ...rig, later, start: rig.machine.save() };
  }

  function play(rig, actions) {
    const acts = {
      send: rig.send,
      wait: rig.advance,
      read: () => rig.read('SSI0.SSIDR'),
      toggle: (pin) => rig.setPortA(pin, ~rig.read('GPIOA.GPIODATA')),
      card: rig.selectCard,
      shape: (shape) => rig.write('SSI0.SSICR0', control0(shape)),
      flip: (register, pin) => rig.write(`GPIOA.${register}`, rig.read(`GPIOA.${register}`) ^ pin),
      control: (value) => rig.write('SSI0.SSICR1', value),
      force: (pin, drive, delay) => rig.later({ kind: 'pin', pin, drive }, delay),
    };
    const registers = ['SSI0.SSISR', 'SSI0.SSIRIS', 'GPIOA.GPIODATA', 'GPIOA.GPIORIS'];
    return actions.map(([name, ...values]) => [acts[name](...values), ...registers.map(rig.read)]);
  }

  function outcome(rig, actions) {
    rig.machine.restore(rig.start);
    const seen = play(rig, [...actions, ['wait', 2000]]);
    rig.chip.blocksOf('ssi')[0].master.stopSkipping();
    const parts = Object.entries(rig.machine.save().parts)
      .filter(([name]) => /^(oled|card)|\.spi$|^SSI0\.rx/.test(name))
      .map(([name, part]) => [name, name.endsWith('.spi') ? { ...part, held: 'unused' } : part]);
    return { seen, parts };
  }

  it('gives firmware and devices the same, whatever changes in mid-frame', () => {
    const [watched, unwatched] = [busyRig(), busyRig()];
    watched.board.pin('PA2').watch({ changed: () => undefined });
    fc.assert(
      fc.property(opening, fc.array(action, { minLength: 10, maxLength: 60, size: 'max' }), (first, rest) => {
        const actions = [...first, ...rest];
        assert.deepEqual(outcome(unwatched, actions), outcome(watched, actions));
      }),
      fuzz(1, 100),
    );
  });

  it('makes an edge before what is set, with no delay, in the same cycle', () => {
    const rig = busyRig();
    // The first edges are made for GPIO, until it has latched one on each pin.
    rig.exchange(0xff);
    rig.send(0xff);
    rig.advance(4);
    rig.later({ kind: 'pin', pin: 'PA2', drive: 'low' }, 0);
    rig.advance(0);
    assert.equal(rig.machine.save().parts['display.spi'].count, 1);
  });

  it('gives the same when a timer selects the display in the cycle of an edge', () => {
    const bitsTaken = (watched) => {
      const rig = busyRig();
      if (watched) rig.board.pin('PA2').watch({ changed: () => undefined });
      rig.write('GPIOA.GPIODIR', DC);
      rig.enable('TIMER0');
      for (const [register, value] of Object.entries({ CFG: 4, TAMR: 10, TAILR: 1000, TAMATCHR: 992 }))
        rig.write(`TIMER0.GPTM${register}`, value);
      rig.route('PD4');
      rig.board.apply({ kind: 'wire', from: 'PD4', to: 'PA3' });
      rig.write('TIMER0.GPTMCTL', 1);
      rig.send(0xff);
      rig.advance(100);
      return rig.machine.save().parts['display.spi'].count;
    };
    assert.deepEqual([bitsTaken(false), bitsTaken(true)], [6, 6]);
  });

  it('leaves out the edges until someone watches', () => {
    const rig = busyRig();
    let edges = 0;
    let wanted = false;
    const pin = rig.board.pin('PA2');
    pin.watch({ changed: () => edges++, wantsEdges: () => wanted });
    rig.exchange(0xff);
    assert.equal(edges, 0);
    rig.send(0xff);
    rig.advance(15);
    wanted = true;
    pin.interestChanged();
    rig.advance(100);
    assert.equal(edges, 10);
  });

  it('takes the same course again from a snapshot in mid-frame', () => {
    const rig = busyRig();
    play(rig, [
      ['send', 0x5a],
      ['send', 0xc3],
      ['wait', 13],
    ]);
    const middle = rig.machine.save();
    const rest = () => [play(rig, [['wait', 9], ['card', false], ['wait', 99], ['read']]), rig.machine.save().parts];
    const first = rest();
    rig.machine.restore(middle);
    assert.deepEqual(rest(), first);
  });

  it('comes back by reset from random writes to its registers and those of its port', () => {
    const rig = busyRig();
    const offsets = [0, 4, 8, 8, 0x10, 0x14, 0x20].map((offset) => 0x40008000 + offset);
    const port = Object.values(rig.chip.blocksOf('gpio')[0].table).map(({ offset }) => 0x40004000 + (offset || 0x3fc));
    const write = fc.tuple(fc.oneof(pick(...offsets), pick(...port)), fc.nat(0x3ff), fc.nat(200));
    for (const [address, value, cycles] of fc.sample(write, fuzz(2, 4000))) {
      rig.write(address, value);
      rig.advance(cycles);
    }
    rig.chip.system.resetNow('pin');
    assert.deepEqual([rig.chip.blocksOf('ssi')[0].peek(0x0c), rig.board.pin('PA2').output], [0x03, Drive.Float]);
  });
});
