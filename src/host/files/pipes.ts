import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../engine';

/*
 * A call that blocks on a pipe would keep the process from handling signals, so pipes are polled. A blocked call in
 * Node's thread pool is no better: the process cannot exit before it returns.
 */

const POLL_MS = 2;
/** How long the other end may do nothing, once the process is ending. */
const PATIENCE_MS = 500;

let isEnding = false;
let hasAbandoned = false;

/** From now on, a wait for a pipe that makes no progress fails. */
export function abandonPipes(): void {
  isEnding = true;
}

/** The error comes of `abandonPipes`, and not of anything wrong with the input. */
export const isAbandonment = (error: unknown): error is InputError => hasAbandoned && error instanceof InputError;

/** Repeats `attempt` until it gives a result. It is not ready while it gives none, or fails as a pipe then does. */
async function whenReady<T>(name: string, attempt: () => T | undefined): Promise<T> {
  for (const start = performance.now(); ; await setTimeout(POLL_MS)) {
    try {
      const result = attempt();
      if (result !== undefined) return result;
    } catch (error) {
      if (!['EAGAIN', 'ENXIO'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
    if (isEnding && performance.now() - start > PATIENCE_MS) {
      hasAbandoned = true;
      throw new InputError(`${name} is a pipe, and nothing answered at its other end.`);
    }
  }
}

/** A pipe tells its size only by ending, which it may never do. */
export async function readPipe(file: string, name: string, limit: number): Promise<Uint8Array> {
  const descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  const [pieces, buffer]: [Buffer[], Buffer] = [[], Buffer.alloc(1 << 16)];
  // A named pipe also reads as ended before its writer has come. One that the shell made had a writer from the start.
  let hadWriter = /^(\/dev\/(stdin|fd\/)|\/proc\/|\\\\)/.test(file);
  const read = (): number | undefined => {
    const mayEnd = hadWriter;
    hadWriter = true;
    const length = readSync(descriptor, buffer);
    hadWriter = mayEnd || length > 0;
    return hadWriter ? length : undefined;
  };
  try {
    for (let size = 0; size <= limit;) {
      const length = await whenReady(name, read);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(buffer.subarray(0, length)));
      size += length;
    }
    throw new InputError(`${name} is too large: the limit is ${limit >> 20} MB.`);
  } finally {
    closeSync(descriptor);
  }
}

/** Waits for a reader. */
export const openPipeToWrite = (file: string, name: string): Promise<number> =>
  whenReady(name, () => openSync(file, constants.O_WRONLY | constants.O_NONBLOCK));

export async function writePipe(descriptor: number, name: string, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await whenReady(name, () => writeSync(descriptor, bytes, done));
}
