import * as vscode from 'vscode';
import { DEFAULT_PART } from '../../chip/parts';
import type { TrackedSession } from '../tracked-session';
import { pageOf } from '../webview-page';
import { chooseChannels } from './choose-channels';
import { exportVcd, lastView } from './last-views';
import {
  ADAPTER_PREFIX,
  type ExtensionRequests,
  type RequestMessage,
  type ExtensionMessage,
  type PanelStatus,
  type Preferences,
} from './messages';
import { keepUncovered } from './placement';

const VIEW_TYPE = 'lm3s.panel';
const TITLE = DEFAULT_PART.name;
const STYLES = ['frame', 'board', 'pins', 'logic', 'loader', 'can'].map((name) => `panel/${name}.css`);
const PREFERENCES_KEY = 'panel';
/** The first loss of the focus this soon after VS Code has asked about an exception is the box's doing, not the user's. */
const EXCEPTION_BOX_MS = 5000;

type Handlers = {
  readonly [Name in keyof ExtensionRequests]: (
    args: ExtensionRequests[Name]['arguments'],
  ) => Promise<ExtensionRequests[Name]['result']>;
};

/** The webview of one debug session. It outlives the session, and the next one reuses it. */
export class Panel {
  private readonly view: vscode.WebviewPanel;
  private preferences: Preferences;
  private isVisible = true;
  /** Requests made while hidden. They would restart the sampling, so they wait. */
  private readonly held: (() => void)[] = [];
  private isClosed = false;
  /** As the webview reports it. After a stop it can have the focus while another editor is active. */
  private hasFocus = false;
  private reclaimsFocusUntil = 0;

  private readonly handlers: Handlers = {
    start: async () => ({ status: this.status, preferences: this.preferences }),
    remember: async (changed) => {
      this.preferences = { ...this.preferences, ...changed };
      await this.context.workspaceState.update(PREFERENCES_KEY, this.preferences);
    },
    focus: async ({ hasFocus }) => {
      this.hasFocus = hasFocus;
      if (hasFocus || !this.isVisible || Date.now() >= this.reclaimsFocusUntil) return;
      this.reclaimsFocusUntil = 0;
      this.reveal(false);
    },
    complain: async ({ message }) => void vscode.window.showWarningMessage(message),
    chooseChannels: () => this.ask(chooseChannels),
    chooseDownload: async () => {
      const defaultUri = this.session.debugSession.workspaceFolder?.uri;
      const options = { title: 'Download an Image through the Loader', openLabel: 'Download', defaultUri };
      const files = await this.ask(() => vscode.window.showOpenDialog(options));
      return { path: files?.at(0)?.fsPath };
    },
    exportVcd: () => this.ask(() => exportVcd(this.session)),
  };

  constructor(
    private readonly context: vscode.ExtensionContext,
    public session: TrackedSession,
    place: { viewColumn: vscode.ViewColumn; preserveFocus: boolean },
    onClose: () => void,
  ) {
    const { extensionUri } = context;
    this.preferences = context.workspaceState.get(PREFERENCES_KEY, {});
    const view = (this.view = vscode.window.createWebviewPanel(VIEW_TYPE, TITLE, place, {
      enableScripts: true,
      enableForms: false,
      retainContextWhenHidden: true,
      localResourceRoots: [],
    }));
    view.iconPath = vscode.Uri.joinPath(extensionUri, 'media/icon.svg');
    view.webview.html = pageOf({ id: 'panel', script: 'panel.js', styles: STYLES }, extensionUri.fsPath);
    view.webview.onDidReceiveMessage((message: RequestMessage) => this.answer(message));
    keepUncovered(view);
    view.onDidChangeViewState(() => this.setVisible(view.visible));
    view.onDidDispose(() => {
      this.isClosed = true;
      this.setVisible(false);
      onClose();
    });
  }

  private get status(): PanelStatus {
    const { debugSession, hasEnded, isRunning } = this.session;
    return { session: debugSession.id, state: hasEnded ? 'ended' : isRunning ? 'running' : 'paused' };
  }

  reveal(preserveFocus: boolean): void {
    this.view.reveal(undefined, preserveFocus);
  }

  /** Call when the exception box is about to take the focus, so that the panel can take it back. */
  holdFocus(): void {
    if (this.hasFocus) this.reclaimsFocusUntil = Date.now() + EXCEPTION_BOX_MS;
  }

  /** `name` is the session's, if there are several. */
  update(name: string | undefined): void {
    this.view.title = name === undefined ? TITLE : `${TITLE}: ${name}`;
    this.post({ status: this.status });
  }

  dispose(): void {
    this.view.dispose();
  }

  /** A closing quick pick focuses the active editor, so make that the panel first. */
  private async ask<T>(question: () => PromiseLike<T>): Promise<T> {
    if (!this.view.active) this.reveal(false);
    return question();
  }

  private setVisible(isVisible: boolean): void {
    const wasVisible = this.isVisible;
    this.isVisible = isVisible;
    // A session that is ending answers nothing.
    if (wasVisible && !isVisible) this.session.request('lm3s/panel/hide').catch(() => undefined);
    if (isVisible) for (const release of this.held.splice(0)) release();
  }

  private post(message: ExtensionMessage): void {
    if (!this.isClosed) void this.view.webview.postMessage(message);
  }

  private async answer({ id, name, args }: RequestMessage): Promise<void> {
    try {
      this.post({ id, result: await this.handle(name, args) });
    } catch (error) {
      this.post({ id, error: (error as Error).message });
    }
  }

  private async handle(name: string, args: object): Promise<unknown> {
    if (Object.hasOwn(this.handlers, name)) return this.handlers[name as keyof Handlers](args as never);
    if (!name.startsWith(ADAPTER_PREFIX)) throw new Error(`The panel has no request ${name}.`);
    if (!this.isVisible) await new Promise<void>((release) => this.held.push(release));
    const { session } = this;
    if (session.hasEnded) return lastView(session, name, args);
    const result: unknown = await session.debugSession.customRequest(name, args);
    if (name === 'lm3s/panel/input' && !session.isRunning) session.noteChange();
    return result;
  }
}
