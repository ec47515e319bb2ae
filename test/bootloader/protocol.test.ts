import assert from 'node:assert/strict';
import { MILLISECOND } from '../../src/engine/clock';
import { simulate } from '../support/session';
import { APPLICATION, contentOf, failureOf, openLoader, passes, pattern, REPLACEMENT } from './rig';

const START = { uart0: 'loader sync', ssi0: 'loader port ssi0' };
const FMPPE0 = 0x400fe400;
const RESC = 0x400fe05c;

for (const [port, start] of Object.entries(START)) {
  describe(`the serial loader on ${port}`, () => {
    it('gives each status code', () =>
      passes(`${start}; loader ping; expect loader ack; expect loader status 0x40
        loader raw 03 26 26; expect loader ack; expect loader status 0x41; expect loader status unknown-command
        loader raw 04 22 21 01; expect loader status 0x42; loader raw 03 22 22; expect loader status invalid-command
        loader download 0x3FFFC 8; expect loader status 0x43; loader download 0x800 0xFFFFFFFC; expect loader status 0x43
        loader data 01; expect loader status invalid-address
        loader download 0x3FFFC 4; expect loader status success; loader data 01 02 03 04 05; expect loader status 0x43`));

    it('refuses a bad checksum, and programs the retry at the same address', async () => {
      const rig = await passes(`${start}; loader download 0x800 8; loader data 01 02 03 04
        loader corrupt; loader data AA AA AA AA; expect loader nak; expect loader status success
        loader data 05 06 07 08; expect loader ack; loader raw 03 21 20; expect loader nak`);
      assert.equal(rig.flash(0x800, 9).toString('hex'), '0102030405060708ff');
    });

    it('is in step again after a stray byte and padding', () =>
      passes(`${start}; loader raw 01; expect loader nak; loader raw 06 03 20 20 00 00; expect loader nak
        loader raw FF; loader ping; expect loader ack; loader raw 00 00 03 20 20; expect loader ack
        loader raw 03 23 23; loader raw 33; expect loader status success`));

    it('erases just the pages in the range, and takes any alignment and the largest packet', async () => {
      const files = { 'old.bin': Buffer.alloc(0x1000), 'new.bin': pattern(601) };
      const script = `${start}; loader download 0xFFE 5; loader data 01 02 03; loader data 04 05
        loader flash "new.bin" at 0x2000 by 252`;
      const rig = await passes(script, { images: ['old.bin@0x800'] }, files);
      const bytesAt = (...addresses) => addresses.map((address) => rig.flash(address, 1)[0]);
      assert.deepEqual(bytesAt(0xbff, 0xc00, 0x13ff, 0x1400), [0, 0xff, 0xff, 0]);
      assert.equal(rig.flash(0xffd, 7).toString('hex'), 'ff0102030405ff');
      assert.deepEqual(rig.flash(0x2000, 601), pattern(601));
    });

    it('fails on a protected page, and leaves it as it was', async () => {
      const script = `${start}; wait 2ms; loader download 0x1000 4; expect loader status flash-failure; loader flash "old.bin" at 0x1400`;
      const rig = await openLoader(script, { images: ['old.bin@0x1000'] }, { 'old.bin': pattern(8) });
      rig.machine.run({ time: MILLISECOND });
      rig.machine.writeMemory(FMPPE0, Uint8Array.of(0xfb, 0xff, 0xff, 0xff));
      assert.match(await rig.finish(), /success for DOWNLOAD 8 bytes at 0x1400\n.*flash-failure \(0x44\)/);
      assert.deepEqual(rig.flash(0x1000, 8), pattern(8));
    });

    it('runs an address with or without bit 0, and is back after a reset', async () => {
      const entry = contentOf(APPLICATION).readUInt32LE(4);
      const started = 'expect loader ack; expect uart0 "running at 0x800"';
      const rig = await passes(`${start}; loader flash "${APPLICATION}" by 128; loader run ${entry}; ${started}
        reset; ${start}; loader run ${entry - 1}; ${started}; expect ticks == 1
        reset; ${start}; loader reset; expect loader ack; ${start}; loader ping; expect loader ack`);
      assert.equal(rig.flash(RESC, 1)[0] & 0x10, 0x10, 'a software reset');
      assert.match(rig.output, /^(Downloaded, and running at 0x800[.\r\n]*){2}$/);
    });

    it('keeps to the port that was used first', async () => {
      const other = port === 'uart0' ? 'ssi0' : 'uart0';
      const failure = await failureOf(`${start}; loader ping; loader port ${other}; loader ping`);
      assert.match(failure, new RegExp(`no firmware listens on ${other}`));
    });
  });
}

