import {
  FCS_BYTES,
  GAP_BYTES,
  hasRightFcs,
  HEADER_BYTES,
  MIN_FRAME_BYTES,
  PREAMBLE_BYTES,
  withFcs,
} from '../../chip/peripherals/ethernet/frame';
import { LINK_MODES, type LinkPartner } from '../../chip/peripherals/ethernet/negotiation';
import type { Phy } from '../../chip/peripherals/ethernet/phy';
import { type Engine, InputError, Listeners } from '../../engine';
import type { Handlers } from '../stimulus';

/** An ordinary port of a switch. */
export const SWITCH_PORT: LinkPartner = { modes: LINK_MODES, negotiates: true };

/** Like a switch, the far end drops frames once this many wait. */
const QUEUE_FRAMES = 1024;
export const MOST_FRAME_BYTES = 9018;

/** A frame whose last bit passes at `time`. `bytes` has its padding but no FCS, and must not be changed. */
export interface EthernetFrame {
  readonly bytes: Uint8Array;
  readonly time: number;
}

interface WaitingFrame {
  readonly whole: Uint8Array;
  readonly time: number;
}

/** The far end of the Ethernet cable. Its listeners are called in a replay too: see `InputLog.output`. */
export class EthernetCable {
  /** The chip has sent a frame with a right FCS. */
  readonly onFrameFromChip = new Listeners<EthernetFrame>();
  /** A frame has reached the chip, whether or not the MAC takes it. */
  readonly onFrameToChip = new Listeners<EthernetFrame>();
  /** Frames are frozen, so that snapshots share them. */
  private readonly state: { waiting: WaitingFrame[]; onLine: WaitingFrame | null };
  private readonly alarm = this.engine.scheduler.alarm(() => this.proceed());

  constructor(
    private readonly engine: Engine,
    private readonly phy: Phy,
    readonly isPluggedAtStart: boolean,
  ) {
    this.state = engine.state.add('cable', { waiting: [], onLine: null });
    phy.toCable.add((whole) => hasRightFcs(whole) && this.onFrameFromChip.emit(this.passing(whole)));
    if (isPluggedAtStart) phy.plug(SWITCH_PORT);
  }

  readonly handlers: Handlers = {
    cable: (stimulus) => () => this.phy.plug(stimulus.partner),
    ethernet: ({ bytes, time = 0, damaged }) => {
      if (bytes.length < HEADER_BYTES || bytes.length > MOST_FRAME_BYTES) {
        throw new InputError(
          `An Ethernet frame has ${HEADER_BYTES} to ${MOST_FRAME_BYTES} bytes, not ${bytes.length}.`,
        );
      }
      return () => {
        const whole = withFcs(bytes, MIN_FRAME_BYTES);
        if (damaged) whole[whole.length - 1] ^= 0xff;
        this.enqueue(Object.freeze({ whole, time: Math.max(time, this.engine.clock.time) }));
      };
    },
  };

  private enqueue(frame: WaitingFrame): void {
    const { waiting, onLine } = this.state;
    if (waiting.length === QUEUE_FRAMES) return;
    waiting.splice(waiting.findLastIndex(({ time }) => time <= frame.time) + 1, 0, frame);
    if (!onLine) this.proceed();
  }

  private proceed(): void {
    const { state, phy } = this;
    const arrived = state.onLine;
    if (arrived && phy.hasLink) {
      phy.fromCable(arrived.whole);
      this.onFrameToChip.emit(this.passing(arrived.whole));
    }
    state.onLine = null;
    const now = this.engine.clock.time;
    // With no link, a frame is lost when its time comes.
    while (!phy.hasLink && state.waiting.length > 0 && state.waiting[0].time <= now) state.waiting.shift();
    if (state.waiting.length === 0) return;
    const [next] = state.waiting;
    const start = Math.max(next.time, phy.busyUntil + GAP_BYTES * phy.byteTime);
    if (now < start) return this.alarm.atTime(start);
    const end = now + (PREAMBLE_BYTES + next.whole.length) * phy.byteTime;
    state.onLine = next;
    state.waiting.shift();
    phy.startCarrier('receiving', end);
    this.alarm.atTime(end);
  }

  private passing(whole: Uint8Array): EthernetFrame {
    return { bytes: whole.subarray(0, -FCS_BYTES), time: this.engine.clock.time };
  }
}
