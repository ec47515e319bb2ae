import * as vscode from 'vscode';
import type { TrackedSession } from '../tracked-session';
import { ScreenFeed } from './screen-feed';

const CLEAR = '\x1bc';
const dim = (text: string): string => `\x1b[0;2m${text}\x1b[0m`;

/** The host's end of one UART. It outlives its session, so that the text can be read, and then serves the next one. */
export class UartTerminal {
  private terminal: vscode.Terminal | undefined;
  private feed = new ScreenFeed();
  private hasShown = false;
  private isOpen = false;
  private readonly writes = new vscode.EventEmitter<string>();
  private readonly names = new vscode.EventEmitter<string>();

  constructor(
    readonly uart: 0 | 1,
    public session: TrackedSession,
  ) {}

  get name(): string {
    return `UART${this.uart} (${this.session.name})`;
  }

  /** Starts on a clean screen. */
  serve(session: TrackedSession): void {
    this.session = session;
    this.hasShown = false;
    this.feed.connect(undefined);
    this.feed = new ScreenFeed();
    if (!this.isOpen) return;
    this.writes.fire(CLEAR);
    this.connect();
  }

  /** The first output of a run reveals the terminal. If the user then closes it, it stays closed. */
  write(bytes: Uint8Array): void {
    this.feed.addBytes(bytes);
    if (!this.hasShown) this.show({ preserveFocus: true });
  }

  noteEnd(): void {
    this.feed.addText(`\n${dim('The simulation has ended.')}\n`);
  }

  show({ preserveFocus = false } = {}): void {
    this.hasShown = true;
    this.open().show(preserveFocus);
  }

  /** Creates the terminal without revealing it. */
  open(): vscode.Terminal {
    const pty: vscode.Pseudoterminal = {
      onDidWrite: this.writes.event,
      onDidChangeName: this.names.event,
      open: () => {
        this.isOpen = true;
        this.connect();
      },
      close: () => {
        [this.terminal, this.isOpen] = [undefined, false];
        this.feed.connect(undefined);
      },
      handleInput: (text) => void this.type(text),
    };
    const iconPath = new vscode.ThemeIcon('plug');
    return (this.terminal ??= vscode.window.createTerminal({ name: this.name, iconPath, pty, isTransient: true }));
  }

  dispose(): void {
    this.terminal?.dispose();
  }

  private connect(): void {
    this.names.fire(this.name);
    this.feed.connect((text) => this.writes.fire(text));
  }

  private async type(text: string): Promise<void> {
    const { session, uart } = this;
    if (session.hasEnded) return;
    await session
      .request('lm3s/uartInput', { uart, data: Buffer.from(text).toString('base64') })
      .catch((error: Error) => this.feed.addText(`\n${dim(error.message)}\n`));
  }
}
