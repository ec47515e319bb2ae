import type { StateStore } from '../../../engine';
import { Drive, type Level } from '../../pins';

export const SsiFormat = { Spi: 0, Ti: 1, Microwire: 2 } as const;
export type SsiFormat = (typeof SsiFormat)[keyof typeof SsiFormat];

export interface SsiFrameShape {
  format: SsiFormat;
  /** Bits in a word. */
  size: number;
  /** SPO and SPH. Only SPI looks at them. */
  polarity: Level;
  phase: Level;
}

/**
 * A frame is a row of steps, each half a clock period long. In every format bit i is launched at step 2i + 1 and
 * captured at step 2i + 2. Step -1 is a lead-in: the frame pulse of the TI format, or the pause between two frames.
 */
export interface SsiFrame extends SsiFrameShape {
  active: boolean;
  /** The last step that was made. */
  step: number;
  /** When step 0 is, and how long a step lasts, in the master's own unit. */
  origin: number;
  stepLength: number;
  /** A bit for each clock pulse, the first one highest. */
  sent: number;
  captured: number;
  /** It runs on from the frame before, whose last capture is its step 0. */
  joined: boolean;
  /** What the data line holds until the first launch. */
  dataBefore: Drive;
  /** The frame pulse for the next word has been given. */
  followed: boolean;
}

export const CONTROL_BITS = 8;
/** A MICROWIRE slave has one clock in which to decode the control byte. */
export const REPLY_START = CONTROL_BITS + 1;

export const lowBits = (count: number): number => (1 << count) - 1;
export const clockPulses = ({ format, size }: SsiFrameShape): number =>
  format === SsiFormat.Microwire ? REPLY_START + size : size;
const lastCapture = (shape: SsiFrameShape): number => 2 * clockPulses(shape);

export const idleClock = ({ format, polarity }: SsiFrameShape): Level => (format === SsiFormat.Spi ? polarity : 0);
export const idleFss = ({ format }: SsiFrameShape): Level => (format === SsiFormat.Ti ? 0 : 1);
export const idleData = ({ format }: SsiFrameShape): Drive => (format === SsiFormat.Ti ? Drive.Float : Drive.Low);

const capturesOnFirstEdge = ({ format, phase }: SsiFrameShape): boolean =>
  format === SsiFormat.Microwire || (format === SsiFormat.Spi && phase === 0);

/** The level to which the clock goes when data is captured. */
export const captureLevel = (shape: SsiFrameShape): Level =>
  (capturesOnFirstEdge(shape) ? idleClock(shape) ^ 1 : idleClock(shape)) as Level;

/** With SPH clear, a slave takes one word each time that it is selected. */
export const needsFssPulse = ({ format, phase }: SsiFrameShape): boolean => format === SsiFormat.Spi && phase === 0;

/**
 * Where a word is handed over: at its last capture, but in SPI mode 2 at the rising edge that follows. That is a guess
 * from the vendor's older display driver, which changes D/C in this mode as soon as it has read the word.
 */
export const wordEnd = (shape: SsiFrameShape): number =>
  lastCapture(shape) + (needsFssPulse(shape) && shape.polarity === 1 ? 1 : 0);

export const endStep = (shape: SsiFrameShape): number => lastCapture(shape) + (shape.format === SsiFormat.Ti ? 1 : 2);

export function clockAt(frame: SsiFrame, step: number): Level {
  const first = frame.format === SsiFormat.Ti ? -1 : frame.joined ? 0 : 1;
  if (step < first || step > lastCapture(frame)) return idleClock(frame);
  return (captureLevel(frame) ^ (step & 1)) as Level;
}

export function dataAt(frame: SsiFrame, step: number): Drive {
  if (step < 1) return frame.dataBefore;
  if (step >= endStep(frame)) return idleData(frame);
  return ((frame.sent >> Math.max(0, clockPulses(frame) - 1 - ((step - 1) >> 1))) & 1) as Level;
}

