import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { setContext } from './workbench';
import { DEBUG_TYPE, type Events, TrackedSession } from './tracked-session';

/** The lm3s debug sessions of this window, and which of them the views show. */
export class Sessions implements vscode.Disposable {
  /** Sessions that have launched and not ended, oldest first. */
  all: readonly TrackedSession[] = [];
  /** The session in focus in the Call Stack, or our last such while another debugger has the focus. */
  active: TrackedSession | undefined;
  private readonly creations = new vscode.EventEmitter<TrackedSession>();
  private readonly starts = new vscode.EventEmitter<TrackedSession>();
  private readonly ends = new vscode.EventEmitter<TrackedSession>();
  private readonly activations = new vscode.EventEmitter<TrackedSession | undefined>();
  private readonly changes = new vscode.EventEmitter<TrackedSession>();
  /** Before the session's first message, so listen to its events here. It takes no requests yet. */
  readonly onDidCreate = this.creations.event;
  /** The session has launched, and takes requests. */
  readonly onDidStart = this.starts.event;
  /** Also for one that failed to launch. */
  readonly onDidEnd = this.ends.event;
  readonly onDidChangeActive = this.activations.event;
  /** A session has stopped, resumed, or been changed by the user. */
  readonly onDidChangeState = this.changes.event;
  private readonly listeners = vscode.Disposable.from(
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (each) => this.track(each),
    }),
    vscode.debug.onDidChangeActiveDebugSession(() => this.chooseActive()),
  );

  /** For a view's title, which names the session only if there are several. */
  nameIfSeveral(session: TrackedSession): string | undefined {
    return this.all.length > 1 ? session.name : undefined;
  }

  /** Listens to an event of every later session, for as long as the extension lives. */
  on<Name extends keyof Events>(name: Name, listener: (body: Events[Name], session: TrackedSession) => void): void {
    this.onDidCreate((session) => session.on(name, (body) => listener(body, session)));
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private track(debugSession: vscode.DebugSession): vscode.DebugAdapterTracker {
    const session: TrackedSession = new TrackedSession(debugSession, () => this.changes.fire(session));
    const ending = vscode.debug.onDidTerminateDebugSession(({ id }) => id === debugSession.id && end());
    let isOver = false;
    const end = (): void => {
      if (isOver) return;
      isOver = session.hasEnded = true;
      ending.dispose();
      this.setAll(this.all.filter((other) => other !== session));
      this.ends.fire(session);
    };
    this.creations.fire(session);
    return {
      onWillReceiveMessage: (message: DebugProtocol.Request) => session.noteRequest(message),
      onDidSendMessage: (message: DebugProtocol.Response | DebugProtocol.Event) => {
        if ('event' in message) return session.noteEvent(message);
        session.noteResponse(message);
        if (message.command !== 'launch' || !message.success || isOver) return;
        this.setAll([...this.all, session]);
        this.starts.fire(session);
      },
      onWillStopSession: end,
      onExit: end,
    };
  }

  private setAll(all: readonly TrackedSession[]): void {
    this.all = all;
    setContext('hasSession', all.length > 0);
    this.chooseActive();
    // Titles depend on how many there are.
    this.active?.noteChange();
  }

  private chooseActive(): void {
    const { all, active } = this;
    const focused = all.find(({ debugSession }) => debugSession.id === vscode.debug.activeDebugSession?.id);
    this.active = focused ?? (active && all.includes(active) ? active : all.at(-1));
    if (this.active !== active) this.activations.fire(this.active);
  }
}
