import { setMaxListeners } from 'node:events';
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** `npm run` and `timeout` pass on a signal that the whole group got anyway. That is not a second one. */
const ECHO_MS = 1000;

/** Lets a command end in good order. The reason is the status that a shell would give. A later signal ends it at once. */
export function onInterrupt(controller = new AbortController()): AbortSignal {
  let first: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const status = 128 + constants.signals[signal];
      controller.abort(status);
      first ??= performance.now();
      if (performance.now() - first > ECHO_MS) process.exit(status);
    });
  }
  setMaxListeners(0, controller.signal);
  return controller.signal;
}
