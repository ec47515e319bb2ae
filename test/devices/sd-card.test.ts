import assert from 'node:assert/strict';
import { closingByte, dataCrc } from '../../src/devices/sd-card/sd-registers';
import { bitBanged, CLK, devicesRig, patternedCard, RX, TX } from '../support/spi-rig';

const MEGABYTE = 2048;
const HIGH_CAPACITY = 1 << 30;
const filled = (value) => Array(512).fill(value);

/** A driver, after the SD specification's chapter on SPI mode. */
function cardRig(blockCount = 64 * MEGABYTE, rig = devicesRig()) {
  const source = patternedCard(blockCount);
  const slot = rig.board.devices.ofType('sd-card')[0];
  const id = slot.add(source);
  rig.board.send({ kind: 'card', card: id });
  rig.selectCard(true);
  const take = (count) => Array.from({ length: count }, () => rig.exchange(0xff));
  const firstOtherThan = (idle, tries) => {
    for (let byte; tries-- > 0;) if ((byte = rig.exchange(0xff)) !== idle) return byte;
    return undefined;
  };
  const card = {
    ...rig,
    slot,
    id,
    take,
    block: (number) => [...source.read(number)],
    command(index, argument = 0, crc = undefined) {
      const bytes = [0x40 | index, argument >>> 24, (argument >> 16) & 255, (argument >> 8) & 255, argument & 255];
      for (const byte of [...bytes, crc ?? closingByte(bytes)]) rig.exchange(byte);
      return firstOtherThan(0xff, 8);
    },
    applicationCommand: (index, argument = 0) => (card.command(55), card.command(index, argument)),
    start() {
      card.command(0);
      card.command(8, 0x1aa);
      take(4);
      assert.deepEqual(
        [1, 2].map(() => card.applicationCommand(41, HIGH_CAPACITY)),
        [1, 0],
      );
      return card;
    },
    receive(length = 512) {
      assert.equal(firstOtherThan(0xff, 8), 0xfe);
      const bytes = take(length + 2);
      assert.equal(dataCrc(bytes), 0);
      return bytes.slice(0, length);
    },
    waitWhileBusy: () => assert.equal(firstOtherThan(0, 200), 0xff),
    transmit(token, bytes, crc = dataCrc(bytes)) {
      for (const byte of [token, ...bytes, crc >> 8, crc & 255]) rig.exchange(byte);
      return rig.exchange(0xff) & 0x1f;
    },
  };
  return card;
}

