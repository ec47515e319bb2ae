import { closeSync, openSync, writeFileSync } from 'node:fs';
import { cannot, statIfExists } from './files';
import { openPipeToWrite, writePipe } from './pipes';

/** With more than this waiting for a pipe's reader, the machine should wait too. */
const CONGESTED_BYTES = 1 << 20;

/** A file or pipe that is written as the run goes on. A write that fails does not end the run: `close` throws for it. */
export class OutputFile {
  private failure: unknown;
  private queue = Promise.resolve();
  private queuedBytes = 0;

  /** `name` is what messages call it. */
  static async open(file: string, name: string): Promise<OutputFile> {
    try {
      const isPipe = process.platform !== 'win32' && statIfExists(file)?.isFIFO() === true;
      return new OutputFile(isPipe ? await openPipeToWrite(file, name) : openSync(file, 'w'), name, isPipe);
    } catch (error) {
      throw cannot(`write ${name}`, error);
    }
  }

  private constructor(
    private readonly descriptor: number,
    private readonly name: string,
    private readonly isPipe: boolean,
  ) {}

  get isCongested(): boolean {
    return this.queuedBytes > CONGESTED_BYTES;
  }

  write(bytes: Uint8Array): void {
    if (this.isPipe) return this.enqueue(Buffer.from(bytes));
    try {
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      this.failure ??= error;
    }
  }

  async close(): Promise<void> {
    await this.queue;
    closeSync(this.descriptor);
    if (this.failure) throw cannot(`write ${this.name}`, this.failure);
  }

  private enqueue(bytes: Uint8Array): void {
    this.queuedBytes += bytes.length;
    this.queue = this.queue
      .then(() => (this.failure ? undefined : writePipe(this.descriptor, this.name, bytes)))
      .catch((error: unknown) => void (this.failure = error))
      .finally(() => (this.queuedBytes -= bytes.length));
  }
}

export async function writeOutputFile(file: string, name: string, content: Uint8Array | string): Promise<void> {
  const output = await OutputFile.open(file, name);
  output.write(typeof content === 'string' ? Buffer.from(content) : content);
  await output.close();
}
