import { closeSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { FINEST_TICK, timescaleLine } from '../../formats/vcd';
import { cannot, isNothing, OutputFile, statIfExists, writeAt } from '../files';

const CHUNK_BYTES = 1 << 16;
const STAMP = /^#(\d+)\n/gm;

/** Takes VCD text in the finest time scale. */
export interface VcdOutput {
  readonly isCongested?: boolean;
  write(lines: string): void;
  /** Drops all from this time stamp on. */
  cutFrom?(stamp: number): void;
  /** Writes the rest, and turns the file into a time scale of `tick` nanoseconds. Throws if anything has failed. */
  finish(tick: number): void;
  close(): void | Promise<void>;
}

/** A pipe or a device keeps what it was given, so it is neither cut nor given another time scale. */
function streamed(file: OutputFile): VcdOutput {
  let pending = '';
  const flush = (): void => {
    file.write(Buffer.from(pending, 'latin1'));
    pending = '';
  };
  return {
    get isCongested() {
      return file.isCongested;
    },
    write: (lines) => void ((pending += lines).length >= CHUNK_BYTES && flush()),
    finish: flush,
    close: () => file.close(),
  };
}

export async function openVcd(path: string, name: string): Promise<VcdOutput> {
  try {
    const isRegular = !isNothing(path) && (statIfExists(path)?.isFile() ?? true);
    return isRegular ? new VcdFile(openSync(path, 'w+'), name) : streamed(await OutputFile.open(path, name));
  } catch (error) {
    throw cannot(`write ${name}`, error);
  }
}

/** It is written in chunks of whole lines, so that its end can be cut off again. */
class VcdFile implements VcdOutput {
  /** Where each chunk ends. */
  private readonly ends: number[] = [];
  private pending = '';
  /** The run goes on after a full disk, and the error waits for its end. */
  private failure: unknown;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
  ) {}

  write(lines: string): void {
    this.pending += lines;
    if (this.pending.length >= CHUNK_BYTES) this.attempt(() => this.flush());
  }

  cutFrom(stamp: number): void {
    this.attempt(() => {
      this.flush();
      const { ends } = this;
      for (let index = ends.length - 1; index >= 0; index--) {
        const stamps = [...this.chunk(index).matchAll(STAMP)];
        const cut = stamps.find(([, digits]) => Number(digits) >= stamp);
        if (cut) ends.splice(index, Infinity, (ends[index - 1] ?? 0) + cut.index);
        if (cut !== stamps.at(0)) break;
      }
      ftruncateSync(this.descriptor, ends[ends.length - 1]);
    });
  }

  finish(tick: number): void {
    this.attempt(() => {
      this.flush();
      if (tick !== FINEST_TICK) this.rescale(tick);
    });
    if (this.failure) throw cannot(`write ${this.name}`, this.failure);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private attempt(action: () => void): void {
    try {
      if (!this.failure) action();
    } catch (error) {
      this.failure = error;
    }
    this.pending = '';
  }

  private flush(): void {
    this.ends.push(this.put(this.pending, this.ends.at(-1) ?? 0));
  }

  /** Returns where the text ends. */
  private put(text: string, position: number): number {
    const bytes = Buffer.from(text, 'latin1');
    writeAt(this.descriptor, bytes, position);
    return position + bytes.length;
  }

  private chunk(index: number): string {
    const start = this.ends[index - 1] ?? 0;
    const bytes = Buffer.alloc(this.ends[index] - start);
    readSync(this.descriptor, bytes, { position: start });
    return bytes.toString('latin1');
  }

  /** In place. Only the first chunk can grow, by a character of its header, so one chunk is read ahead. */
  private rescale(tick: number): void {
    let [position, last] = [0, -1];
    let next = this.chunk(0).replace(timescaleLine(FINEST_TICK), timescaleLine(tick));
    for (let index = 1; index <= this.ends.length; index++) {
      const text = next.replace(STAMP, (_, digits: string) => {
        const stamp = Math.round((Number(digits) * FINEST_TICK) / tick);
        return stamp === last ? '' : `#${(last = stamp)}\n`;
      });
      if (index < this.ends.length) next = this.chunk(index);
      position = this.put(text, position);
    }
    ftruncateSync(this.descriptor, position);
  }
}
