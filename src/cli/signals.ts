import { once, setMaxListeners } from 'node:events';
import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { abandonPipes, isAbandonment } from '../host/files';
import { say } from './status';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** `npm run` and `timeout` pass on a signal that the whole group got anyway. That is not a second one. */
const ECHO_MS = 1000;
/** How long a reader that takes nothing may keep an interrupted process alive, once its files are written. */
const LINGER_MS = 1000;

export const aborted = (signal: AbortSignal): Promise<unknown> =>
  signal.aborted ? Promise.resolve() : once(signal, 'abort');

/** As it exits, Node restores the settings of its terminal, and crashes if that has hung up. */
function forgetLostTerminal(): void {
  const terminals = [0, 1, 2].filter(isatty);
  process.on('exit', () => terminals.forEach((descriptor) => isatty(descriptor) || closeSync(descriptor)));
}

/**
 * Lets a command end in good order: a signal aborts `interruption`, with the status that a shell would give as the
 * reason. A later signal ends the process at once.
 */
export async function interruptibly(command: (interruption: AbortSignal) => Promise<number>): Promise<number> {
  const controller = new AbortController();
  const interruption = controller.signal;
  let first: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const status = 128 + constants.signals[signal];
      controller.abort(status);
      abandonPipes();
      first ??= performance.now();
      if (performance.now() - first > ECHO_MS) process.exit(status);
    });
  }
  forgetLostTerminal();
  setMaxListeners(0, interruption);
  try {
    return await command(interruption);
  } catch (error) {
    if (!(interruption.aborted && isAbandonment(error))) throw error;
    say(error.message);
    return interruption.reason as number;
  } finally {
    void aborted(interruption).then(() => setTimeout(() => process.exit(interruption.reason as number), LINGER_MS));
  }
}
