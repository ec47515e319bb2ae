import type { Socket } from 'node:net';
import { frame, PacketReader, toHex, type Received } from './packets';

/** Text for GDB's console is cut into packets of this many bytes. */
const CONSOLE_PIECE = 1024;

export interface PacketHandlers {
  packet(text: string): Promise<void>;
  interrupt(): void;
}

/** The transport of the remote protocol: framing, acknowledgements, and one packet at a time. */
export class Connection {
  acknowledges = true;
  private lastSent = '';

  constructor(private readonly socket: Socket) {}

  send(text: string): void {
    this.write((this.lastSent = frame(text)));
  }

  /** Shows a line in GDB's console. GDB takes it only while it waits for a stop or a monitor command. */
  print(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    for (let at = 0; at < bytes.length; at += CONSOLE_PIECE)
      this.send(`O${toHex(bytes.subarray(at, at + CONSOLE_PIECE))}`);
  }

  /** Resolves when the client has left. One that takes no answers is not read from, which bounds what is held for it. */
  async serve(handlers: PacketHandlers): Promise<void> {
    const { socket } = this;
    const reader = new PacketReader();
    for (let chunk = await this.nextChunk(); chunk !== undefined; chunk = await this.nextChunk()) {
      for (const received of reader.read(chunk)) {
        while (socket.writableNeedDrain) await this.event('drain');
        if (!socket.writable) return;
        await this.take(received, handlers);
      }
    }
  }

  private async take(received: Received, handlers: PacketHandlers): Promise<void> {
    if (received.kind === 'interrupt') return handlers.interrupt();
    if (this.acknowledges)
      this.write(received.kind === 'resend' ? this.lastSent : received.kind === 'damaged' ? '-' : '+');
    if (received.kind === 'oversized') this.send('E01');
    if (received.kind === 'packet') await handlers.packet(received.text);
  }

  private async nextChunk(): Promise<string | undefined> {
    while (this.socket.readable) {
      const chunk = this.socket.read() as Buffer | null;
      if (chunk) return chunk.toString('latin1');
      await this.event('readable', 'end');
    }
    return undefined;
  }

  /** The closing of the socket ends the wait too. */
  private event(...wanted: string[]): Promise<void> {
    const names = [...wanted, 'close'];
    return new Promise((resolve) => {
      const done = (): void => {
        for (const name of names) this.socket.off(name, done);
        resolve();
      };
      for (const name of names) this.socket.on(name, done);
    });
  }

  private write(text: string): void {
    if (this.socket.writable) this.socket.write(text, 'latin1');
  }
}
