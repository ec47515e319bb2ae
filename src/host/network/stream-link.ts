import { once } from 'node:events';
import { connect, createServer, type NetConnectOpts, type Socket } from 'node:net';
import { MOST_FRAME_BYTES } from '../../machine/links/ethernet-cable';
import { be32, joinBytes } from '../../network/packets';
import { HEADER_BYTES } from '../../chip/peripherals/ethernet/frame';
import { InputError } from '../../engine';
import { cannot } from '../files';
import { parsePort } from '../sockets/ports';
import type { Session } from '../../session/session';
import { listen, LOOPBACK } from '../sockets/tcp';
import { plugCable } from './cable';

const LENGTH_BYTES = 4;
/** QEMU's own limit. A longer frame means that the peer speaks something else. */
const MOST_ANNOUNCED_BYTES = 69_632;
/** Frames for a peer that does not read are dropped beyond this, as a switch would. */
const MOST_BACKLOG = 1 << 20;
const MOST_FRAMES_A_SLICE = 64;

/** QEMU's stream framing: each frame follows its length, in four bytes with the high one first. */
class FrameStream {
  private length: number | undefined;

  constructor(readonly socket: Socket) {
    socket.on('error', () => socket.destroy());
  }

  write(frame: Uint8Array): void {
    const { socket } = this;
    if (socket.writable && socket.writableLength < MOST_BACKLOG) socket.write(joinBytes(be32(frame.length), frame));
  }

  /** The next frame, if all of it has come. */
  read(): Uint8Array | undefined {
    this.length ??= this.take(LENGTH_BYTES)?.readUInt32BE();
    if (this.length === undefined) return undefined;
    if (this.length > MOST_ANNOUNCED_BYTES) return void this.socket.destroy();
    const frame = this.length === 0 ? new Uint8Array() : this.take(this.length);
    if (frame) this.length = undefined;
    return frame;
  }

  private take(count: number): Buffer | undefined {
    const bytes = this.socket.read(count) as Buffer | null;
    return bytes?.length === count ? bytes : undefined;
  }
}

function parseNet(session: Session, to: string): { listens: number } | NetConnectOpts {
  const [, kind = '', detail = ''] = /^(tcp|connect|unix):(.+)$/is.exec(to) ?? [];
  if (kind === '') throw new InputError(`Ethernet cannot go to "${to}". Use tcp:PORT, connect:PORT or unix:PATH.`);
  if (kind.toLowerCase() === 'unix') return { path: session.files.resolve(detail) };
  const port = parsePort(detail, `Ethernet cannot go to ${to}: `);
  return kind.toLowerCase() === 'tcp' ? { listens: port } : { host: LOOPBACK, port };
}

/** Joins Ethernet to QEMU, passt or another simulator. A new client takes over from the last. */
export async function attachStreamLink(session: Session, to: string): Promise<void> {
  const { machine } = session;
  const where = parseNet(session, to);
  let peer: FrameStream | undefined;
  const adopt = (socket: Socket): void => {
    peer?.socket.destroy();
    peer = new FrameStream(socket.setNoDelay().on('readable', () => session.onHostInput.emit()));
  };
  plugCable(machine);
  machine.board.ethernet?.onFrameFromChip.add(machine.inputLog.output(({ bytes }) => peer?.write(bytes)));
  const server = createServer(adopt);
  session.attach({
    beforeSlice() {
      for (let count = 0; count < MOST_FRAMES_A_SLICE; count++) {
        const bytes = peer?.read();
        if (!bytes) return false;
        if (bytes.length >= HEADER_BYTES && bytes.length <= MOST_FRAME_BYTES)
          machine.board.send({ kind: 'ethernet', bytes });
      }
      return true;
    },
    needsWallClock: () => true,
    finish() {
      server.close();
      peer?.socket.destroy();
    },
  });
  if ('listens' in where) return listen(server, where.listens, session);
  const socket = connect(where);
  adopt(socket);
  await once(socket, 'connect').catch((error: unknown) => {
    throw cannot(`join Ethernet to ${to}`, error);
  });
  socket.on('end', () => session.caution(`the other end of ${to} has closed, so frames go nowhere.`));
}
