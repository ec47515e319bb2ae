import { be32, joinBytes } from '../network/packets';
import { type CanFrame, MOST_DATA_BYTES } from '../chip/peripherals/can/frame';

export interface Link {
  readonly name: string;
  readonly type: number;
}

/** The file is pcapng, because the older format has room for only one kind of link. All numbers are big-endian. */
const BLOCK = { section: 0x0a0d0d0a, interface: 1, packet: 6 } as const;
const OPTION = { end: 0, name: 2, flags: 2, resolution: 9 } as const;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const VERSION = 0x0001_0000;
const UNKNOWN_LENGTH = [-1, -1];
const NANOSECONDS = 9;
export const ETHERNET: Link = { name: 'ethernet', type: 1 };
export const CAN: Link = { name: 'can', type: 227 };
const DIRECTIONS = { in: 1, out: 2 };
const [CAN_EXTENDED, CAN_REMOTE] = [1 << 31, 1 << 30];

const words = (...values: number[]): number[] => values.flatMap(be32);
const padded = (bytes: ArrayLike<number>): Uint8Array => joinBytes(bytes, new Uint8Array(-bytes.length & 3));
const option = (code: number, value: ArrayLike<number>): Uint8Array =>
  joinBytes(words((code << 16) | value.length), padded(value));

function block(type: number, ...parts: ArrayLike<number>[]): Uint8Array {
  const body = joinBytes(...parts, option(OPTION.end, []));
  const length = body.length + 12;
  return joinBytes(words(type, length), body, words(length));
}

/** As Linux's SocketCAN lays it out. */
export function canPacket({ id, extended, remote, dlc, data }: CanFrame): Uint8Array {
  const flagged = id | (extended ? CAN_EXTENDED : 0) | (remote ? CAN_REMOTE : 0);
  const room = new Uint8Array(MOST_DATA_BYTES - data.length);
  return joinBytes(words(flagged), [Math.min(dlc, MOST_DATA_BYTES), 0, 0, 0], data, room);
}

export const sectionHeader = (): Uint8Array =>
  block(BLOCK.section, words(BYTE_ORDER_MAGIC, VERSION, ...UNKNOWN_LENGTH));

export const interfaceBlock = ({ name, type }: Link): Uint8Array =>
  block(
    BLOCK.interface,
    words(type << 16, 0),
    option(OPTION.name, new TextEncoder().encode(name)),
    option(OPTION.resolution, [NANOSECONDS]),
  );

/** Interfaces are numbered in the order of their blocks. */
export function packetBlock(link: number, direction: 'in' | 'out', bytes: Uint8Array, nanoseconds: number): Uint8Array {
  const stamp = Math.round(nanoseconds);
  const head = words(link, Math.floor(stamp / 2 ** 32), stamp % 2 ** 32, bytes.length, bytes.length);
  return block(BLOCK.packet, head, padded(bytes), option(OPTION.flags, words(DIRECTIONS[direction])));
}
