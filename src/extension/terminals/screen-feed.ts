/** At most 30 writes a second. */
const BATCH_MS = 34;
/** A terminal keeps a thousand lines or so. Firmware that writes more than this at once would only stall the window. */
const MOST_CHARACTERS = 1 << 17;

/** Turns a UART's bytes into batches of text for a terminal, and keeps the latest for one that opens later. */
export class ScreenFeed {
  private readonly decoder = new TextDecoder();
  private backlog = '';
  private unsent = '';
  private timer: NodeJS.Timeout | undefined;
  private screen: ((text: string) => void) | undefined;

  /** A new screen first gets what it has missed. */
  connect(screen: ((text: string) => void) | undefined): void {
    this.screen = screen;
    this.unsent = this.backlog + this.unsent;
    this.backlog = '';
    this.send();
  }

  addBytes(bytes: Uint8Array): void {
    this.addText(this.decoder.decode(bytes, { stream: true }));
  }

  addText(text: string): void {
    // Much firmware ends its lines with a bare line feed.
    this.unsent += text.replace(/\r?\n/g, '\r\n');
    if (!this.timer) this.send();
  }

  private send(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unsent === '') return;
    const text = this.unsent.slice(-MOST_CHARACTERS);
    this.unsent = '';
    this.backlog = (this.backlog + text).slice(-MOST_CHARACTERS);
    this.screen?.(text);
    this.timer = setTimeout(() => this.send(), BATCH_MS);
  }
}