describe('the serial loader', () => {
  const download = 'loader flash "data.bin" at 0x800 by 64';
  const files = { 'data.bin': pattern(128) };

  for (const baud of [1200, 9600, 57600, 115200, 230400, 250000]) {
    it(`finds ${baud} baud by timing the pin, from the crystal alone`, async () => {
      const rig = await passes(`loader sync; ${download}`, { baud }, files);
      assert.deepEqual(rig.flash(0x800, 128), pattern(128));
      assert.ok(Math.abs(rig.machine.chip.blocksOf('uart')[0].settings.baud / baud - 1) < 0.01);
      assert.equal(rig.machine.clock.hertz, 8e6);
    });
  }

  it('keeps up with an SSI clock of a twelfth of the crystal', async () => {
    const rig = await passes(
      `loader port ssi0 at 666kHz; loader flash "data.bin" at 0x800 by 252`,
      {},
      { 'data.bin': pattern(2100) },
    );
    assert.deepEqual(rig.flash(0x800, 2100), pattern(2100));
    assert.ok(!rig.exchange().includes('NAK'));
  });

  it('is not misled by bytes before auto-baud, and answers a second one', async () => {
    for (const noise of ['00', '41', '0D 0A', '55', 'AA FF 15'])
      await passes(
        `loader raw ${noise}; loader sync 38400; loader ping; expect loader ack; loader sync; expect loader status success`,
      );
    await passes('loader raw 55 55; expect loader ack; loader ping; expect loader ack');
  });

  it('answers an outside client with the bytes of the data sheet, even if it sends all at once', async () => {
    const { machine } = await simulate({ loader: true });
    const received = [];
    machine.board.serialPorts[0].onByte.add((byte) => received.push(byte));
    machine.board.send({
      kind: 'uart',
      uart: 0,
      bytes: Buffer.from('5555' + '032020' + '032323' + 'cc' + '032120', 'hex'),
    });
    machine.run({ time: 10 * MILLISECOND });
    assert.equal(Buffer.from(received).toString('hex'), 'cc' + 'cc' + 'cc034040' + '33');
  });

  it('repeats a damaged packet of an image, and says why a command gets no answer', async () => {
    const rig = await passes(`loader corrupt; ${download}`, {}, files);
    assert.deepEqual(rig.exchange().slice(2, 5), [
      'DOWNLOAD 128 bytes at 0x800, bad checksum',
      'NAK',
      'DOWNLOAD 128 bytes at 0x800',
    ]);
    assert.match(await failureOf('loader ping'), /waiting for auto-baud/);
    assert.match(await failureOf('loader sync; loader run'), /RUN needs an address/);
    assert.match(await failureOf('loader sync; loader ping; expect loader nak'), /wanted: NAK\n.*seen: +ACK/);
  });

  it('survives a power cut in the middle of a download, and then takes the image whole', async () => {
    const rig = await openLoader(`loader flash "${APPLICATION}"`);
    const image = contentOf(APPLICATION);
    while (rig.decoder.pages[2] < 200 || !rig.decoder.unfinished)
      rig.machine.run({ cycle: rig.machine.clock.cycle + 1000 });
    rig.machine.board.send({ kind: 'power-cycle' });
    rig.machine.run({ time: 1000 * MILLISECOND });
    assert.match(rig.results[0].failure, /the chip was reset before it answered/);
    assert.deepEqual(rig.flash(0x800, 208), Buffer.concat([image.subarray(0, 200), Buffer.alloc(8, 0xff)]));
    await rig.session.script.enter(`loader flash "${APPLICATION}" by 252`);
    rig.machine.run({ time: 3000 * MILLISECOND });
    assert.equal(rig.results[1].failure, undefined);
    assert.deepEqual(rig.flash(0x800, image.length), image);
  });

  it('carries out typed commands in their order, each after the one before has ended', async () => {
    const rig = await openLoader('wait 10s');
    const lines = ['loader sync', `loader flash "${APPLICATION}" by 252`, 'loader run'];
    for (const line of lines) await rig.session.script.enter(line);
    // Each result ends a run.
    lines.forEach(() => rig.machine.run({ time: 1000 * MILLISECOND }));
    assert.deepEqual(
      rig.results.map(({ failure }) => failure),
      [undefined, undefined, undefined],
    );
    assert.match(rig.exchange().at(-2), /^RUN at/);
  });

  it('counts RUN as done when the application exits at once', async () => {
    // movs r0, #0x18; movs r1, #0; bkpt 0xAB: semihosting's exit.
    const script = 'loader sync; loader download 0x800 6; loader data 18 20 00 21 AB BE; loader run 0x800';
    await passes(`${script}; expect loader ack within 1ms`);
    assert.match(await failureOf(`${script}; loader ping`), /seen: +no answer/);
    assert.match(await failureOf('loader sync; expect loader status success within 50us'), /within 50 µs/);
  });

  it('takes Intel HEX, with one DOWNLOAD for pieces that share a page', async () => {
    const hex = ':020800000102F3\n:020810000304DF\n:01400000AA15\n:00000001FF\n';
    const rig = await passes('loader flash "app.hex"', {}, { 'app.hex': hex });
    const downloads = rig.exchange().filter((text) => text.startsWith('DOWNLOAD'));
    assert.deepEqual(downloads, ['DOWNLOAD 20 bytes at 0x800', 'DOWNLOAD 4 bytes at 0x4000']);
    assert.equal(rig.flash(0x800, 18).toString('hex'), `0102${'ff'.repeat(14)}0304`);
  });

  it('overwrites itself, and stays replaced with a state file', async () => {
    const script = `loader flash "${REPLACEMENT}" by 252; loader reset; expect uart0 "Hello"; expect blinks.count == 1`;
    const { cwd } = await passes(script, { state: 'chip.state' });
    const again = await passes('expect uart0 "Hello"', { state: `${cwd}/chip.state` });
    assert.match(again.notices.join(), /no longer holds the factory's serial loader/);
  });

  it('is lost for good if the power fails once it has erased itself', async () => {
    const { cwd } = await passes('loader sync; loader download 0 2048; expect loader status success', {
      state: 'chip.state',
    });
    await assert.rejects(openLoader('loader sync', { state: `${cwd}/chip.state` }), /nothing to run/);
  });

  it('stays beside an image above it, and gives way to one below 0x800', async () => {
    const entry = contentOf(APPLICATION).readUInt32LE(4);
    await passes(`expect not uart0 "running" for 50ms; loader sync; loader run ${entry}; expect uart0 "running"`, {
      images: [APPLICATION],
    });
    const { notices } = await passes('expect uart0 "Hello"', { images: [REPLACEMENT] });
    assert.match(notices.join(), /hello\.elf lies in the first 2 KB of flash, so it replaces the serial loader/);
  });
});
