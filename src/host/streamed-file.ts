import { closeSync, openSync, writeFileSync } from 'node:fs';
import { cannot, checkWritable } from './files';

/** A file that is written as the run goes on. A write that fails does not end the run: `close` throws for it. */
export class StreamedFile {
  private readonly descriptor: number;
  private failure: unknown;

  /** `name` is what messages call it. */
  constructor(
    file: string,
    private readonly name: string,
  ) {
    checkWritable(file, name);
    try {
      this.descriptor = openSync(file, 'w');
    } catch (error) {
      throw cannot(`write ${name}`, error);
    }
  }

  write(bytes: Uint8Array): void {
    try {
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      this.failure ??= error;
    }
  }

  close(): void {
    closeSync(this.descriptor);
    if (this.failure) throw cannot(`write ${this.name}`, this.failure);
  }
}
