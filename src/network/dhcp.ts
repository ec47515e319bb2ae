import { be32, EVERYONE, type NetHost, udpFrame, viewOf } from './packets';

export const DHCP_SERVER_PORT = 67;
const CLIENT_PORT = 68;

/** Offsets in a message (RFC 2131). */
const FIELD = { clientAddress: 12, yourAddress: 16, serverAddress: 20, cookie: 236, options: 240 } as const;
/** Up to the end of the client's hardware address, an answer repeats the request. */
const ECHOED_BYTES = 44;
const MESSAGE_BYTES = 300;
const COOKIE = 0x63825363;
const [BOOT_REQUEST, BOOT_REPLY] = [1, 2];
const OPTION = { pad: 0, mask: 1, router: 3, requested: 50, lease: 51, type: 53, server: 54, end: 255 } as const;
const TYPE = { discover: 1, offer: 2, request: 3, ack: 5, nak: 6 } as const;
const MASK = 0xffffff00;
/** Small stacks overflow on an endless lease. */
const LEASE_SECONDS = 86_400;

function findOption(message: Uint8Array, code: number): Uint8Array | undefined {
  for (let at = FIELD.options; at + 1 < message.length && message[at] !== OPTION.end;) {
    if (message[at] === code) return message.subarray(at + 2, at + 2 + message[at + 1]);
    at += message[at] === OPTION.pad ? 1 : 2 + message[at + 1];
  }
  return undefined;
}

function answerType(request: Uint8Array, address: number): number | undefined {
  const type = findOption(request, OPTION.type)?.at(0);
  if (type === TYPE.discover) return TYPE.offer;
  if (type !== TYPE.request) return undefined;
  const named = findOption(request, OPTION.requested);
  const wanted = named?.length === 4 ? viewOf(named).getUint32(0) : viewOf(request).getUint32(FIELD.clientAddress);
  return wanted === address || wanted === 0 ? TYPE.ack : TYPE.nak;
}

/** The frame with which a server that has one address to give answers a message, if it does. */
export function answerDhcp(request: Uint8Array, server: NetHost, address: number): Uint8Array | undefined {
  if (request.length < FIELD.options || request[0] !== BOOT_REQUEST) return undefined;
  const type = viewOf(request).getUint32(FIELD.cookie) === COOKIE ? answerType(request, address) : undefined;
  if (type === undefined) return undefined;
  const answer = new Uint8Array(MESSAGE_BYTES);
  answer.set(request.subarray(0, ECHOED_BYTES));
  answer[0] = BOOT_REPLY;
  const words: [number, number][] = [[OPTION.server, server.ip]];
  if (type !== TYPE.nak) {
    answer.set([...be32(address), ...be32(server.ip)], FIELD.yourAddress);
    words.push([OPTION.lease, LEASE_SECONDS], [OPTION.mask, MASK], [OPTION.router, server.ip]);
  }
  const options = words.flatMap(([code, value]) => [code, 4, ...be32(value)]);
  answer.set([...be32(COOKIE), OPTION.type, 1, type, ...options, OPTION.end], FIELD.cookie);
  return udpFrame(server, EVERYONE, [DHCP_SERVER_PORT, CLIENT_PORT], answer);
}
