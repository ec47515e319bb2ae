import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { scratch } from '../../support/cli';
import { firmwarePath } from '../../support/machine';
import { simulate } from '../../support/session';

const [INTERFACE_BLOCK, PACKET_BLOCK] = [1, 6];
const LINK_TYPES = { 1: 'Ethernet', 227: 'CAN' };

/** Captures a frame on each of these links, and outlines the blocks of the file. */
async function capture(...links) {
  const pcap = path.join(scratch(), 'out.pcap');
  const { session, machine, notices } = await simulate({ images: [firmwarePath('counter')], pcap });
  const { ethernet, can } = machine.board;
  const frame = { id: 1, extended: false, remote: false, dlc: 0, data: [] };
  for (const link of links) {
    if (link === 'CAN') can.onFrame.emit({ frame, time: 0, sender: undefined });
    else ethernet.onFrameToChip.emit({ bytes: new Uint8Array(60), time: 0 });
  }
  await session.finish();
  const [bytes, blocks] = [readFileSync(pcap), []];
  for (let at = 0; at < bytes.length; at += bytes.readUInt32BE(at + 4)) {
    const type = bytes.readUInt32BE(at);
    if (type === INTERFACE_BLOCK) blocks.push(LINK_TYPES[bytes.readUInt16BE(at + 8)]);
    if (type === PACKET_BLOCK) blocks.push(`frame on ${bytes.readUInt32BE(at + 8)}`);
  }
  return { blocks, notices };
}

describe('a capture', () => {
  it('declares only the link that has frames, and Ethernet if none has', async () => {
    assert.deepEqual(await capture('CAN', 'CAN'), { blocks: ['CAN', 'frame on 0', 'frame on 0'], notices: [] });
    assert.deepEqual(await capture('Ethernet'), { blocks: ['Ethernet', 'frame on 0'], notices: [] });
    assert.deepEqual(await capture(), { blocks: ['Ethernet'], notices: [] });
  });

  it('holds both links, and says that tcpdump does not read that', async () => {
    const { blocks, notices } = await capture('CAN', 'Ethernet', 'CAN');
    assert.deepEqual(blocks, ['CAN', 'frame on 0', 'Ethernet', 'frame on 1', 'frame on 0']);
    assert.match(notices.join(), /out\.pcap has both Ethernet and CAN frames.*tcpdump/);
  });
});
