import { Listeners, type StateStore } from '../../../engine';
import { Drive, type Level } from '../../pins';
import { captureLevel, clockPulses, CONTROL_BITS, SsiFormat, lowBits, needsFssPulse, REPLY_START } from './frame';
import type { SsiPort } from './port';

const NO_WORD = -1;

/** The SSI as a slave. It follows the edges that a master makes on SSIClk and SSIFss. */
export class SsiSlave {
  /** A word has passed each way. */
  readonly onWord = new Listeners<{ received: number; sent: number }>();
  private readonly state = this.store.add(`${this.port.name}.slave`, {
    inFrame: false,
    pulses: 0,
    captured: 0,
    word: NO_WORD,
    data: Drive.Float as Drive,
  });

  constructor(
    private readonly store: StateStore,
    private readonly port: SsiPort,
    private readonly mayDrive: () => boolean,
  ) {}

  get isActive(): boolean {
    return this.state.pulses > 0 || this.state.word !== NO_WORD;
  }

  /** Forgets a part of a frame, and lets go of SSITx. */
  abort(): void {
    this.nextFrame(false);
    this.drive(Drive.Float);
  }

  fssChanged(level: Level): void {
    const { shape } = this.port;
    if (shape.format === SsiFormat.Ti) return;
    if (level === 1) return this.abort();
    this.nextFrame(true);
    if (needsFssPulse(shape)) this.launch();
  }

  clockChanged(level: Level): void {
    const { shape, signals } = this.port;
    if (level !== captureLevel(shape)) {
      if (this.state.inFrame) this.launch();
      return;
    }
    if (this.state.inFrame) this.capture();
    if (shape.format !== SsiFormat.Ti) return;
    if (signals.fss.input === 1) this.nextFrame(true);
    else if (!this.state.inFrame) this.drive(Drive.Float);
  }

  private nextFrame(inFrame: boolean): void {
    const { state } = this;
    state.inFrame = inFrame;
    state.pulses = state.captured = 0;
    state.word = NO_WORD;
  }

  private launch(): void {
    const { state, port } = this;
    const index = state.pulses - (port.shape.format === SsiFormat.Microwire ? REPLY_START : 0);
    if (index < 0) return this.drive(state.pulses === CONTROL_BITS ? Drive.Low : Drive.Float);
    if (state.word === NO_WORD) state.word = port.takeWord();
    this.drive(((state.word >> (port.shape.size - 1 - index)) & 1) as Level);
  }

  private capture(): void {
    const { state, port } = this;
    const { shape } = port;
    const isMicrowire = shape.format === SsiFormat.Microwire;
    state.captured = (state.captured << 1) | (port.isLoopback ? state.data & 1 : port.signals.rx.input);
    state.pulses++;
    const wordBits = isMicrowire ? CONTROL_BITS : shape.size;
    if (state.pulses === wordBits) {
      const received = state.captured & lowBits(wordBits);
      port.receive(received);
      if (!this.onWord.isEmpty) this.onWord.emit({ received, sent: this.mayDrive() ? Math.max(state.word, 0) : 0 });
    }
    if (state.pulses >= clockPulses(shape)) this.nextFrame(shape.format !== SsiFormat.Ti && !needsFssPulse(shape));
  }

  private drive(data: Drive): void {
    this.state.data = data;
    this.port.signals.tx.drive(this.mayDrive() ? data : Drive.Float);
  }
}
