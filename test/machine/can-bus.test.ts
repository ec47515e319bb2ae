import assert from 'node:assert/strict';
import { nextCrc } from '../../src/chip/peripherals/can/frame';
import { assertChangesAfter, assertReplays, edgesOf } from '../support/blocks';
import { seededRandom } from '../support/random';
import { BIT, canChip, EOB, frame, NEWDAT, UMASK } from '../support/can-rig';

const [EPASS, EWARN, BOFF] = [0x20, 0x40, 0x80];
/** Identifier 0 with no data is 34 zeros, CRC included, and a stuff bit follows every five. */
const EMPTY_FRAME = `${'000001'.repeat(6)}0000`;
const catchAll = (rig) => rig.put(32, { id: 0, mask: 0, control: EOB | UMASK });

describe('CAN on the wire', () => {
  it('has the check value of CRC-15/CAN', () => {
    const bits = [...Buffer.from('123456789')].flatMap((byte) => [...byte.toString(2).padStart(8, '0')].map(Number));
    assert.equal(bits.reduce(nextCrc, 0), 0x059e);
  });

  it('shows stuff bits on both pins, and the acknowledgement only on CAN0Rx', () => {
    for (const [pin, ack] of Object.entries({ PD1: 1, PD0: 0 })) {
      const rig = canChip();
      rig.request(1, 0);
      assert.equal(rig.bitsOn(pin, 52), `1${EMPTY_FRAME}1${ack}111111111`);
      assert.equal(rig.get('CANSTS'), 0x08);
    }
  });

  it('times bits by the 8 MHz clock, with the prescaler extension, and then rests', () => {
    const rig = canChip();
    // 80 periods a quantum and 10 quanta a bit: 100 µs, or 1200 cycles.
    rig.set({ CANCTL: 0x41, CANBIT: 0x254f, CANBRPE: 1 });
    rig.set({ CANCTL: 0 });
    rig.advance(12 * 1200);
    rig.request(1, 0);
    assertChangesAfter(rig, (1 + 50) * 1200, () => rig.get('CANTXRQ1'), 1, 0);
    rig.advance(4 * 1200);
    assert.deepEqual([rig.chip.blocksOf('can')[0].summary(), rig.idleCycles()], ['10 kbit/s', Infinity]);
  });

  it('carries random frames both ways, whether or not the pins are watched', () => {
    const [plain, watched] = [canChip(), canChip()];
    const edges = edgesOf(watched, 'PD0');
    for (const rig of [plain, watched]) {
      const random = seededRandom(15);
      const echoes = [];
      rig.board.can.testNode.onReceived.add((frame) => echoes.push(frame));
      catchAll(rig);
      for (let round = 0; round < 60; round++) {
        const data = Array.from({ length: random.below(9) }, () => random.edgyWord() & 0xff);
        const sent = frame(random.edgyWord() & 0x1fffffff, data);
        rig.inject(sent);
        const [arbitration] = rig.fetch(32);
        rig.set({ CANIF2ARB2: arbitration | 0x2000, CANIF2CMSK: 0xb7, CANIF2CRQ: 1 });
        rig.settle();
        rig.set({ CANIF1ARB2: 0, CANIF1CMSK: 0xa0, CANIF1CRQ: 1 });
        assert.deepEqual([echoes.pop(), rig.get('CANERR')], [sent, 0]);
      }
    }
    assert.ok(edges.length > 1000);
    assert.deepEqual(watched.machine.save().parts, plain.machine.save().parts);
  });

  it('lets the lower identifier win, data beat remote and standard beat extended, with no error', () => {
    const contests = [
      [0x101, frame(0x100), false],
      [0x100, frame(0x101), true],
      [0x100, frame(0x100, [], { remote: true }), true],
      [0x100 << 18, frame(0x100, [], { remote: true }), false],
    ];
    for (const [id, rival, wins] of contests) {
      const rig = canChip();
      rig.request(1, id);
      rig.board.send({ kind: 'can', frame: rival });
      rig.advance(70 * BIT);
      assert.equal(rig.get('CANSTS'), wins ? 0x08 : 0x10);
      rig.settle();
      assert.deepEqual([rig.get('CANSTS'), rig.get('CANERR')], [0x18, 0]);
    }
  });

  it('alone, flags an error and tries again until it is passive, but never goes bus-off', () => {
    const rig = canChip({ partner: false, control: 0x0a });
    rig.request(1, 0);
    assert.equal(rig.bitsOn('PD1', 61), `1${EMPTY_FRAME}11${'0'.repeat(6)}${'1'.repeat(11)}0`);
    assert.deepEqual([rig.get('CANERR'), rig.isAsserted(39), rig.get('CANSTS')], [8, false, 3]);
    rig.advance(11 * 59 * BIT);
    assert.deepEqual([rig.get('CANERR'), rig.isAsserted(39), rig.get('CANSTS')], [96, true, EWARN | 3]);
    rig.advance(100 * 59 * BIT);
    assert.deepEqual([rig.get('CANERR'), rig.get('CANSTS')], [128, EWARN | EPASS | 3]);
    rig.board.send({ kind: 'can-node', present: true });
    rig.settle();
    assert.deepEqual([rig.heard, rig.get('CANERR'), rig.get('CANSTS')], [['0x000'], 127, EWARN | 0x08]);
  });

  it('tries once with DAR, and leaves NEWDAT to tell of the failure', () => {
    const rig = canChip({ partner: false, control: 0x20 });
    rig.request(1, 0, [], NEWDAT);
    rig.settle();
    assert.deepEqual(['CANERR', 'CANTXRQ1', 'CANNWDA1'].map(rig.get), [8, 0, 1]);
  });

  it('goes bus-off on a jammed bus, and comes back after 129 idle sequences', () => {
    const rig = canChip({ control: 0x0a });
    rig.request(1, 0, [0xff]);
    rig.advance(18 * BIT);
    rig.board.send({ kind: 'can-level', level: 0 });
    rig.settle();
    assert.deepEqual([rig.get('CANCTL') & 1, rig.get('CANSTS')], [1, BOFF | EWARN | EPASS | 4]);
    assert.equal(rig.idleCycles(), Infinity);
    rig.board.send({ kind: 'can-level', level: 1 });
    rig.set({ CANCTL: 0x0a });
    assertChangesAfter(rig, 129 * 11 * BIT, () => rig.get('CANINT'), 0, 0x8000);
    assert.deepEqual([rig.get('CANSTS'), rig.get('CANERR')], [5, 0]);
    rig.settle();
    assert.deepEqual(rig.heard, ['0x000 FF']);
  });

  it('names a stuff, a form and a CRC error in what it receives', () => {
    const wrongCrc = `${EMPTY_FRAME.slice(0, -1)}1`;
    for (const [bits, code] of Object.entries({ '000000': 1, [`${EMPTY_FRAME}0`]: 2, [wrongCrc]: 6 })) {
      const rig = canChip({ partner: false });
      for (const level of `${bits}1`) {
        rig.board.send({ kind: 'can-level', level: Number(level) });
        rig.advance(BIT);
      }
      rig.settle();
      assert.deepEqual([rig.get('CANSTS'), rig.get('CANERR')], [code, 0x100]);
    }
  });

  it('follows a node that is 1 % off, and counts errors from one at another rate', () => {
    for (const bitRate of [495e3, 505e3, 250e3, 1e6]) {
      const rig = canChip();
      catchAll(rig);
      rig.board.send({ kind: 'can-node', present: true, bitRate });
      rig.inject(frame(0x555, [0, 0, 0xff, 0xff, 0x0f, 0xf0, 0, 0]));
      const isNear = Math.abs(bitRate - 500e3) < 10e3;
      assert.deepEqual([rig.get('CANNWDA2') !== 0, rig.get('CANERR') === 0], [isNear, isNear], `${bitRate}`);
    }
  });

  it('hears itself in loopback with no acknowledgement, and keeps off the pin if also silent', () => {
    for (const test of [0x10, 0x18]) {
      const rig = canChip({ test, partner: false });
      const edges = edgesOf(rig, 'PD1');
      rig.put(2, { id: 7 });
      rig.request(1, 7, [0x42]);
      rig.settle();
      assert.deepEqual([rig.get('CANSTS'), rig.fetch(2)[2], edges.length > 0], [0x18, 0x42, test === 0x10]);
    }
  });

  it('receives when silent, but neither acknowledges nor sends', () => {
    const rig = canChip({ test: 0x08 });
    const edges = edgesOf(rig, 'PD1');
    catchAll(rig);
    rig.request(1, 7);
    rig.inject(frame(9, [1]));
    assert.deepEqual([edges, rig.get('CANNWDA2'), rig.get('CANTXRQ1')], [[], 0x8000, 1]);
  });

  it('drives CAN0Tx as CANTST says, and shows CAN0Rx there', () => {
    const rig = canChip({ control: 1, partner: false });
    for (const [test, seen] of [
      [0x40, 0x40],
      [0x60, 0xe0],
    ]) {
      rig.set({ CANTST: test });
      assert.equal(rig.get('CANTST'), seen);
    }
    const edges = edgesOf(rig, 'PD1');
    rig.set({ CANTST: 0x20 });
    rig.advance(BIT);
    assert.deepEqual(edges.flat(), [0, 0, 15, 1, 24, 0]);
  });

  it('warns of pins that are not routed, and works with them if lenient', () => {
    for (const lenient of [false, true]) {
      const rig = canChip({ pins: [], lenient });
      rig.request(1, 1);
      rig.advance(1000 * BIT);
      assert.match(rig.warnings.join(), /PD1 is not routed/);
      assert.match(rig.warnings.join(), /PD0 is not routed/);
      assert.deepEqual([rig.heard, rig.get('CANSTS') & BOFF], lenient ? [['0x001'], 0] : [[], BOFF]);
    }
  });

  it('says that a bare board has no transceiver, except in loopback', () => {
    for (const test of [0, 0x10]) {
      const rig = canChip({ board: 'bare', partner: false, test });
      rig.request(1, 1);
      rig.settle();
      assert.deepEqual([/transceiver/.test(rig.warnings.join()), rig.get('CANTXRQ1')], test ? [false, 0] : [true, 1]);
    }
  });

  it('lets go of the bus when its clock is stopped or it is reset', () => {
    for (const [register, value] of Object.entries({ RCGC0: 0, SRCR0: 1 << 24 })) {
      const rig = canChip({ partner: false });
      rig.request(1, 0);
      rig.advance(3 * BIT);
      assert.equal(rig.pin('PD1').level, 0);
      rig.write(`SYSCTL.${register}`, value);
      assert.deepEqual([rig.pin('PD1').level, rig.idleCycles()], [1, Infinity]);
    }
  });

  it('replays from the middle of a contest', () => {
    const rig = canChip();
    rig.request(1, 0x101, [1, 2]);
    rig.board.send({ kind: 'can', frame: frame(0x100, [3]) });
    rig.advance(7 * BIT + 5);
    assertReplays(rig, rig.settle);
  });

  it('refuses frames that CAN cannot carry', () => {
    const { inject } = canChip();
    assert.throws(() => inject(frame(0x800, [], { extended: false })), /standard CAN identifier is 0 to 0x7FF/);
    assert.throws(() => inject(frame(1, Array(9).fill(0))), /at most 8 data bytes, not 9/);
    assert.throws(() => inject(frame(1, [256])), /00 to FF/);
  });
});
