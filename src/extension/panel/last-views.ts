import type { Session } from '../session';

const kept = new WeakMap<Session, Readonly<Record<string, unknown>>>();

/** Call before the session's first message. */
export function keepLastViews(session: Session): void {
  session.on('lm3s/lastViews', (views) => kept.set(session, views));
}

/** Answers a request of the panel for a session that has ended. Throws unless it asks for a view that was kept. */
export function lastView(session: Session, request: string): unknown {
  const view = kept.get(session)?.[request];
  if (view === undefined) throw new Error('The debug session has ended.');
  return view;
}
