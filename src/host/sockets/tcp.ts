import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { cannot } from '../files';
import type { Endpoint } from '../../session/consoles/serial-link';
import type { Session } from '../../session/session';

export const LOOPBACK = '127.0.0.1';
/** How long a client that takes nothing may hold up the end of a run. */
const LINGER_MS = 2000;

/** Listens for this computer alone, and says where. */
export async function listen(server: Server, port: number, { frontEnd }: Session): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw cannot(`listen on ${LOOPBACK}:${port}`, error);
  }
  frontEnd.notice(`listening on ${LOOPBACK}:${(server.address() as AddressInfo).port}`);
}

/** A UART on a port. A new client takes over from the last, and gets what was sent while there was none. */
export async function serveSerial(session: Session, port: number): Promise<Endpoint> {
  const received = new PassThrough();
  const output = session.outputTo();
  let client: Socket | undefined;
  // A client that has sent all it has may still want the answer.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    client?.destroy();
    output.stream = client = socket;
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      socket.unpipe(received);
      if (client === socket) output.stream = client = undefined;
    });
    socket.pipe(received, { end: false });
    output.flush();
  });
  await listen(server, port, session);
  return {
    input: session.inputFrom(received),
    output,
    async close() {
      server.close();
      const socket = client;
      if (!socket) return;
      await new Promise<void>((resolve) => {
        socket.unpipe(received).resume().on('close', resolve);
        socket.setTimeout(LINGER_MS, resolve).end(resolve);
      });
      socket.destroy();
    },
  };
}
