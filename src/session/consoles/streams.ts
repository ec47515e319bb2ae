import { joinBytes } from '../../network/packets';

/** The part of Node's `Writable` that a session uses. */
export interface Sink {
  readonly writable: boolean;
  readonly writableLength: number;
  write(chunk: Uint8Array, done: () => void): void;
}

/** The part of Node's `Readable` that a session uses. */
export interface Source {
  readonly readable: boolean;
  read(): Uint8Array | null;
  on(event: string, listener: () => void): void;
  off(event: string, listener: () => void): void;
}

/** The host's end of a UART or of the console. A session neither ends nor destroys what it is lent. */
export interface Terminal {
  readonly input?: Source;
  readonly output: Sink;
}

/** The firmware waits, in host time, while this much of its output has not been taken. */
const CONGESTED_BYTES = 1 << 20;
/** Or this many pieces of it, since each costs far more memory than a byte. */
const CONGESTED_WRITES = 4096;

const NEWLINE = 10;

/** A sink that takes everything at once. */
export const sinkOf = (take: (chunk: Uint8Array) => void): Sink => ({
  writable: true,
  writableLength: 0,
  write: (chunk, done) => (take(chunk), done()),
});

/** Gathers what firmware writes a byte at a time, and passes it on once a slice. */
export class Output {
  /** What has been passed on so far ends in the middle of a line. */
  isMidLine = false;
  private buffer: Uint8Array = new Uint8Array(4096);
  private length = 0;
  private pendingWrites = 0;

  /** While `stream` is undefined, output is kept for the next one, up to a bound. */
  constructor(public stream?: Sink) {}

  get isCongested(): boolean {
    const { stream } = this;
    if (!stream?.writable) return false;
    return stream.writableLength > CONGESTED_BYTES || this.pendingWrites > CONGESTED_WRITES;
  }

  writeByte(byte: number): void {
    if (this.length === this.buffer.length) this.buffer = joinBytes(this.buffer, this.buffer);
    this.buffer[this.length++] = byte;
  }

  write(bytes: Uint8Array): void {
    for (const byte of bytes) this.writeByte(byte);
  }

  flush(): void {
    const { stream } = this;
    if (!stream) this.length = Math.min(this.length, CONGESTED_BYTES);
    if (!stream || this.length === 0) return;
    const chunk = this.buffer.slice(0, this.length);
    this.length = 0;
    this.isMidLine = chunk.at(-1) !== NEWLINE;
    if (!stream.writable) return;
    this.pendingWrites++;
    stream.write(chunk, () => this.pendingWrites--);
  }
}

/** Bytes from the host. They stay in their stream until they are taken, which holds a fast sender back. */
export class Input {
  private stream: Source | undefined;
  private ahead: Uint8Array = new Uint8Array();

  constructor(private readonly onHostInput: () => void) {}

  /** Nothing is left, and no more will come. */
  get hasEnded(): boolean {
    return !this.isReady && !this.stream?.readable;
  }

  get isReady(): boolean {
    if (this.ahead.length === 0) this.ahead = this.stream?.read() ?? this.ahead;
    return this.ahead.length > 0;
  }

  /** Takes from this stream from now on, or from none. */
  connect(stream: Source | undefined): void {
    for (const event of ['readable', 'end', 'error']) {
      this.stream?.off(event, this.onHostInput);
      stream?.on(event, this.onHostInput);
    }
    this.stream = stream;
  }

  take(most: number): Uint8Array {
    if (!this.isReady) return new Uint8Array();
    const taken = new Uint8Array(this.ahead.subarray(0, most));
    this.ahead = this.ahead.subarray(taken.length);
    return taken;
  }

  putBack(bytes: Uint8Array): void {
    this.ahead = joinBytes(bytes, this.ahead);
  }
}
