import * as vscode from 'vscode';
import { run, setContext } from '../workbench';
import type { TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';
import { pageOf } from '../webview-page';
import { followSessions } from './lifetime';
import { LiveUpdates } from './live-updates';
import type { FromPage, Models, ViewSize, ToPage, ViewName } from './messages';

/** A page that has not loaded in this time is taken to be stuck, and is replaced. Each further try gets twice as long. */
const FIRST_LOAD_MS = 4000;

/** A context menu gives an object, a key gives nothing, and other callers may give the row's name. */
type RowArgument = { readonly row: string } | string | undefined;

/**
 * A view whose rows change while the user works on them. It is a webview, since a `TreeView` loses clicks: a refresh
 * replaces the row's buttons under the mouse, and makes the extension host forget the row's children for a while.
 */
export class LiveTree<Name extends ViewName> implements vscode.WebviewViewProvider, vscode.Disposable {
  readonly id: string;
  readonly updates: LiveUpdates;
  /** Known once the page has loaded. */
  room: ViewSize | undefined;
  hasFocus = false;
  private view: vscode.WebviewView | undefined;
  private model: Models[Name] | undefined;
  private selected: string | undefined;
  private toReveal: string | undefined;
  private isShown = false;
  private loadMs = FIRST_LOAD_MS;
  private watchdog: NodeJS.Timeout | undefined;
  private readonly appearances = new vscode.EventEmitter<void>();
  /** The view has been shown, with the first session. */
  readonly onDidAppear = this.appearances.event;
  private readonly loads = new vscode.EventEmitter<ViewSize>();
  readonly onDidLoad = this.loads.event;
  private readonly disposables: vscode.Disposable[];

  constructor(
    private readonly name: Name,
    private readonly extension: vscode.Uri,
    sessions: Sessions,
    update: (session: TrackedSession) => Promise<void>,
  ) {
    this.id = `lm3s.${name}`;
    this.updates = new LiveUpdates(sessions, async (session) => {
      await update(session);
      if (this.view) this.view.description = sessions.nameIfSeveral(session);
    });
    this.disposables = [
      this.updates,
      followSessions(sessions, (isShown) => void this.setShown(isShown)),
      sessions.onDidChangeActive((session) => session ?? (this.model = undefined)),
      vscode.window.registerWebviewViewProvider(this.id, this, { webviewOptions: { retainContextWhenHidden: true } }),
    ];
  }

  get isVisible(): boolean {
    return this.view?.visible ?? false;
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const { webview } = view;
    const become = (current: vscode.WebviewView | undefined): void => {
      this.view = current;
      this.room = this.selected = undefined;
      this.noteFocus(false);
      clearTimeout(this.watchdog);
      if (current) this.watchdog = setTimeout(() => void this.replacePage(), this.loadMs);
      this.updates.isVisible = this.isVisible;
    };
    become(view);
    webview.options = { enableScripts: true, localResourceRoots: [] };
    webview.html = pageOf({ id: this.name, script: 'sidebar.js', styles: ['sidebar.css'] }, this.extension.fsPath);
    webview.onDidReceiveMessage((message: FromPage) => this.view === view && this.receive(message));
    view.onDidChangeVisibility(() => (this.updates.isVisible = this.isVisible));
    view.onDidDispose(() => this.view === view && become(undefined));
  }

  /** A part that is the same object as last time is not sent again. */
  show(model: Models[Name]): void {
    const before: Record<string, unknown> = this.model ?? {};
    this.model = model;
    const parts = Object.fromEntries(Object.entries(model).filter(([key, part]) => part !== before[key]));
    this.post({ kind: 'show', parts });
  }

  /**
   * Shows a quick pick or input box, then refocuses the view. Meanwhile the focus is parked in the status bar, or VS
   * Code would return it to the editor, where the next key would land.
   */
  async ask<T>(question: () => Promise<T>): Promise<T> {
    await run('workbench.action.focusStatusBar');
    try {
      return await question();
    } finally {
      if (this.isShown) await this.focus();
    }
  }

  /** Opens the view, and selects and opens a row. */
  async reveal(row: string): Promise<void> {
    await this.focus();
    if (this.room) this.post({ kind: 'reveal', row });
    else this.toReveal = row;
  }

  post(message: ToPage): void {
    if (this.room) void this.view?.webview.postMessage(message);
  }

  /** Registers commands that act on a row, each by the last part of its id. */
  addRowCommands(commands: Record<string, (row: string) => unknown>): void {
    for (const [command, action] of Object.entries(commands)) {
      const onRow = (given: RowArgument): unknown => {
        const row = (typeof given === 'string' ? given : given?.row) ?? this.selected;
        return row === undefined ? undefined : action(row);
      };
      this.disposables.push(vscode.commands.registerCommand(`${this.id}.${command}`, onRow));
    }
  }

  dispose(): void {
    for (const each of this.disposables) each.dispose();
  }

  private async focus(): Promise<void> {
    await this.setShown(true);
    await run(`${this.id}.focus`);
  }

  private async setShown(isShown: boolean): Promise<void> {
    if (isShown === this.isShown) return;
    await setContext(`${this.name}Shown`, (this.isShown = isShown));
    if (isShown) this.appearances.fire();
  }

  /** Hides and shows the view, the only way to get a new webview. */
  private async replacePage(): Promise<void> {
    const { view, isVisible } = this;
    if (!view) return;
    this.loadMs *= 2;
    // Ignore the old page if it loads after all.
    this.view = undefined;
    this.updates.isVisible = false;
    const gone = new Promise((resolve) => view.onDidDispose(resolve));
    await Promise.all([setContext(`${this.name}Shown`, false), gone]);
    await setContext(`${this.name}Shown`, this.isShown);
    if (isVisible) await run(`${this.id}.open`, { preserveFocus: true });
  }

  /** `focusedView` is not set for a webview, so key bindings have `lm3s.peripheralsFocus`. */
  private noteFocus(hasFocus: boolean): void {
    setContext(`${this.name}Focus`, (this.hasFocus = hasFocus));
  }

  private receive(message: FromPage): void {
    if (message.kind === 'selected') this.selected = message.row;
    else if (message.kind === 'focus') this.noteFocus(message.hasFocus);
    else if (message.kind === 'run') {
      const complain = (error: Error): unknown => vscode.window.showErrorMessage(error.message);
      run(`${this.id}.${message.command}`, message.row).then(undefined, complain);
    } else {
      this.room = message.room;
      if (message.kind === 'ready') this.greet(message.room);
    }
  }

  private greet(room: ViewSize): void {
    clearTimeout(this.watchdog);
    this.loadMs = FIRST_LOAD_MS;
    if (this.model) this.post({ kind: 'show', parts: this.model });
    if (this.toReveal !== undefined) this.post({ kind: 'reveal', row: this.toReveal });
    this.toReveal = undefined;
    this.loads.fire(room);
  }
}
