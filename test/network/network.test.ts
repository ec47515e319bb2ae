import fc from 'fast-check';
import assert from 'node:assert/strict';
import { neighbourOf, parseForward } from '../../src/network/addresses';
import { Network } from '../../src/network/network';
import * as packets from '../../src/network/packets';
import { SECOND } from '../../src/engine/clock';
import { fuzz } from '../support/fuzz';
import { mutated } from '../symbols/mutate';
import { called, fakeClient, GATEWAY, GUEST, ip, segmentsIn } from './guest';

const { ACK, arpFrame, datagramFrame, EVERYONE, readArp, readDatagram, RST, segmentFrame, SYN, udpFrame } = packets;
const [DISCOVER, OFFER, REQUEST, ACKNOWLEDGE, NAK] = [1, 2, 3, 5, 6];
const ELSEWHERE = { ...GATEWAY, ip: ip('192.0.2.1') };

function dhcp(type, ...options) {
  const message = new Uint8Array(260);
  message.set([1, 1, 6, 0, 0xca, 0xfe]);
  message.set([99, 130, 83, 99, 0, 53, 1, type, ...options, 255], 236);
  return udpFrame({ ...GUEST, ip: 0 }, EVERYONE, [68, 67], message);
}

const ping = (to) =>
  datagramFrame({ from: GUEST, to, protocol: 1, payload: Uint8Array.of(8, 0, 0xf7, 0xfc, 0, 1, 0, 2) });
const askFor = (address) => arpFrame('request', GUEST, { ...EVERYONE, ip: address });
const answers = (frame, network = new Network()) => network.receive(frame, 0);

describe('the built-in network', () => {
  it('leases one address by DHCP, and refuses any other', () => {
    const lease = (frame, network = undefined) => {
      const message = Buffer.from(answers(frame, network)[0].subarray(42));
      return [message.readUInt16BE(4), message[242], message.subarray(16, 20).join('.')];
    };
    assert.deepEqual(lease(dhcp(DISCOVER)), [0xcafe, OFFER, '10.0.2.15']);
    assert.deepEqual(lease(dhcp(REQUEST, 50, 4, 10, 0, 2, 15)), [0xcafe, ACKNOWLEDGE, '10.0.2.15']);
    assert.deepEqual(lease(dhcp(REQUEST, 50, 4, 10, 0, 2, 16)), [0xcafe, NAK, '0.0.0.0']);
    assert.deepEqual(lease(dhcp(DISCOVER), new Network(ip('172.16.0.9'))), [0xcafe, OFFER, '172.16.0.9']);
  });

  it('answers ARP and ping for its own address alone', () => {
    assert.deepEqual(readArp(answers(askFor(GATEWAY.ip))[0]).sender, GATEWAY);
    assert.deepEqual([...readDatagram(answers(ping(GATEWAY))[0]).payload], [0, 0, 0xff, 0xfc, 0, 1, 0, 2]);
    assert.deepEqual(
      [askFor(GUEST.ip), askFor(ELSEWHERE.ip), ping(ELSEWHERE)].flatMap((each) => answers(each)),
      [],
    );
  });

  it('refuses every connection that the firmware begins', () => {
    const syn = { fromPort: 1024, toPort: 80, seq: 7, ack: 0, flags: SYN, window: 100, data: new Uint8Array() };
    for (const to of [GATEWAY, ELSEWHERE]) {
      const [{ flags, ack }] = segmentsIn(answers(segmentFrame(GUEST, to, syn)));
      assert.deepEqual([flags, ack], [RST | ACK, 8]);
    }
  });

  it('keeps a client waiting until the firmware has an address, and again after a reset', () => {
    const network = new Network();
    for (const start of [0, 1000]) {
      network.connect(fakeClient(), 80);
      for (const time of [0, 500]) assert.equal(readArp(network.poll((start + time) * SECOND)[0]).target, GUEST.ip);
      network.receive(arpFrame('reply', GUEST, GATEWAY), 0);
      assert.equal(segmentsIn(network.poll((start + 500) * SECOND))[0].flags, SYN);
      network.forgetGuest();
      assert.equal(segmentsIn(network.poll((start + 500) * SECOND))[0].flags, RST | ACK);
    }
  });

  it('takes an address of its own next to a fixed one', () => {
    const pairs = { '192.168.1.1': '192.168.1.2', '192.168.1.254': '192.168.1.253', '10.0.2.2': '10.0.2.1' };
    for (const [guest, own] of Object.entries(pairs)) assert.equal(neighbourOf(ip(guest)), ip(own));
  });

  it('names the mistake in a forward', () => {
    const mistakes = {
      '80': /use HOST:GUEST/,
      '70000:80': /host's port is a number from 0/,
      '80:0': /firmware's port is a number from 1/,
      '80:1.2.3.999:80': /cannot have the address 1\.2\.3\.999/,
    };
    for (const [text, message] of Object.entries(mistakes)) assert.throws(() => parseForward(text), message);
  });

  it('outlives damaged frames, even with right checksums, and goes on answering', () => {
    const samples = [dhcp(REQUEST, 50, 4, 10, 0, 2, 15), ping(GATEWAY), askFor(GATEWAY.ip)];
    const { frame: segment } = called();
    samples.push(segment({ text: 'some data' }), segment({ seq: -1, flags: SYN | ACK, mss: 100 }));
    function mend(frame) {
      const bytes = Buffer.from(frame);
      const seal = (at, covered) => bytes.writeUInt16BE(packets.checksum((bytes.writeUInt16BE(0, at), covered())), at);
      if (bytes.length < 52) return frame;
      seal(24, () => bytes.subarray(14, 34));
      const pseudo = Buffer.of(0, 6, ...packets.be16(bytes.length - 34));
      if (bytes[23] === 6) seal(50, () => Buffer.concat([pseudo, bytes.subarray(26)]));
      if (bytes[23] === 17) bytes.writeUInt16BE(0, 40);
      return bytes;
    }
    const damaged = fc.oneof(...samples.map((sample) => mutated(sample)));
    const frame = fc.oneof(
      damaged.map(mend),
      damaged.map(mend),
      fc.tuple(damaged, fc.nat(70)).map(([bytes, length]) => bytes.subarray(0, length)),
    );
    const survives = (frames, isOpen) => {
      const { network, accept } = called('request');
      if (isOpen) accept();
      for (const [index, each] of frames.entries()) {
        for (const sent of [...network.receive(each, index * SECOND), ...network.poll(index * SECOND)])
          assert.ok(readArp(sent) ?? readDatagram(sent));
      }
      assert.equal(answers(ping(GATEWAY), network).length, 1);
    };
    fc.assert(fc.property(fc.array(frame), fc.boolean(), survives), fuzz(1, 200));
  });
});
