import type { Topic } from '../adapter';

/** The views that need no arguments. */
const VIEWS = ['lm3s/panel/board', 'lm3s/panel/pins', 'lm3s/panel/loader', 'lm3s/panel/can'] as const;

/** Sends what each tab of the panel would show as the session ends, since no request is answered after that. */
export const lastViews: Topic = (adapter) => {
  async function send(): Promise<void> {
    const views: Record<string, unknown> = {};
    for (const name of VIEWS) views[name] = await adapter.handle(name, {});
    adapter.client.emit('lm3s/lastViews', views);
  }

  adapter.onLaunch.add(({ launch, session, debugger: debug }) => {
    if (launch.wantsLastViews) session.attach({ save: () => (debug.halt.reason === 'exit' ? send() : undefined) });
  });

  async function end<Arguments>(args: Arguments, next: (args: Arguments) => void | Promise<void>): Promise<void> {
    const debuggee = adapter.current;
    try {
      if (!debuggee?.launch.wantsLastViews || debuggee.runner.hasEnded) return;
      // A signal's frequency is measured from history, for which the machine must stand still.
      await debuggee.runner.interrupt('silent');
      if (!debuggee.runner.hasEnded) await send();
    } finally {
      await next(args);
    }
  }

  return { terminate: end, disconnect: end };
};
