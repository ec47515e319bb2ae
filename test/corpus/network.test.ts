import assert from 'node:assert/strict';
import { formatFrame } from '../../src/chip/peripherals/can/frame';
import { MILLISECOND, SECOND } from '../../src/engine/clock';
import { startCli } from '../support/cli';
import { machineWithImage, warningsOf } from '../support/machine';
import { runScript } from '../support/session';
import { readScreen } from './bench';
import { describeCorpus, vendorImages } from './vendor';

const isBootp = (frame) => frame.readUInt16BE(12) === 0x0800 && frame[23] === 17 && frame.readUInt16BE(36) === 67;

/** The page of enet_uip counts its visits. */
const fetchPage = async (url) => (await (await fetch(url)).text()).replace(/sent \d+ times/, '');

function start(image) {
  const machine = machineWithImage(image.elf);
  return { machine, board: machine.board, warnings: warningsOf(machine) };
}

function framesFrom(board) {
  const frames = [];
  board.ethernet.onFrameFromChip.add(({ bytes }) => frames.push(Buffer.from(bytes)));
  return frames;
}

function runUntil(machine, seconds, isDone) {
  while (!isDone()) {
    assert.ok(machine.clock.time < seconds * SECOND, `not done after ${seconds} s`);
    assert.deepEqual(machine.run({ time: machine.clock.time + 100 * MILLISECOND }), []);
  }
}

describeCorpus('the vendor’s network programs', () => {
  for (const image of ['enet_lwip', 'enet_uip', 'enet_io', 'enet_ptpd'].flatMap((name) => vendorImages(name))) {
    it(`${image.program} (${image.toolchain}) serves its page to the host, time after time`, async () => {
      const run = startCli(['run', image.elf, '--forward', '0:80']);
      try {
        const [url] = await run.seen('stderr', /http:\S+\/(?=\n)/);
        const page = await fetchPage(url);
        assert.match(page, /<html>.*<\/html>/is);
        for (let count = 0; count < 8; count++) assert.equal(await fetchPage(url), page);
      } finally {
        run.child.kill('SIGINT');
      }
      const { stderr } = await run.ended;
      assert.match(stderr, /has the address 10\.0\.2\.15/);
      assert.doesNotMatch(stderr, /warning/);
    });
  }

  for (const image of vendorImages('can_fifo')) {
    it(`can_fifo (${image.toolchain}) has its blocks echoed by can_device_fifo`, async () => {
      const device = vendorImages('can_device_fifo').find(({ toolchain }) => toolchain === image.toolchain);
      const { failure, warnings, machine } = await runScript(
        image.elf,
        `node device "${device.elf}"
         expect can 0x008 01 02 03 04 05 06 07 08
         expect can 0x00B 01 02 03 04 05 06 07 08
         expect can 0x008 0C 0D 0E 0F 10 11 12 13
         detach can
         wait 1.7s
         expect CAN0.CANERR == 0 within 0s
         on device expect CAN0.CANERR == 0 within 0s`,
      );
      assert.deepEqual([failure, warnings], [undefined, []]);
      assert.match(readScreen(machine.board.devices.display.pixels()), /Running/);
    });
  }

  for (const image of vendorImages('boot_eth')) {
    it(`boot_eth (${image.toolchain}) asks for a BOOTP server`, () => {
      const { machine, board, warnings } = start(image);
      const frames = framesFrom(board);
      runUntil(machine, 8, () => frames.some(isBootp));
      assert.deepEqual(warnings, []);
    });
  }

  for (const image of vendorImages('can_device_qs')) {
    it(`can_device_qs (${image.toolchain}) tells its version`, () => {
      const { machine, board, warnings } = start(image);
      const heard = [];
      board.can.testNode.onReceived.add((frame) => heard.push(formatFrame(frame)));
      machine.run({ time: 50 * MILLISECOND });
      board.send({ kind: 'can', frame: { id: 0x20, extended: false, remote: false, dlc: 1, data: [1] } });
      runUntil(machine, 1, () => heard.includes('0x021 01 00 00 00'));
      assert.deepEqual(warnings, []);
    });
  }
});
