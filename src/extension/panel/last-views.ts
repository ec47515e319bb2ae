import type { TrackedSession } from '../tracked-session';

const kept = new WeakMap<TrackedSession, Readonly<Record<string, unknown>>>();

/** Call before the session's first message. */
export function keepLastViews(session: TrackedSession): void {
  session.on('lm3s/lastViews', (views) => kept.set(session, views));
}

/** Answers a request of the panel for a session that has ended. Throws unless it asks for a view that was kept. */
export function lastView(session: TrackedSession, request: string): unknown {
  const view = kept.get(session)?.[request];
  if (view === undefined) throw new Error('The debug session has ended.');
  return view;
}
