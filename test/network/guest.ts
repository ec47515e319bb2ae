import { Network } from '../../src/network/network';
import { ACK, arpFrame, EVERYONE, readDatagram, readSegment, segmentFrame, SYN } from '../../src/network/packets';
import { MILLISECOND } from '../../src/engine/clock';

export const ip = (text) => Buffer.from(text.split('.').map(Number)).readUInt32BE();
export const GUEST = { mac: Uint8Array.of(2, 1, 1, 1, 1, 1), ip: ip('10.0.2.15') };
export const GATEWAY = { mac: Uint8Array.of(2, 0, 10, 0, 2, 2), ip: ip('10.0.2.2') };
export const segmentsIn = (frames) => frames.map((frame) => readSegment(readDatagram(frame)));
export const textOf = ({ data }) => Buffer.from(data).toString('latin1');

/** The host's end, which a test fills and reads. */
export function fakeClient(text = '') {
  return {
    unsent: text,
    isDone: false,
    isBroken: false,
    backlog: 0,
    received: '',
    events: [],
    get hasEnded() {
      return this.isDone && this.unsent === '';
    },
    take(most) {
      const bytes = Buffer.from(this.unsent.slice(0, most), 'latin1');
      this.unsent = this.unsent.slice(most);
      return bytes;
    },
    give(data) {
      this.received += textOf({ data });
    },
    end() {
      this.events.push('end');
    },
    close(how) {
      this.events.push(how);
    },
  };
}

/** The first number of the firmware's data, just short of the wrap. */
const GUEST_START = 2 ** 32 - 3;

/** A network that has called the firmware. Tests count sequence numbers from each side's first byte of data. */
export function called(text = '') {
  const network = new Network();
  const client = fakeClient(text);
  let now = 0;
  network.receive(arpFrame('request', GUEST, { ...EVERYONE, ip: GUEST.ip }), now);
  network.connect(client, 80);
  const [syn] = segmentsIn(network.poll(now));
  const relative = (frames) =>
    segmentsIn(frames).map((segment) => ({
      ...segment,
      seq: (segment.seq - syn.seq - 1) | 0,
      ack: (segment.ack - GUEST_START) | 0,
      text: textOf(segment),
    }));
  const frame = ({ seq = 0, ack = 0, flags = ACK, window = 4096, text = '', mss = undefined }) =>
    segmentFrame(GUEST, GATEWAY, {
      ...{ fromPort: 80, toPort: syn.fromPort, flags, window, mss, data: Buffer.from(text, 'latin1') },
      ...{ seq: (GUEST_START + seq) >>> 0, ack: (syn.seq + 1 + ack) >>> 0 },
    });
  const say = (segment) => relative(network.receive(frame(segment), now));
  return {
    ...{ network, client, frame, say },
    accept: (more = {}) => say({ seq: -1, flags: SYN | ACK, ...more }).slice(1),
    wait: (milliseconds) => relative(network.poll((now += milliseconds * MILLISECOND))),
  };
}