export function fssAt(frame: SsiFrame, step: number): Level {
  if (frame.format === SsiFormat.Ti) return step < 1 || frame.followed ? 1 : 0;
  return step < 0 || step >= endStep(frame) ? 1 : 0;
}

/** Makes frames, step by step. The SSI is one such master, and a host outside the chip is another. */
export abstract class FrameMaster {
  protected readonly frame: SsiFrame;

  constructor(store: StateStore, name: string) {
    // prettier-ignore
    this.frame = store.add<SsiFrame>(name, {
      format: SsiFormat.Spi, size: 8, polarity: 0, phase: 0, active: false, step: 0, origin: 0, stepLength: 1,
      sent: 0, captured: 0, joined: false, dataBefore: Drive.Low, followed: false,
    });
  }

  get isActive(): boolean {
    return this.frame.active;
  }

  /** Begins a frame, if there is a word to send and none is under way. With `pause`, the lines idle for a step. */
  startIfIdle(pause = false): void {
    if (!this.frame.active && this.hasWord(false)) this.begin(false, pause);
  }

  protected abstract get now(): number;
  /** Whether a word is waiting; if `joined`, one that may follow with no pause. */
  protected abstract hasWord(joined: boolean): boolean;
  /** Gives the next word, and puts its shape and `stepLength` in `frame`. */
  protected abstract takeWord(joined: boolean): number;
  protected abstract input(): Level;
  protected abstract output(clock: Level, fss: Level, data: Drive): void;
  protected abstract received(word: number): void;
  /** Arranges for `makeStep`, at `origin + step * stepLength`. */
  protected abstract schedule(step: number): void;
  /** The last frame has ended. */
  protected abstract finished(): void;

  /** The next step at which something changes. */
  protected get nextStep(): number {
    const { frame } = this;
    const clockRests = frame.step === lastCapture(frame) && frame.format === SsiFormat.Spi && frame.phase === 1;
    return frame.step + (clockRests ? 2 : 1);
  }

  protected makeStep(): void {
    const { frame } = this;
    const step = (frame.step = this.nextStep);
    const last = lastCapture(frame);
    if (step >= 2 && step <= last && (step & 1) === 0) frame.captured = (frame.captured << 1) | this.input();
    if (step === last - 1 && frame.format === SsiFormat.Ti) frame.followed = this.hasWord(true);
    this.showStep();
    // Those edges may have reset the chip, through a wire to RST.
    if (!frame.active) return;
    if (step === wordEnd(frame)) {
      this.received(frame.captured & lowBits(frame.size));
      const joins = frame.format === SsiFormat.Ti ? frame.followed : !needsFssPulse(frame) && this.hasWord(true);
      if (joins) return this.begin(true, false);
    }
    if (step < endStep(frame)) return this.schedule(this.nextStep);
    if (this.hasWord(false)) return this.begin(false, true);
    frame.active = false;
    this.finished();
  }

  protected showStep(): void {
    const { frame } = this;
    this.output(clockAt(frame, frame.step), fssAt(frame, frame.step), dataAt(frame, frame.step));
  }

  private begin(joined: boolean, pause: boolean): void {
    const { frame } = this;
    const lastBit = (frame.sent & 1) as Level;
    const word = this.takeWord(joined);
    frame.sent =
      frame.format === SsiFormat.Microwire
        ? (word & lowBits(CONTROL_BITS)) << (frame.size + 1)
        : word & lowBits(frame.size);
    frame.active = true;
    frame.joined = joined;
    frame.followed = false;
    frame.captured = 0;
    frame.dataBefore = joined ? lastBit : idleData(frame);
    frame.step = pause || (frame.format === SsiFormat.Ti && !joined) ? -1 : 0;
    frame.origin = this.now - frame.step * frame.stepLength;
    if (!joined) this.showStep();
    if (frame.active) this.schedule(frame.step + 1);
  }
}
