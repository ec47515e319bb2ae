import assert from 'node:assert/strict';
import { assertChangesAfter, writeAtRandom } from '../../support/blocks';
import { testFirmware } from '../../support/machine';
import {
  BIT,
  canChip,
  EOB,
  frame,
  INTPND,
  MSGLST,
  NEWDAT,
  RMTEN,
  RXIE,
  TXIE,
  TXRQST,
  UMASK,
} from '../../support/can-rig';

describe('CAN message objects', () => {
  it('moves only the parts that the command mask names, and shows BUSY meanwhile', () => {
    const rig = canChip();
    rig.put(32, { id: 0x123, data: [1, 2, 3, 4, 5, 6, 7, 8] });
    assertChangesAfter(rig, 6, () => rig.get('CANIF1CRQ'), 0x8020, 0x20);
    rig.set({ CANIF2CMSK: 0x21, CANIF2CRQ: 0 });
    const copied = ['ARB2', 'MCTL', 'DA1', 'DB1', 'DB2'].map((name) => rig.get(`CANIF2${name}`));
    assert.deepEqual([...copied, rig.get('CANMSG2VAL')], [0x848c, 0, 0, 0x0605, 0x0807, 0x8000]);
  });

  it('sends in the order of the objects, not of the identifiers', () => {
    const rig = canChip();
    rig.request(20, 0x001, [0xaa]);
    rig.request(3, 0x1abcdef0, [1, 2, 3, 4, 5, 6, 7, 8]);
    rig.put(7, { id: 0x7ff, dlc: 4, control: EOB | TXRQST });
    assert.deepEqual([rig.get('CANTXRQ1'), rig.get('CANTXRQ2')], [0x44, 0x08]);
    rig.settle();
    assert.deepEqual(rig.heard, ['extended 0x1ABCDEF0 01 02 03 04 05 06 07 08', '0x7FF remote 4', '0x001 AA']);
    assert.deepEqual([rig.get('CANTXRQ1'), rig.get('CANSTS'), rig.warnings], [0, 0x08, []]);
  });

  it('sends again if the data is renewed during the frame', () => {
    const rig = canChip();
    rig.request(1, 0x10, [1]);
    rig.advance(20 * BIT);
    rig.request(1, 0x10, [2], NEWDAT);
    rig.settle();
    assert.deepEqual(rig.heard, ['0x010 01', '0x010 02']);
  });

  it('gives a frame to the first object whose filter passes it, with its true identifier', () => {
    const rig = canChip();
    rig.put(1, { id: 0x120 });
    rig.put(2, { id: 0x120, mask: 0x9fc00000, control: EOB | UMASK });
    rig.put(3, { id: 0x12345, mask: 0x80000000, control: EOB | UMASK });
    const takers = [0x120, 0x12f, 0x130, 0x120 << 18].map((id) => {
      rig.inject(frame(id));
      const taker = rig.get('CANNWDA1');
      [1, 2, 3].forEach(rig.fetch);
      return taker;
    });
    assert.deepEqual(takers, [1, 2, 0, 4]);
    assert.deepEqual([rig.fetch(2)[0], rig.get('CANSTS')], [0x8000 | (0x12f << 2), 0x10]);
  });

  it('fills a FIFO in order, and overwrites its last object', () => {
    const rig = canChip();
    for (const object of [1, 2, 3]) rig.put(object, { id: 5, control: object === 3 ? EOB : 0 });
    rig.inject(...[1, 2, 3, 4].map((byte) => frame(5, [byte])));
    assert.deepEqual(
      [1, 2, 3].flatMap((object) => rig.fetch(object).slice(1)),
      [NEWDAT | 1, 1, NEWDAT | 1, 2, NEWDAT | MSGLST | EOB | 1, 4],
    );
  });

  it('answers a remote frame with RMTEN, stores it with UMASK, and else ignores it', () => {
    const rig = canChip();
    [RMTEN, UMASK, 0].forEach((mode, n) => rig.put(n + 1, { id: n, data: [9], transmit: true, control: EOB | mode }));
    rig.inject(...[0, 1, 2].map((id) => frame(id, [], { remote: true, dlc: 3 })));
    assert.deepEqual([rig.heard, rig.get('CANNWDA1')], [['0x000 09'], 2]);
    assert.deepEqual(rig.fetch(2), [0xa004, NEWDAT | UMASK | EOB | 3, 9]);
  });

  it('names status first in CANINT, then the lowest object', () => {
    const rig = canChip({ control: 0x06 });
    rig.put(9, { id: 1, control: EOB | RXIE });
    rig.request(4, 2, [], TXIE);
    rig.inject(frame(1));
    assert.deepEqual([rig.get('CANMSG1INT'), rig.get('CANINT'), rig.get('CANSTS')], [0x108, 0x8000, 0x18]);
    for (const object of [4, 9]) {
      assert.deepEqual([rig.get('CANINT'), rig.isAsserted(39)], [object, true]);
      assert.ok(rig.fetch(object)[1] & INTPND);
    }
    assert.deepEqual([rig.get('CANINT'), rig.isAsserted(39)], [0, false]);
  });

  it('sends from IF1 and receives into IF2 in basic mode', () => {
    const rig = canChip({ test: 0x04 });
    rig.set({ CANIF1ARB2: 0x2000 | (0x55 << 2), CANIF1MCTL: 1, CANIF1DA1: 0x77, CANIF1CRQ: 0x8000 });
    rig.advance(20 * BIT);
    assert.equal(rig.get('CANIF1CRQ'), 0x8000);
    rig.inject(frame(0x66, [1, 2]));
    assert.deepEqual([rig.heard, rig.get('CANIF1CRQ')], [['0x055 77'], 0]);
    assert.deepEqual(['CANIF2ARB2', 'CANIF2MCTL', 'CANIF2DA1'].map(rig.get), [0x66 << 2, NEWDAT | 2, 0x0201]);
  });

  it('keeps the bit timing and the test modes locked, and says how to unlock them', () => {
    const rig = canChip();
    rig.set({ CANCTL: 0x01, CANBIT: 0, CANBRPE: 1, CANTST: 0x10 });
    assert.deepEqual(['CANBIT', 'CANBRPE', 'CANTST'].map(rig.get), [0x2301, 0, 0x80]);
    assert.match(rig.warnings.join(), /CANBIT is locked.*INIT and CCE.*CANBRPE.*CANTST.*TEST/);
  });

  it('stands random writes', () => {
    const rig = canChip();
    writeAtRandom(rig, 'CAN0', (value) => {
      if (value % 7 === 0) rig.set({ CANCTL: value & 0xfe });
      if (value % 97 === 0) rig.board.send({ kind: 'can', frame: frame(value & 0xfff) });
    });
  });

  it('runs firmware that answers frames from its interrupt', () => {
    const firmware = testFirmware('can');
    const { board } = firmware.machine;
    const answers = [];
    const ask = (byte) => board.apply({ kind: 'can', frame: frame(0x123, [byte, 0x10, 0x20]) });
    board.can.testNode.onReceived.add((frame) => ask(answers.push(frame)));
    ask(0);
    assert.deepEqual([firmware.run().reported, firmware.warnings], [{ errors: 0 }, []]);
    assert.deepEqual(
      answers,
      [1, 2, 3].map((byte) => frame(0x321, [byte, 0x11, 0x20])),
    );
  });
});
