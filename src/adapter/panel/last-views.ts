import type { Debuggee } from '../debuggee';
import type { ClientOptions } from '../protocol';
import type { Topic } from '../adapter';

/** The views that need no arguments. */
const VIEWS = ['lm3s/panel/board', 'lm3s/panel/pins', 'lm3s/panel/loader', 'lm3s/panel/can'] as const;

/** Sends what each tab of the panel would show as the session ends, since no request is answered after that. */
export const lastViews: Topic = (adapter) => {
  let isWanted = false;

  async function send(): Promise<void> {
    const views: Record<string, unknown> = {};
    for (const name of VIEWS) views[name] = await adapter.handle(name, {});
    adapter.client.emit('lm3s/lastViews', views);
  }

  async function beforeEnd(debuggee: Debuggee | undefined): Promise<void> {
    if (!isWanted || !debuggee || debuggee.runner.hasEnded) return;
    // A signal's frequency is measured from history, for which the machine must stand still.
    await debuggee.runner.interrupt('silent');
    if (!debuggee.runner.hasEnded) await send();
  }

  adapter.onLaunch.add(({ session, debugger: debug }) => {
    if (isWanted) session.attach({ save: () => (debug.halt.reason === 'exit' ? send() : undefined) });
  });

  const end = async <Arguments>(args: Arguments, next: (args: Arguments) => void | Promise<void>): Promise<void> => {
    try {
      await beforeEnd(adapter.current);
    } finally {
      await next(args);
    }
  };

  return {
    launch(args, next) {
      isWanted = (args as ClientOptions).__lastViews === true;
      return next(args);
    },
    terminate: end,
    disconnect: end,
  };
};
