import type { Can } from '../../chip/peripherals/can/can';
import type { CanFrame } from '../../chip/peripherals/can/frame';
import { Station, type BitTiming } from '../../chip/peripherals/can/station';
import { type Engine, Listeners, SECOND } from '../../engine';

/** The node that scripts talk through. Once on the bus it acknowledges every frame, and it leaves bus-off by itself. */
export class CanTestNode {
  /** These are emitted in a replay too: see `InputLog.output`. */
  readonly onReceived = new Listeners<CanFrame>();
  readonly onSent = new Listeners<CanFrame>();
  readonly station: Station;
  /** With no timing of its own, it follows the chip's. */
  private readonly state: { waiting: CanFrame[]; timing: BitTiming | null };

  constructor(engine: Engine, controller: Can, outputChanged: () => void) {
    this.state = engine.state.add('canTestNode', { waiting: [], timing: null });
    this.station = new Station(engine, 'canTestNode', {
      timing: () => this.state.timing ?? controller.timing,
      drive: outputChanged,
      nextFrame: () => this.state.waiting[0],
      // A silent chip is there to overhear others, so the node stands for a listener too.
      ignoresMissingAck: () => controller.regs.CANTST.SILENT === 1,
      sent: (frame) => {
        this.state.waiting.shift();
        this.onSent.emit(frame);
      },
      received: (frame) => this.onReceived.emit(frame),
      report: () => this.station.isOn || this.station.protocol.join(),
    });
  }

  /** Frames that nobody has acknowledged yet. */
  get waiting(): readonly CanFrame[] {
    return this.state.waiting;
  }

  /** Null follows the chip. */
  setBitRate(bitsPerSecond: number | null): void {
    const bit = SECOND / (bitsPerSecond ?? 1);
    this.state.timing = bitsPerSecond ? Object.freeze({ bit, samplePoint: 0.75 * bit, jump: bit / 8 }) : null;
  }

  /** Frames go in order, each until it is acknowledged. */
  send(frame: CanFrame): void {
    this.state.waiting.push(Object.freeze({ ...frame, data: [...frame.data] }));
    this.station.wake();
  }
}
