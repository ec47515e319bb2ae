import { PassThrough, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import type { Terminal } from '../session/consoles/streams';
import type { Client } from './client';
import { errors } from './errors';

const sink = (take: (chunk: Buffer) => void): Writable =>
  new Writable({
    write(chunk: Buffer, _encoding, done) {
      take(chunk);
      done();
    },
  });

/** Joins the firmware's console and UARTs to the client: as `output` events, or as bytes if it has terminals. */
export class Terminals {
  readonly errors: Writable;
  private readonly console: Writable;
  private readonly keyboards = [new PassThrough(), new PassThrough()];
  private readonly joined = new Set<0 | 1>();

  constructor(
    private readonly client: Client,
    private readonly sendsBytes: boolean,
  ) {
    this.console = this.text('stdout');
    this.errors = this.text('stderr');
  }

  get uarts(): (0 | 1)[] {
    return [...this.joined];
  }

  /** The console reads from UART0's keyboard. */
  open(name: 'console' | 'uart0' | 'uart1'): Terminal {
    const uart = name === 'uart1' ? 1 : 0;
    const input = this.keyboards[uart];
    if (name !== 'console') this.joined.add(uart);
    if (name === 'console' || !this.sendsBytes) return { input, output: this.console };
    return {
      input,
      output: sink((chunk) => this.client.emit('lm3s/uartOutput', { uart, data: chunk.toString('base64') })),
    };
  }

  type(uart: number, bytes: Uint8Array): void {
    if (uart !== 0 && !this.joined.has(1)) throw errors.uartElsewhere(uart);
    this.keyboards[uart].write(bytes);
  }

  private text(category: 'stdout' | 'stderr'): Writable {
    const decoder = new StringDecoder();
    return sink((chunk) => {
      const output = decoder.write(chunk);
      if (output) this.client.emit('output', { category, output });
    });
  }
}
