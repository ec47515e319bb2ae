import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { PassThrough, type Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';

const CTRL_C = 3;

export interface StandardInput {
  readonly stream: Readable;
  /** Makes a terminal pass each key at once, without an echo, as one on a serial line does. Ctrl-C still interrupts. */
  setRaw(raw: boolean): void;
  /** Resolves when what was there from the start has been read, so that a short run cannot outpace it. */
  primed(): Promise<unknown>;
}

function keyboard(): StandardInput {
  const { stdin } = process;
  const stream = new PassThrough();
  stdin.on('data', (keys: Buffer) => {
    if (stdin.isRaw && keys.includes(CTRL_C)) process.emit('SIGINT', 'SIGINT');
    else stream.write(keys);
  });
  stdin.on('end', () => stream.end());
  return { stream, setRaw: (raw) => stdin.readable && stdin.setRawMode(raw), primed: () => Promise.resolve() };
}

export function openStandardInput(): StandardInput {
  const { stdin } = process;
  stdin.on('error', () => undefined);
  if (stdin.isTTY) return keyboard();
  return {
    stream: stdin,
    setRaw: () => undefined,
    async primed() {
      if (stdin.readableLength > 0 || !stdin.readable) return;
      // A file always answers. A pipe may stay silent for ever, so it gets one whole turn of the event loop.
      if (fstatSync(stdin.fd).isFile()) await Promise.race([once(stdin, 'readable'), once(stdin, 'end')]);
      else await setImmediate().then(setImmediate);
    },
  };
}
