import * as vscode from 'vscode';
import type { Session } from '../session';
import { chooseChannels } from './choose-channels';
import { askLastTrace, exportVcd } from './last-trace';
import { lastView } from './last-views';
import {
  ADAPTER_PREFIX,
  type ExtensionMessage,
  type ExtensionRequests,
  type Preferences,
  type RequestMessage,
  type Status,
} from './messages';
import { pageOf, resourceRoots } from './page';

const VIEW_TYPE = 'lm3s.panel';
const TITLE = 'LM3S8962';
const PREFERENCES_KEY = 'panel';

type Handlers = {
  readonly [Name in keyof ExtensionRequests]: (
    args: ExtensionRequests[Name]['arguments'],
  ) => Promise<ExtensionRequests[Name]['result']>;
};

/** The webview of one debug session. It outlives the session, and the next one moves in. */
export class Panel {
  private readonly view: vscode.WebviewPanel;
  private preferences: Preferences;
  private isVisible = true;

  private readonly handlers: Handlers = {
    start: async () => ({ status: this.status, preferences: this.preferences }),
    remember: async (changed) => {
      this.preferences = { ...this.preferences, ...changed };
      await this.context.workspaceState.update(PREFERENCES_KEY, this.preferences);
    },
    complain: async ({ message }) => void vscode.window.showWarningMessage(message),
    chooseChannels,
    chooseDownload: async () => {
      const files = await vscode.window.showOpenDialog({
        title: 'Download an Image through the Loader',
        openLabel: 'Download',
        defaultUri: this.session.debugSession.workspaceFolder?.uri,
      });
      return { path: files?.at(0)?.fsPath };
    },
    exportVcd: () => exportVcd(this.session),
  };

  constructor(
    private readonly context: vscode.ExtensionContext,
    public session: Session,
    { preserveFocus, onClose }: { preserveFocus: boolean; onClose: () => void },
  ) {
    const { extensionUri } = context;
    this.preferences = context.workspaceState.get(PREFERENCES_KEY, {});
    const view = (this.view = vscode.window.createWebviewPanel(
      VIEW_TYPE,
      TITLE,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus },
      { enableScripts: true, enableForms: false, localResourceRoots: resourceRoots(extensionUri) },
    ));
    view.iconPath = vscode.Uri.joinPath(extensionUri, 'media/icon.svg');
    view.webview.html = pageOf(view.webview, extensionUri);
    view.webview.onDidReceiveMessage((message: RequestMessage) => this.answer(message));
    view.onDidChangeViewState(() => this.setVisible(view.visible));
    view.onDidDispose(() => {
      this.setVisible(false);
      onClose();
    });
  }

  private get status(): Status {
    const { debugSession, hasEnded, isRunning } = this.session;
    return { session: debugSession.id, state: hasEnded ? 'ended' : isRunning ? 'running' : 'paused' };
  }

  reveal(preserveFocus: boolean): void {
    this.view.reveal(undefined, preserveFocus);
  }

  /** `name` tells it from the panels of other sessions. */
  update(name: string | undefined): void {
    this.view.title = name === undefined ? TITLE : `${TITLE}: ${name}`;
    this.post({ status: this.status });
  }

  dispose(): void {
    this.view.dispose();
  }

  private setVisible(isVisible: boolean): void {
    const wasVisible = this.isVisible;
    this.isVisible = isVisible;
    // A session that is ending answers nothing.
    if (wasVisible && !isVisible) this.session.request('lm3s/panel/hide').catch(() => undefined);
    if (!wasVisible && isVisible) this.post({ status: this.status });
  }

  private post(message: ExtensionMessage): void {
    if (this.isVisible) void this.view.webview.postMessage(message);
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
    const { session } = this;
    if (session.hasEnded) return askLastTrace(session, name, args) ?? lastView(session, name);
    // A request that was on its way must not start the watching again.
    if (!this.isVisible) return undefined;
    const result: unknown = await session.debugSession.customRequest(name, args);
    if (name === 'lm3s/panel/input' && !session.isRunning) session.noteChange();
    return result;
  }
}
