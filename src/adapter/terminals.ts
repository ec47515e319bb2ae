import { PassThrough } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { type Sink, sinkOf, type Terminal } from '../session/consoles/streams';
import type { Client } from './client';
import { errors } from './errors';

/** Joins the firmware's console and UARTs to the client: as `output` events, or as bytes if it has terminals. */
export class Terminals {
  readonly errors = this.text('stderr');
  private readonly console = this.text('stdout');
  private readonly keyboards = [new PassThrough(), new PassThrough()];
  private readonly joined = new Set<0 | 1>();

  constructor(
    private readonly client: Client,
    private readonly sendsBytes: boolean,
  ) {}

  get uarts(): (0 | 1)[] {
    return [...this.joined];
  }

  /** The console takes its input from what is typed at UART0. */
  open(name: 'console' | 'uart0' | 'uart1'): Terminal {
    const uart = name === 'uart1' ? 1 : 0;
    const input = this.keyboards[uart];
    if (name !== 'console') this.joined.add(uart);
    if (name === 'console' || !this.sendsBytes) return { input, output: this.console };
    const send = (data: string): void => this.client.emit('lm3s/uartOutput', { uart, data });
    return { input, output: sinkOf((chunk) => send(Buffer.from(chunk).toString('base64'))) };
  }

  type(uart: number, bytes: Uint8Array): void {
    if (uart !== 0 && !this.joined.has(1)) throw errors.uartElsewhere(uart);
    this.keyboards[uart].write(bytes);
  }

  private text(category: 'stdout' | 'stderr'): Sink {
    const decoder = new StringDecoder();
    return sinkOf((chunk) => {
      const output = decoder.write(chunk);
      if (output) this.client.emit('output', { category, output });
    });
  }
}