describe('the SD card', () => {
  it('computes the checksums of the examples in the specification', () => {
    assert.equal(closingByte([0x40, 0, 0, 0, 0]), 0x95);
    assert.equal(closingByte([0x48, 0, 0, 1, 0xaa]), 0x87);
    assert.equal(dataCrc(filled(0xff)), 0x7fa1);
  });

  it('gives a warning, and no endless loop, when its output is wired to its chip select', () => {
    const rig = cardRig();
    rig.write('GPIOA.GPIOPDR', 0x10);
    rig.write('GPIOG.GPIODIR', 0);
    rig.board.send({ kind: 'wire', from: 'PG0', to: 'PA4' });
    assert.match(rig.warnings.join(), /wire between PA4 and PG0 oscillates/);
  });

  it('is warned of when it fights a GPIO output, though nobody watches the pin', () => {
    const rig = cardRig();
    rig.write('GPIOA.GPIOIS', RX | CLK | TX);
    rig.setPortA(RX, RX);
    rig.write('GPIOA.GPIOAFSEL', CLK | TX);
    rig.setBits('GPIOA.GPIODIR', RX);
    rig.command(0);
    assert.match(rig.warnings.join(), /GPIO output PA4 drives it high while the SD card drives it low/);
  });

  it('answers nothing before a sound CMD0, and gives no data before it is ready', () => {
    const { command, take, applicationCommand } = cardRig();
    assert.deepEqual([command(58), command(0, 0, 0xff), command(0)], [undefined, undefined, 0x01]);
    assert.deepEqual([command(17), command(8, 0x1aa, 0xff)], [0x05, 0x09]);
    assert.deepEqual([command(8, 0x1aa), ...take(4)], [0x01, 0, 0, 0x01, 0xaa]);
    assert.deepEqual([command(1), command(1), command(58), ...take(4)], [1, 0, 0, 0x80, 0xff, 0x80, 0]);
    assert.deepEqual([command(41), applicationCommand(23, 2), command(13), ...take(1)], [0x04, 0, 0, 0]);
  });

  it('states its size and identity', () => {
    for (const blocks of [MEGABYTE, 64 * MEGABYTE, 2048 * MEGABYTE, 8192 * MEGABYTE]) {
      const { command, receive } = cardRig(blocks).start();
      assert.equal(command(9), 0);
      const csd = receive(16);
      const field = (high, low) =>
        Number((BigInt(`0x${Buffer.from(csd).toString('hex')}`) >> BigInt(low)) % (1n << BigInt(high - low + 1)));
      const bytes = field(127, 126)
        ? (field(69, 48) + 1) * 512 * 1024
        : (field(73, 62) + 1) * 2 ** (field(49, 47) + 2 + field(83, 80));
      assert.equal(bytes, blocks * 512);
      assert.equal(command(10), 0);
      const cid = receive(16);
      assert.equal(cid[15], closingByte(cid.slice(0, 15)));
    }
  });

  it('takes byte addresses up to 2 GB, with partial reads inside a block', () => {
    const { command, receive, block } = cardRig().start();
    assert.deepEqual([command(17, 3 * 512), receive()], [0, block(3)]);
    assert.deepEqual([command(17, 3), command(17, 64 << 20), command(16, 513)], [0x20, 0x40, 0x40]);
    assert.deepEqual([command(16, 8), command(17, 512 + 5), receive(8)], [0, 0, block(1).slice(5, 13)]);
  });

  it('takes block numbers above that, and starts only for a host that knows it', () => {
    const card = cardRig(8192 * MEGABYTE);
    assert.deepEqual([card.command(0), ...[1, 2, 3].map(() => card.applicationCommand(41))], [1, 1, 1, 1]);
    card.start();
    assert.deepEqual([card.command(58), card.take(4)[0]], [0, 0xc0]);
    assert.deepEqual([card.command(17, 10_000_001), card.receive()], [0, card.block(10_000_001)]);
  });

  it('streams blocks until CMD12 or its end', () => {
    const { command, receive, block, take } = cardRig(8).start();
    assert.deepEqual([command(18, 512), receive(), receive()], [0, block(1), block(2)]);
    assert.deepEqual([command(12), ...take(3)], [0, 0xff, 0xff, 0xff]);
    assert.deepEqual([command(18, 7 * 512), receive(), take(3)], [0, block(7), [0xff, 0x08, 0xff]]);
  });

  it('writes one block or many, and is busy after each', () => {
    const { command, transmit, take, waitWhileBusy, exchange, receive, slot, id } = cardRig().start();
    assert.deepEqual([command(24, 512), transmit(0xfe, filled(0x41)), ...take(1)], [0, 0x05, 0]);
    waitWhileBusy();
    assert.equal(command(25, 255 * 512), 0);
    for (const value of [2, 3]) {
      assert.equal(transmit(0xfc, filled(value)), 0x05);
      waitWhileBusy();
    }
    for (const byte of [0xfd, 0xff]) exchange(byte);
    waitWhileBusy();
    assert.deepEqual([command(17, 256 * 512), receive()], [0, filled(3)]);
    assert.deepEqual(
      [...slot.writtenBlocks(id)].map(([block, bytes]) => [block, bytes[511]]),
      [
        [1, 0x41],
        [255, 2],
        [256, 3],
      ],
    );
  });

  it('checks CRCs once CMD59 asks for it', () => {
    const { command, transmit, slot, id } = cardRig().start();
    assert.deepEqual([command(16, 512, 0xff), command(59, 1), command(16, 512, 0xff)], [0, 0, 0x08]);
    assert.deepEqual([command(24), transmit(0xfe, filled(1), 0xffff), slot.writtenBlocks(id).size], [0, 0x0b, 0]);
  });

  it('takes back a write with a restore, and costs a snapshot nothing for blocks written earlier', () => {
    const { machine, slot, id } = cardRig();
    const empty = machine.save();
    for (let block = 0; block < 2000; block++) slot.write(block, new Uint8Array(512).fill(1));
    const full = machine.save(empty);
    slot.write(5, new Uint8Array(512).fill(2));
    assert.ok(machine.save(full).ownBytes < 16_000);
    machine.restore(full);
    assert.equal(slot.read(5)[0], 1);
    machine.restore(empty);
    assert.equal(slot.writtenBlocks(id).size, 0);
  });

  it('is silent when out of its slot, and must be started again when back', () => {
    const card = cardRig().start();
    card.board.send({ kind: 'card', card: null });
    assert.equal(card.command(0), undefined);
    card.board.send({ kind: 'card', card: card.id });
    assert.deepEqual([card.command(17), card.command(0)], [undefined, 1]);
  });

  it('works in mode 3, and from GPIO', () => {
    for (const rig of [devicesRig({ mode: 3 }), bitBanged(devicesRig())]) {
      const { command, receive, block, warnings } = cardRig(8, rig).start();
      assert.deepEqual([command(17, 1024), receive(), warnings], [0, block(2), []]);
    }
  });
});
