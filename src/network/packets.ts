/** Ethernet, ARP, IPv4, UDP and TCP as bytes. A reader gives undefined for what is cut short or damaged. */

/** IP addresses are unsigned numbers. */
export interface NetHost {
  readonly mac: Uint8Array;
  readonly ip: number;
}

export interface Arp {
  readonly isRequest: boolean;
  readonly sender: NetHost;
  readonly target: number;
}

export interface Datagram {
  readonly from: NetHost;
  readonly to: NetHost;
  readonly protocol: number;
  readonly payload: Uint8Array;
}

export interface TcpSegment {
  readonly fromPort: number;
  readonly toPort: number;
  readonly seq: number;
  readonly ack: number;
  readonly flags: number;
  readonly window: number;
  readonly mss?: number;
  readonly data: Uint8Array;
}

export const PROTOCOL = { ICMP: 1, TCP: 6, UDP: 17 } as const;
export const [FIN, SYN, RST, PSH, ACK] = [1, 2, 4, 8, 16];
export const EVERYONE: NetHost = { mac: new Uint8Array(6).fill(0xff), ip: 0xffffffff };
export const NO_BYTES = new Uint8Array();

const ETHER_TYPE = { IP: 0x0800, ARP: 0x0806 } as const;
const ETHERNET_HEADER = 14;
const IP_HEADER = 20;
const UDP_HEADER = 8;
const TCP_HEADER = 20;
/** Hardware and protocol types, and the lengths of their addresses. */
const ARP_FORMAT = [0, 1, 8, 0, 6, 4];
const ARP_BYTES = 28;
const FRAGMENT_BITS = 0x3fff;
const DONT_FRAGMENT = 0x4000;
const TIME_TO_LIVE = 64;
const MSS_OPTION = 2;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
export const be16 = (value: number): number[] => [(value >>> 8) & 0xff, value & 0xff];
export const be32 = (value: number): number[] => [...be16(value >>> 16), ...be16(value)];
export const formatAddress = (ip: number): string => be32(ip).join('.');

export function joinBytes(...parts: ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** RFC 1071. It is 0 for bytes that hold their right checksum. */
export function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (let index = 0; index < bytes.length; index++) sum += index & 1 ? bytes[index] : bytes[index] << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

function transportChecksum({ from, to, protocol, payload }: Datagram): number {
  return checksum(joinBytes(be32(from.ip), be32(to.ip), be16(protocol), be16(payload.length), payload));
}

function contentOf(frame: Uint8Array, type: number, least: number): Uint8Array | undefined {
  if (frame.length < ETHERNET_HEADER + least || viewOf(frame).getUint16(12) !== type) return undefined;
  return frame.subarray(ETHERNET_HEADER);
}

export function readArp(frame: Uint8Array): Arp | undefined {
  const body = contentOf(frame, ETHER_TYPE.ARP, ARP_BYTES);
  if (!body || ARP_FORMAT.some((byte, index) => body[index] !== byte)) return undefined;
  const view = viewOf(body);
  const sender = { mac: body.slice(8, 14), ip: view.getUint32(14) };
  return { isRequest: view.getUint16(6) === 1, sender, target: view.getUint32(24) };
}

export function arpFrame(kind: 'request' | 'reply', from: NetHost, to: NetHost): Uint8Array {
  const [operation, known] = kind === 'request' ? [1, new Uint8Array(6)] : [2, to.mac];
  const body = joinBytes(ARP_FORMAT, be16(operation), from.mac, be32(from.ip), known, be32(to.ip));
  return joinBytes(to.mac, from.mac, be16(ETHER_TYPE.ARP), body);
}

/** Fragments are not put together. */
export function readDatagram(frame: Uint8Array): Datagram | undefined {
  const packet = contentOf(frame, ETHER_TYPE.IP, IP_HEADER);
  if (!packet || packet[0] >> 4 !== 4) return undefined;
  const view = viewOf(packet);
  const [header, total] = [(packet[0] & 0xf) * 4, view.getUint16(2)];
  if (header < IP_HEADER || total < header || total > packet.length) return undefined;
  if (view.getUint16(6) & FRAGMENT_BITS || checksum(packet.subarray(0, header)) !== 0) return undefined;
  return {
    from: { mac: frame.slice(6, 12), ip: view.getUint32(12) },
    to: { mac: frame.slice(0, 6), ip: view.getUint32(16) },
    protocol: packet[9],
    payload: packet.subarray(header, total),
  };
}

export function datagramFrame({ from, to, protocol, payload }: Datagram): Uint8Array {
  const start = [0x45, 0, ...be16(IP_HEADER + payload.length), 0, 0, ...be16(DONT_FRAGMENT), TIME_TO_LIVE, protocol];
  const header = joinBytes(start, be16(0), be32(from.ip), be32(to.ip));
  header.set(be16(checksum(header)), start.length);
  return joinBytes(to.mac, from.mac, be16(ETHER_TYPE.IP), header, payload);
}

export function readUdp(datagram: Datagram): { readonly toPort: number; readonly data: Uint8Array } | undefined {
  const { protocol, payload } = datagram;
  if (protocol !== PROTOCOL.UDP || payload.length < UDP_HEADER) return undefined;
  const view = viewOf(payload);
  if (view.getUint16(6) !== 0 && transportChecksum(datagram) !== 0) return undefined;
  return { toPort: view.getUint16(2), data: payload.subarray(UDP_HEADER, view.getUint16(4)) };
}

export function udpFrame(from: NetHost, to: NetHost, ports: [from: number, to: number], data: Uint8Array): Uint8Array {
  const payload = joinBytes(ports.flatMap(be16), be16(UDP_HEADER + data.length), be16(0), data);
  const datagram = { from, to, protocol: PROTOCOL.UDP, payload };
  payload.set(be16(transportChecksum(datagram) || 0xffff), 6);
  return datagramFrame(datagram);
}

function readMss(options: Uint8Array): number | undefined {
  for (let at = 0; at + 4 <= options.length && options[at] !== 0;) {
    if (options[at] === MSS_OPTION) return viewOf(options).getUint16(at + 2);
    at += options[at] === 1 ? 1 : Math.max(options[at + 1], 2);
  }
  return undefined;
}

export function readSegment(datagram: Datagram): TcpSegment | undefined {
  const { protocol, payload } = datagram;
  if (protocol !== PROTOCOL.TCP || payload.length < TCP_HEADER || transportChecksum(datagram) !== 0) return undefined;
  const header = (payload[12] >> 4) * 4;
  if (header < TCP_HEADER || header > payload.length) return undefined;
  const view = viewOf(payload);
  return {
    fromPort: view.getUint16(0),
    toPort: view.getUint16(2),
    seq: view.getUint32(4),
    ack: view.getUint32(8),
    flags: payload[13],
    window: view.getUint16(14),
    mss: readMss(payload.subarray(TCP_HEADER, header)),
    data: payload.subarray(header),
  };
}

export function segmentFrame(from: NetHost, to: NetHost, segment: TcpSegment): Uint8Array {
  const { fromPort, toPort, seq, ack, flags, window, mss, data } = segment;
  const options = mss === undefined ? [] : [MSS_OPTION, 4, ...be16(mss)];
  const control = [(TCP_HEADER + options.length) << 2, flags, ...be16(window), 0, 0, 0, 0];
  const payload = joinBytes(be16(fromPort), be16(toPort), be32(seq), be32(ack), control, options, data);
  const datagram = { from, to, protocol: PROTOCOL.TCP, payload };
  payload.set(be16(transportChecksum(datagram)), 16);
  return datagramFrame(datagram);
}
