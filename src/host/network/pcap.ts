import { MAIN_CHIP } from '../../machine/links/can-bus';
import { be32, joinBytes } from '../../network/packets';
import { type CanFrame, MOST_DATA_BYTES } from '../../chip/peripherals/can/frame';
import type { Attachment } from '../attachment';
import { OutputFile } from '../output-file';
import type { Simulation } from '../simulation';

interface Link {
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
const ETHERNET: Link = { name: 'ethernet', type: 1 };
const CAN: Link = { name: 'can', type: 227 };
const [INBOUND, OUTBOUND] = [1, 2];
const [CAN_EXTENDED, CAN_REMOTE] = [1 << 31, 1 << 30];
const MOST_BUFFERED = 256;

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
function canPacket({ id, extended, remote, dlc, data }: CanFrame): Uint8Array {
  const flagged = id | (extended ? CAN_EXTENDED : 0) | (remote ? CAN_REMOTE : 0);
  const room = new Uint8Array(MOST_DATA_BYTES - data.length);
  return joinBytes(words(flagged), [Math.min(dlc, MOST_DATA_BYTES), 0, 0, 0], data, room);
}

/** Streams Ethernet and CAN frames to a file, stamped with simulated time. A replay adds none. */
export async function attachPcap(simulation: Simulation, name: string): Promise<Attachment> {
  const { board, inputLog } = simulation.machine;
  const file = await OutputFile.open(simulation.resolve(name), name);
  const blocks = [block(BLOCK.section, words(BYTE_ORDER_MAGIC, VERSION, ...UNKNOWN_LENGTH))];
  const declared: Link[] = [];
  /** A link is declared at its first frame, since libpcap gives up at an interface of a second type. */
  function interfaceOf(link: Link): number {
    if (declared.includes(link)) return declared.indexOf(link);
    if (declared.length > 0)
      simulation.surroundings.notice(
        `${name} has both Ethernet and CAN frames. Wireshark reads it, but tcpdump cannot.`,
      );
    const options = [option(OPTION.name, Buffer.from(link.name)), option(OPTION.resolution, [NANOSECONDS])];
    blocks.push(block(BLOCK.interface, words(link.type << 16, 0), ...options));
    return declared.push(link) - 1;
  }
  function flush(): boolean {
    if (blocks.length > 0) file.write(Buffer.concat(blocks.splice(0)));
    return false;
  }
  const record = inputLog.output(
    (link: Link, direction: number, { bytes, time }: { bytes: Uint8Array; time: number }) => {
      const stamp = Math.round(time);
      const head = words(interfaceOf(link), Math.floor(stamp / 2 ** 32), stamp % 2 ** 32, bytes.length, bytes.length);
      if (blocks.push(block(BLOCK.packet, head, padded(bytes), option(OPTION.flags, words(direction)))) > MOST_BUFFERED)
        flush();
    },
  );
  board.ethernet.onFrameFromChip.add((frame) => record(ETHERNET, OUTBOUND, frame));
  board.ethernet.onFrameToChip.add((frame) => record(ETHERNET, INBOUND, frame));
  board.can.onFrame.add(({ frame, time, sender }) =>
    record(CAN, sender === MAIN_CHIP ? OUTBOUND : INBOUND, { bytes: canPacket(frame), time }),
  );
  simulation.beforeStop.add(flush);
  return {
    beforeSlice: flush,
    isCongested: () => file.isCongested,
    finish() {
      // libpcap also refuses a file with no interface.
      if (declared.length === 0) interfaceOf(ETHERNET);
      flush();
      return file.close();
    },
  };
}
