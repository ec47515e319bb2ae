import assert from 'node:assert/strict';
import { assertChangesAfter, chipWith } from '../../support/blocks';
import { ethernetChip, frameTo, LINK_TIME, linkedChip, MDINT, OWN, PHYINT } from '../../support/ethernet-rig';

const [NO_LINK, FORCED_LINK, NEGOTIATED_LINK] = [0x7849, 0x784d, 0x786d];

describe('Ethernet PHY', () => {
  it('answers after 64 periods of the management clock', () => {
    const rig = ethernetChip();
    rig.set({ MACMDV: 9, MACMCTL: (3 << 3) | 1 });
    assertChangesAfter(rig, 64 * 20, () => rig.get('MACMCTL') & 1, 1, 0);
    assert.deepEqual([rig.get('MACMRXD'), rig.get('MACRIS'), rig.warnings], [0x7237, MDINT, []]);
  });

  it('warns of a fast management clock, a shut gate and an access during another', () => {
    const rig = chipWith('MAC');
    rig.set({ MACMDV: 1, MACMCTL: 9 });
    rig.set({ MACMCTL: 17 });
    rig.advance(256);
    assert.equal(rig.get('MACMRXD'), 0xffff);
    assert.match(rig.warnings.join(), /3 MHz.*MACMDV to 2 .*bit 30 of RCGC2.*START is 0/);
  });

  it('negotiates 100 Mbit/s full duplex on the evaluation board, and finds no cable on a bare one', () => {
    const [rig, bare] = [ethernetChip(), ethernetChip({ board: 'bare' })];
    assert.equal(rig.phyRead(1), NO_LINK);
    for (const each of [rig, bare]) each.advanceTime(LINK_TIME);
    assert.deepEqual([1, 5, 6, 6, 18].map(rig.phyRead), [NEGOTIATED_LINK, 0x41e1, 3, 1, 0x0f00]);
    assert.deepEqual([bare.phyRead(1), bare.chip.blocksOf('phy')[0].summary()], [NO_LINK, 'no cable']);
  });

  it('offers a new MR4 from the next RANEG, and fails with nothing in common', () => {
    const rig = linkedChip('10-full');
    assert.deepEqual([0, 18].map(rig.phyRead), [0x1100, 0x0b00]);
    rig.phyWrite(4, 0x0181);
    assert.equal(rig.phyRead(1), NEGOTIATED_LINK);
    rig.phyWrite(0, 0x1200);
    rig.advanceTime(LINK_TIME);
    assert.deepEqual([0, 1, 18, 18].map(rig.phyRead), [0x1000, NO_LINK, 0x1000, 0]);
  });

  it('takes half duplex from a partner that does not negotiate', () => {
    const rig = ethernetChip();
    rig.board.send({ kind: 'cable', partner: { modes: ['100-full'], negotiates: false } });
    rig.advanceTime(LINK_TIME);
    assert.deepEqual([1, 6, 18].map(rig.phyRead), [NEGOTIATED_LINK, 0, 0x0700]);
  });

  it('links in a forced mode only if the partner has that speed', () => {
    const rig = linkedChip('10-half');
    const statusAfter = (control) => {
      rig.phyWrite(0, control);
      rig.advanceTime(LINK_TIME);
      return rig.phyRead(1);
    };
    assert.deepEqual([0x2100, 0x0100, 0x0900, 0x8000].map(statusAfter), [
      NO_LINK,
      FORCED_LINK,
      NO_LINK,
      NEGOTIATED_LINK,
    ]);
  });

  it('interrupts for enabled events, which a read of MR17 clears', () => {
    const rig = linkedChip();
    assert.deepEqual([rig.phyRead(17), rig.phyRead(17), rig.get('MACRIS')], [0x2d, 0, 0]);
    rig.phyWrite(17, 0x0400);
    rig.board.send({ kind: 'cable', partner: null });
    assert.deepEqual([rig.get('MACRIS'), rig.phyRead(17), rig.phyRead(1)], [PHYINT, 0x0404, NO_LINK]);
  });

  it('hands frames back in loopback, and passes none when isolated', () => {
    for (const [control, received] of [
      [0x6100, 1],
      [0x3500, 0],
    ]) {
      const rig = linkedChip();
      rig.phyWrite(0, control);
      rig.transmit(frameTo(OWN));
      rig.deliver(frameTo(OWN));
      rig.advance(500);
      assert.deepEqual([rig.get('MACNP'), rig.sent], [received, []]);
    }
  });

  it('shows link on PF3 and traffic on PF2, or what MR23 picks', () => {
    const rig = ethernetChip();
    rig.route('PF2', 'PF3');
    const lit = () =>
      rig.board.devices
        .ofType('led')
        .filter((led) => led.lit)
        .map(({ name }) => name);
    assert.deepEqual(lit(), []);
    rig.advanceTime(LINK_TIME);
    assert.deepEqual(lit(), ['link']);
    rig.deliver(frameTo(OWN));
    assert.deepEqual(lit(), ['link', 'activity']);
    rig.advanceTime(100e6);
    assert.deepEqual(lit(), ['link']);
    rig.phyWrite(23, 0x56);
    assert.deepEqual(lit(), ['activity']);
    assert.equal(rig.idleCycles(), Infinity);
  });
});
