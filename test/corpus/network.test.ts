import assert from 'node:assert/strict';
import { runOnOneBus } from '../../src/board/can-link';
import { formatFrame } from '../../src/chip/peripherals/can/frame';
import { MILLISECOND, SECOND } from '../../src/engine/clock';
import { machineWithImage, warningsOf } from '../support/machine';
import { describeCorpus, vendorImages } from './vendor';

const SERVER_MAC = [2, 0, 0, 0, 0, 1];
const SERVER_IP = [10, 0, 0, 1];
const LEASED_IP = [10, 0, 0, 77];
const EVERYONE = Array(6).fill(0xff);
const BOOTP_START = 42;
const [OFFER, ACK] = [2, 5];

const isBootp = (frame) => frame.readUInt16BE(12) === 0x0800 && frame[23] === 17 && frame.readUInt16BE(36) === 67;
const isArpReply = (frame) => frame.readUInt16BE(12) === 0x0806 && frame[21] === 2;

function dhcpAnswer(request) {
  const body = Buffer.alloc(300);
  request.copy(body, 0, BOOTP_START, BOOTP_START + 240);
  body[0] = 2;
  body.set(LEASED_IP, 16);
  const isDiscover = request.includes(Buffer.of(53, 1, 1), BOOTP_START + 240);
  body.set([53, 1, isDiscover ? OFFER : ACK, 54, 4, ...SERVER_IP, 51, 4, 0, 1, 0, 0, 1, 4, 255, 0, 0, 0, 255], 240);
  const ip = Buffer.of(0x45, 0, 1, 72, 0, 0, 0, 0, 64, 17, 0, 0, ...SERVER_IP, 255, 255, 255, 255);
  let sum = 0;
  for (let offset = 0; offset < ip.length; offset += 2) sum += ip.readUInt16BE(offset);
  ip.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return Uint8Array.of(...EVERYONE, ...SERVER_MAC, 8, 0, ...ip, 0, 67, 0, 68, 1, 52, 0, 0, ...body);
}

// prettier-ignore
const ARP_REQUEST = Uint8Array.of(
  ...EVERYONE, ...SERVER_MAC, 8, 6, 0, 1, 8, 0, 6, 4, 0, 1, ...SERVER_MAC, ...SERVER_IP, 0, 0, 0, 0, 0, 0, ...LEASED_IP,
);

function start(image) {
  const machine = machineWithImage(image.elf);
  return { machine, board: machine.board, warnings: warningsOf(machine) };
}

function framesFrom(board) {
  const frames = [];
  board.ethernet.onFrameFromChip.add(({ bytes }) => frames.push(Buffer.from(bytes)));
  return frames;
}

function runUntil(machine, seconds, isDone, between = () => {}) {
  while (!isDone()) {
    assert.ok(machine.clock.time < seconds * SECOND, `not done after ${seconds} s`);
    between();
    assert.deepEqual(machine.run({ time: machine.clock.time + 100 * MILLISECOND }), []);
  }
}

describeCorpus('the vendor’s network programs', () => {
  for (const image of ['enet_lwip', 'enet_uip', 'enet_io', 'enet_ptpd'].flatMap((name) => vendorImages(name))) {
    it(`${image.program} (${image.toolchain}) takes an address by DHCP and answers ARP for it`, () => {
      const { machine, board, warnings } = start(image);
      const frames = framesFrom(board);
      board.ethernet.onFrameFromChip.add(() => {
        if (isBootp(frames.at(-1))) board.apply({ kind: 'ethernet', bytes: dhcpAnswer(frames.at(-1)) });
      });
      const ask = () => board.send({ kind: 'ethernet', bytes: ARP_REQUEST });
      runUntil(machine, 8, () => frames.some(isArpReply), ask);
      assert.deepEqual([[...frames.find(isArpReply).subarray(28, 32)], warnings], [LEASED_IP, []]);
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

  for (const image of vendorImages('can_fifo')) {
    it(`can_fifo (${image.toolchain}) has its blocks echoed by can_device_fifo`, () => {
      const device = vendorImages('can_device_fifo').find(({ toolchain }) => toolchain === image.toolchain);
      const nodes = [image, device].map(start);
      const heard = [];
      nodes[0].board.send({ kind: 'can-node', present: true });
      nodes[0].board.can.testNode.onReceived.add(({ frame }) => heard.push(formatFrame(frame)));
      const machines = nodes.map(({ machine }) => machine);
      assert.equal(runOnOneBus(machines, 200 * MILLISECOND), null);
      assert.deepEqual(
        [heard[0], heard[8], heard[16]],
        ['0x008 01 02 03 04 05 06 07 08', '0x00B 01 02 03 04 05 06 07 08', '0x008 0C 0D 0E 0F 10 11 12 13'],
      );
      for (const { machine, warnings } of nodes)
        assert.deepEqual([machine.chip.can.regs.CANERR.value, warnings], [0, []]);
    });
  }

  for (const image of vendorImages('can_device_qs')) {
    it(`can_device_qs (${image.toolchain}) tells its version`, () => {
      const { machine, board, warnings } = start(image);
      const heard = [];
      board.can.testNode.onReceived.add(({ frame }) => heard.push(formatFrame(frame)));
      machine.run({ time: 50 * MILLISECOND });
      board.send({ kind: 'can', frame: { id: 0x20, extended: false, remote: false, dlc: 1, data: [1] } });
      runUntil(machine, 1, () => heard.includes('0x021 01 00 00 00'));
      assert.deepEqual(warnings, []);
    });
  }
});
