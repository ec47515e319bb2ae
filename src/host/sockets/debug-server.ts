import { createServer, type Server, type Socket } from 'node:net';
import type { Session } from '../../session/session';
import { listen } from './tcp';

const MOST_CONNECTIONS = 8;

export interface ClientHandlers {
  connected(socket: Socket): void;
  /** The client that had claimed the machine has left, or has been replaced. */
  released(): void;
}

/**
 * A port for one debugger at a time. A connection takes the machine over only when it has shown that it speaks the
 * protocol, so a stray one cannot end a session.
 */
export class DebugServer {
  private client: Socket | undefined;
  private readonly sockets = new Set<Socket>();
  private readonly server: Server;

  constructor(private readonly handlers: ClientHandlers) {
    this.server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      const strays = [...this.sockets].filter((other) => other !== this.client && !other.destroyed);
      if (strays.length >= MOST_CONNECTIONS) strays[0].destroy();
      this.sockets.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('close', () => {
        this.sockets.delete(socket);
        this.release(socket);
      });
      handlers.connected(socket);
    });
  }

  listen(session: Session, port: number): Promise<void> {
    return listen(this.server, port, session);
  }

  claim(socket: Socket): void {
    const previous = this.client;
    if (previous === socket) return;
    if (previous) this.release(previous.destroy());
    this.client = socket;
  }

  /** Ends a connection once what was written to it has gone out. */
  dismiss(socket: Socket): void {
    this.release(socket);
    socket.destroySoon();
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private release(socket: Socket): void {
    if (socket !== this.client) return;
    this.client = undefined;
    this.handlers.released();
  }
}
