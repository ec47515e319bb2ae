import { EventEmitter, once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { PATIENCE_MS, until } from './until';

export const DRIVER_EXTENSION = path.join(__dirname, 'driver');

/** Runs functions in the extension host, through the small extension in driver/. */
export class Driver {
  private socket: Socket | undefined;
  private lastId = 0;
  private readonly replies = new EventEmitter();
  private readonly server = createServer((socket) => {
    this.socket = socket;
    createInterface(socket)
      .on('error', () => undefined)
      .on('line', (line) => {
        const reply = JSON.parse(line);
        this.replies.emit(String(reply.id), reply);
      });
  }).unref();

  constructor(readonly socketPath: string) {
    this.server.listen(socketPath);
  }

  /** Calls from now on wait for the next extension host. */
  forgetHost() {
    this.socket?.destroy();
    this.socket = undefined;
  }

  async call(source: string, args: unknown[]) {
    const socket = await until('the extension host', () => this.socket, 2 * PATIENCE_MS);
    const id = ++this.lastId;
    socket.write(`${JSON.stringify({ id, source, args })}\n`);
    const [reply] = await once(this.replies, String(id), { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => {
      throw new Error(`The extension host did not finish ${source} with ${JSON.stringify(args)}.`);
    });
    if (reply.error) throw new Error(reply.error);
    return reply.result;
  }

  close() {
    this.forgetHost();
    this.server.close();
  }
}
