import * as vscode from 'vscode';
import type { TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';

/** Numbers that change faster than this cannot be read. */
const RUNNING_MS = 250;
/** Events that come closer together than this share one update. */
const LEAST_GAP_MS = 34;

/**
 * Calls `update` for the active session whenever its state may have changed, but only while `isVisible`. A call waits
 * for the last one to finish, so a slow machine gets fewer of them.
 */
export class LiveUpdates implements vscode.Disposable {
  private visible = false;
  private isBusy = false;
  private isStale = false;
  private timer: NodeJS.Timeout | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly sessions: Sessions,
    private readonly update: (session: TrackedSession) => Promise<void>,
  ) {
    this.listeners = vscode.Disposable.from(
      sessions.onDidChangeActive(() => this.refresh()),
      sessions.onDidChangeState((session) => session === sessions.active && this.refresh()),
    );
  }

  set isVisible(visible: boolean) {
    this.visible = visible;
    this.refresh();
  }

  refresh(): void {
    this.isStale = true;
    if (!this.isBusy) this.run();
  }

  dispose(): void {
    this.isVisible = false;
    this.listeners.dispose();
  }

  private run(): void {
    clearTimeout(this.timer);
    const session = this.sessions.active;
    if (!this.visible || !session) return;
    [this.isBusy, this.isStale] = [true, false];
    const rest = (): void => {
      this.isBusy = false;
      if (this.isStale) this.run();
      else if (session.isRunning) this.timer = setTimeout(() => this.run(), RUNNING_MS - LEAST_GAP_MS);
    };
    this.update(session)
      // A session that is ending answers nothing.
      .catch((error: unknown) => session.hasEnded || console.error(error))
      .finally(() => setTimeout(rest, LEAST_GAP_MS));
  }
}
