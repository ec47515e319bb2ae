import type { StateStore } from '../../../engine';
import type { LineTimer } from '../../line-timer';
import type { Level } from '../../pins';
import { decodeFrame, FORMAT_8N1, frameBits, FrameError, stopBitIndex, type FrameFormat } from './frame';

export interface ReceiverHooks {
  /** The line fell between frames. Call `begin` to take that for a start bit. */
  startBit(): void;
  /** A character with its `FrameError` bits. */
  received(character: number): void;
}

/** Samples a line at the centres of its bits. It works the samples out from the edges, and wakes once a frame. */
export class LineReceiver {
  private readonly state;

  /** The timer's alarm must call `wake`. */
  constructor(
    state: StateStore,
    name: string,
    private readonly timer: LineTimer,
    private readonly hooks: ReceiverHooks,
  ) {
    const line = { level: 1 as Level, fellAt: 0 };
    const frame = { busy: false, start: 0, bitLength: 0, format: FORMAT_8N1, pulsed: false, levels: 0, sampled: 0 };
    this.state = state.add(name, { ...line, ...frame });
  }

  get busy(): boolean {
    return this.state.busy;
  }

  /** With `pulsed`, as in IrDA, a falling edge stands for a whole low bit. */
  begin(format: FrameFormat, bitLength: number, pulsed: boolean): void {
    const { state } = this;
    state.busy = true;
    state.start = this.timer.now();
    state.bitLength = bitLength;
    state.format = format;
    state.pulsed = pulsed;
    state.levels = state.sampled = 0;
    this.timer.wakeAt(state.start + (stopBitIndex(format) + 0.5) * bitLength);
  }

  abort(): void {
    this.state.busy = false;
    this.timer.wakeAt(Infinity);
  }

  input(level: Level): void {
    const { state } = this;
    if (level === state.level) return;
    const now = this.timer.now();
    if (state.busy) this.sampleBefore(now);
    state.level = level;
    if (level === 0) state.fellAt = now;
    if (state.busy && state.sampled > stopBitIndex(state.format)) this.deliver(0);
    if (level === 0 && !state.busy) this.hooks.startBit();
  }

  wake(): void {
    const { state } = this;
    if (state.sampled > stopBitIndex(state.format)) return this.deliver(FrameError.Break);
    this.sampleBefore(Infinity);
    if (!state.busy) return;
    const lowThroughout = state.levels === 0 && state.fellAt === state.start;
    // It is a break only if it outlasts the frame. An edge before then makes it a zero with a framing error.
    if (lowThroughout) this.timer.wakeAt(state.start + frameBits(state.format) * state.bitLength);
    else this.deliver(0);
  }

  private sampleBefore(moment: number): void {
    const { state } = this;
    for (const last = stopBitIndex(state.format); state.sampled <= last; state.sampled++) {
      const centre = state.start + (state.sampled + 0.5) * state.bitLength;
      if (centre >= moment) break;
      const high = state.pulsed ? centre >= state.fellAt + state.bitLength : state.level === 1;
      if (high) state.levels |= 1 << state.sampled;
    }
    // A start bit that is over by its centre was a glitch.
    if (state.levels & 1) this.abort();
  }

  private deliver(errors: number): void {
    this.abort();
    const character = decodeFrame(this.state.format, this.state.levels);
    this.hooks.received(errors ? errors | FrameError.Framing : character);
  }
}
