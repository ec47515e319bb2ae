import type { Socket } from 'node:net';
import { NO_BYTES } from '../../network/packets';
import type { TcpClient } from '../../network/tcp-connection';

/** A client on a socket. What the firmware has no room for stays in the socket, which then holds the sender up. */
export class SocketClient implements TcpClient {
  constructor(
    private readonly socket: Socket,
    onNews: () => void,
  ) {
    socket.on('error', () => socket.destroy());
    for (const event of ['readable', 'end', 'drain', 'close']) socket.on(event, onNews);
  }

  get hasEnded(): boolean {
    return this.socket.readableEnded;
  }

  get isBroken(): boolean {
    // A socket destroys itself too when both ways have ended.
    return this.socket.errored !== null;
  }

  get backlog(): number {
    return this.socket.writableLength;
  }

  take(most: number): Uint8Array {
    // Even a read of nothing is needed, for the stream to notice its end.
    return (this.socket.read(Math.min(most, this.socket.readableLength)) as Buffer | null) ?? NO_BYTES;
  }

  give(bytes: Uint8Array): void {
    if (this.socket.writable) this.socket.write(bytes);
  }

  end(): void {
    this.socket.end();
  }

  close(how: 'orderly' | 'reset'): void {
    if (this.socket.destroyed) return;
    if (how === 'reset') this.socket.resetAndDestroy();
    // To close on unread bytes would reset the client, so they are read and dropped.
    else this.socket.removeAllListeners('readable').resume();
  }
}
