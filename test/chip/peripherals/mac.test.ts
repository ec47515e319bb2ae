import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { assertChangesAfter, assertReplays, chipWith, writeAtRandom } from '../../support/blocks';
import { testFirmware } from '../../support/machine';
import {
  BROADCAST,
  ethernetChip,
  FOV,
  frameTo,
  linkedChip,
  OWN,
  RXER,
  RXINT,
  TXEMP,
  TXER,
} from '../../support/ethernet-rig';

const withFcs = (frame) => Uint8Array.of(...frame, ...new Uint8Array(Uint32Array.of(crc32(frame)).buffer));
const OTHER = [0x02, 0x11, 0x22, 0x33, 0x44, 0x56];
const MULTICAST = [0x01, 0x00, 0x5e, 0, 0, 1];

describe('Ethernet MAC', () => {
  // 8 bytes of preamble, 113 of frame and 4 of FCS are 1000 bits.
  for (const [mode, cycles] of Object.entries({ '100-full': 120, '10-full': 1200 })) {
    it(`sends 1000 bits in ${cycles} cycles of 12 MHz at ${mode}`, () => {
      const rig = linkedChip(mode);
      rig.transmit(frameTo(OTHER, 113));
      assertChangesAfter(rig, cycles, () => rig.get('MACTR'), 1, 0);
      assert.deepEqual([rig.get('MACRIS'), rig.isAsserted(42), rig.warnings], [TXEMP, true, []]);
      assert.deepEqual(rig.sent[0].bytes, frameTo(OTHER, 113));
      rig.set({ MACRIS: TXEMP });
      assert.equal(rig.isAsserted(42), false);
    });

    it(`receives 1000 bits in ${cycles} cycles at ${mode}, with their length and FCS`, () => {
      const rig = linkedChip(mode);
      rig.deliver(frameTo(OWN, 113));
      assertChangesAfter(rig, cycles, () => rig.get('MACNP'), 0, 1);
      assert.equal(rig.chip.blocksOf('mac')[0].peek(0x10) & 0xffff, 113 + 6);
      assert.deepEqual(rig.take(), withFcs(frameTo(OWN, 113)));
      assert.deepEqual([rig.get('MACNP'), rig.get('MACRIS'), rig.get('MACDATA')], [0, 0, 0]);
    });
  }

  it('leaves 96 bits between frames, and in half duplex waits for the line', () => {
    const rig = linkedChip('10-half');
    rig.set({ MACTCTL: 0x07 });
    const start = rig.machine.clock.time;
    rig.deliver(frameTo(OWN, 113));
    rig.transmit(frameTo(OTHER, 113));
    rig.advanceTime(1e6);
    assert.equal(Math.round(rig.sent[0].time - start), (1000 + 96 + 1000) * 100);
  });

  it('pads with zeros, and warns of a short frame without PADEN', () => {
    const rig = linkedChip();
    rig.transmit(frameTo(OTHER, 20));
    rig.advance(200);
    assert.deepEqual([...rig.sent[0].bytes], [...frameTo(OTHER, 20), ...Array(40).fill(0)]);
    rig.set({ MACTCTL: 0x15 });
    rig.transmit(frameTo(OTHER, 20));
    rig.advance(200);
    assert.equal(rig.sent[1].bytes.length, 20);
    assert.match(rig.warnings.join(), /under 64 bytes.*PADEN/);
  });

  it('takes the FCS from the FIFO without CRC, and the far end drops a wrong one', () => {
    const rig = linkedChip();
    rig.set({ MACTCTL: 0x11 });
    rig.transmit(withFcs(frameTo(OTHER)), 46);
    rig.advance(200);
    assert.deepEqual([rig.sent[0].bytes, rig.warnings], [frameTo(OTHER), []]);
    rig.transmit(frameTo(OTHER, 64), 46);
    rig.advance(200);
    assert.equal(rig.sent.length, 1);
    assert.match(rig.warnings.join(), /wrong FCS/);
  });

  it('refuses a payload over 2032 bytes, and starts afresh when TXER is acknowledged', () => {
    const rig = linkedChip();
    rig.transmit(frameTo(OTHER), 2033);
    assert.deepEqual([rig.get('MACRIS'), rig.get('MACTR')], [TXER, 0]);
    rig.set({ MACRIS: TXER });
    rig.transmit(frameTo(OTHER, 2046));
    rig.advance(3000);
    assert.deepEqual([rig.sent[0].bytes, rig.warnings], [frameTo(OTHER, 2046), []]);
  });

  it('starts at the threshold, and sends old bytes if firmware falls behind', () => {
    const rig = linkedChip();
    rig.set({ MACTHR: 1 });
    rig.fill(frameTo(OTHER, 30), 86);
    assert.equal(rig.get('MACTR'), 0);
    rig.set({ MACDATA: 0 });
    assert.equal(rig.get('MACTR'), 1);
    rig.advance(60);
    for (let word = 9; word < 26; word++) rig.set({ MACDATA: -1 });
    rig.advance(100);
    assert.deepEqual([rig.sent[0].bytes[34], rig.sent[0].bytes[99]], [0, 0xff]);
    assert.match(rig.warnings.join(), /before all of it was in the FIFO/);
  });

  it('holds a frame until TXEN is set, and says so', () => {
    const rig = linkedChip();
    rig.set({ MACTCTL: 0x16 });
    rig.transmit(frameTo(OTHER));
    rig.advance(1000);
    assert.equal(rig.sent.length, 0);
    assert.match(rig.warnings.join(), /TXEN/);
    rig.set({ MACTCTL: 0x17 });
    rig.advance(100);
    assert.equal(rig.sent.length, 1);
  });

  it('loses a frame that is written during another, unless it is lenient', () => {
    for (const lenient of [false, true]) {
      const rig = ethernetChip({ lenient });
      rig.advanceTime(lenient ? 100 : 20e6);
      rig.transmit(frameTo(OTHER));
      rig.transmit(frameTo(OTHER));
      rig.advance(1000);
      assert.equal(rig.sent.length, lenient ? 2 : 1);
      assert.match(rig.warnings.join(), /still being sent/);
    }
  });

  it('filters by address as MACRCTL says', () => {
    const rig = linkedChip();
    const taken = (control) =>
      [OWN, BROADCAST, MULTICAST, OTHER].map((address) => {
        rig.set({ MACRCTL: control | 0x10 });
        rig.deliver(frameTo(address));
        rig.advance(200);
        return rig.get('MACNP');
      });
    assert.deepEqual([0, 1, 3, 5].map(taken).map(String), ['0,0,0,0', '1,1,0,0', '1,1,1,0', '1,1,1,1']);
  });

  it('flags a damaged frame, and keeps it only without BADCRC', () => {
    const rig = linkedChip();
    for (const [control, status] of [
      [0x09, RXER],
      [0x01, RXER | RXINT],
    ]) {
      rig.set({ MACRCTL: control, MACRIS: 0x7f });
      rig.deliver(frameTo(OWN), { damaged: true });
      rig.advance(200);
      assert.equal(rig.get('MACRIS'), status);
    }
  });

  it('overflows at 2 KB, and keeps whole frames as the FIFO wraps', () => {
    const rig = linkedChip();
    for (const length of [1514, 600, 522]) rig.deliver(frameTo(OWN, length));
    rig.advance(5000);
    assert.deepEqual([rig.get('MACNP'), rig.get('MACRIS')], [2, FOV | RXINT]);
    assert.equal(rig.take().length, 1518);
    assert.equal(rig.take().length, 526);
    for (let round = 0; round < 2; round++) {
      rig.deliver(frameTo(OWN, 1201));
      rig.advance(5000);
      assert.deepEqual(rig.take(), withFcs(frameTo(OWN, 1201)));
    }
  });

  it('counts 31 frames at most', () => {
    const rig = linkedChip();
    rig.phyWrite(0, 0x6100);
    rig.set({ MACTCTL: 0x15 });
    for (let count = 0; count < 32; count++) {
      rig.transmit(frameTo(OWN, 14));
      rig.advance(100);
    }
    assert.deepEqual([rig.get('MACNP'), rig.get('MACRIS') & FOV], [31, FOV]);
  });

  it('counts a frame out before its FCS is read', () => {
    const rig = linkedChip();
    rig.deliver(frameTo(OWN, 62));
    rig.advance(500);
    for (let word = 0; word < 15; word++) rig.get('MACDATA');
    assert.deepEqual([rig.get('MACNP'), rig.get('MACRIS')], [1, RXINT]);
    rig.get('MACDATA');
    assert.deepEqual([rig.get('MACNP'), rig.get('MACRIS')], [0, 0]);
  });

  for (const lenient of [false, true]) {
    it(`keeps an acknowledged RXINT while a frame waits, ${lenient ? 'quietly if lenient' : 'and interrupts'}`, () => {
      const rig = linkedChip('100-full', { lenient });
      const status = () => [rig.get('MACRIS'), rig.isAsserted(42)];
      rig.deliver(frameTo(OWN));
      rig.deliver(frameTo(OWN));
      rig.advance(500);
      rig.set({ MACRIS: RXINT });
      assert.deepEqual(status(), [RXINT, !lenient]);
      rig.take();
      assert.deepEqual(status(), [RXINT, true]);
      rig.take();
      assert.deepEqual(status(), [0, false]);
    });
  }

  it('has Timer 3B capture the moment of arrival under TSEN', () => {
    const rig = linkedChip();
    rig.enable('TIMER3');
    const setUp = { GPTMCFG: 4, GPTMTBMR: 7, GPTMTBILR: 0xffff, GPTMCTL: 0x100 };
    for (const [register, value] of Object.entries(setUp)) rig.write(`TIMER3.${register}`, value);
    rig.set({ MACTS: 1 });
    rig.deliver(frameTo(OWN, 113));
    rig.advance(1000);
    assert.equal(rig.read('TIMER3.GPTMTBR'), 0xffff - 120);
  });

  it('forgets both FIFOs in a software reset', () => {
    const rig = linkedChip();
    rig.deliver(frameTo(OWN));
    rig.advance(200);
    rig.transmit(frameTo(OTHER));
    rig.write('SYSCTL.SRCR2', 1 << 28);
    rig.write('SYSCTL.SRCR2', 0);
    rig.advance(500);
    assert.deepEqual([rig.get('MACNP'), rig.get('MACDATA'), rig.sent, rig.isAsserted(42)], [0, 0, [], false]);
  });

  it('replays frames that are under way', () => {
    const rig = linkedChip();
    rig.deliver(frameTo(OWN, 500));
    rig.deliver(frameTo(OWN, 500));
    rig.transmit(frameTo(OTHER, 500));
    rig.advance(100);
    assertReplays(rig, () => rig.advance(2000));
  });

  it('stands random writes', () => {
    const rig = chipWith('MAC', [], { board: 'ek-lm3s8962', lenient: true });
    writeAtRandom(rig, 'MAC', (value) => {
      rig.chip.blocksOf('phy')[0].write(4 * (value & 31), value >> 5);
      if (value % 5 === 0) rig.machine.board.send({ kind: 'ethernet', bytes: frameTo(BROADCAST) });
    });
  });

  it('runs firmware that waits for the link and answers a frame from its interrupt', () => {
    const firmware = testFirmware('ethernet', { board: 'ek-lm3s8962' });
    const { board } = firmware.machine;
    const answers = [];
    board.ethernet.onFrameFromChip.add(({ bytes }) => answers.push(bytes));
    board.send({ kind: 'ethernet', bytes: frameTo(OWN, 99), time: 30e6 });
    const { reported } = firmware.run();
    assert.deepEqual([reported, firmware.warnings], [{ identifier: 0x000e7237, length: 105 }, []]);
    assert.deepEqual(answers, [frameTo(OWN, 99)]);
  });
});

describe('the Ethernet cable', () => {
  it('delivers frames in the order of their times, and loses those that find no link', () => {
    const rig = ethernetChip();
    const events = [];
    rig.board.ethernet.onFrameToChip.add(({ bytes, time }) => events.push([bytes.length, time]));
    rig.deliver(frameTo(OWN, 113), { time: 40e6 });
    rig.deliver(frameTo(OWN, 14), { time: 30e6 });
    rig.deliver(frameTo(OWN, 70));
    rig.advanceTime(50e6);
    assert.deepEqual(events.flat(), [60, 30e6 + 72 * 80, 113, 40e6 + 125 * 80]);
  });

  it('refuses a frame with no header', () => {
    assert.throws(() => ethernetChip().deliver(new Uint8Array(13)), /14 to 9018 bytes, not 13/);
  });
});
