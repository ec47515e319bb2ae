import type { MacCore } from './core';
import { FCS_BYTES, GAP_BYTES, hasRightFcs, HEADER_BYTES, MIN_FRAME_BYTES, PREAMBLE_BYTES, withFcs } from './frame';
import { FIFO_BYTES, LENGTH_BYTES, MacEvent } from './registers';

const MOST_PAYLOAD_BYTES = FIFO_BYTES - LENGTH_BYTES - HEADER_BYTES;
const NO_THRESHOLD = 0x3f;

/** The transmit FIFO, which holds one frame, and its way onto the line. */
export class Transmitter {
  private readonly bytes = this.mac.context.state.add('MAC.transmitFifo', new Uint8Array(FIFO_BYTES));
  private readonly words = new Uint32Array(this.bytes.buffer);
  private readonly state = this.mac.context.state.add('MAC.transmitter', {
    /** Bytes that firmware has put in the FIFO. */
    filled: 0,
    /** How many bytes of the FIFO the frame on the line takes; 0 while there is none. */
    taking: 0,
    startedAt: 0,
    endedAt: -Infinity,
    /** Firmware wrote a word too late for it to be sent. */
    late: false,
    /** The instruction that asked for the frame. */
    pc: 0,
  });
  private readonly alarm = this.mac.context.scheduler.alarm(() => (this.state.taking ? this.finish() : this.proceed()));

  constructor(private readonly mac: MacCore) {}

  reset(): void {
    this.state.filled = 0;
    this.breakOff();
  }

  /** What is left of a frame that is cut short reaches nobody. It starts again from `proceed`. */
  breakOff(): void {
    this.state.taking = 0;
    this.alarm.cancel();
  }

  rewind(): void {
    if (!this.mac.regs.MACTR.NEWTX) this.state.filled = 0;
  }

  put(word: number): void {
    const { state, mac } = this;
    const { MACTHR, MACTR } = mac.regs;
    if (MACTR.NEWTX && MACTHR.THRESH === NO_THRESHOLD && state.filled >= this.entryBytes) {
      mac.warn(
        'busy',
        'MACDATA is written while the last frame is still being sent, so the data is lost. Wait until MACTR.NEWTX is 0.',
      );
      if (!mac.context.lenient) return;
      state.taking ||= this.entryBytes;
      this.finish();
    }
    if (state.filled === FIFO_BYTES) {
      return mac.warn(
        'full',
        'The 2 KB transmit FIFO is full, so this word is lost. Set MACTR.NEWTX after each frame.',
      );
    }
    if (state.filled < state.taking && mac.context.clock.time > this.turnOf(state.filled)) state.late = true;
    else this.words[state.filled >> 2] = word;
    state.filled += 4;
    if (MACTHR.THRESH !== NO_THRESHOLD && state.filled === 32 * MACTHR.THRESH + 4 && !MACTR.NEWTX) this.request();
  }

  request(): void {
    const { mac, state } = this;
    // After an early start the frame may have gone before the driver's own request.
    mac.regs.MACTR.NEWTX = state.filled > 0 ? 1 : 0;
    if (state.filled === 0) return;
    state.pc = mac.context.warnings.currentPc();
    mac.phy.expectClocked();
    if (!mac.regs.MACTCTL.TXEN) {
      mac.warn('disabled', 'An Ethernet frame is to be sent, but the transmitter is off. Set MACTCTL.TXEN.');
    }
    this.proceed();
  }

  /** Starts the frame that was asked for, once nothing stands in its way. */
  proceed(): void {
    const { state, mac } = this;
    const { regs, phy, context } = mac;
    if (state.taking || !regs.MACTR.NEWTX || !mac.clock.running || !(regs.MACTCTL.TXEN || context.lenient)) return;
    if (this.payloadBytes > MOST_PAYLOAD_BYTES) {
      regs.MACTR.NEWTX = 0;
      return mac.raise(MacEvent.TXER);
    }
    const now = context.clock.time;
    const quietSince = regs.MACTCTL.DUPLEX ? state.endedAt : Math.max(state.endedAt, phy.receivingUntil);
    const earliest = quietSince + GAP_BYTES * phy.byteTime;
    if (now < earliest) return this.alarm.atTime(earliest);
    state.taking = this.entryBytes;
    state.startedAt = now;
    state.late = false;
    const length = Math.max(HEADER_BYTES + this.payloadBytes, this.leastBytes) + FCS_BYTES;
    const end = now + (PREAMBLE_BYTES + length) * phy.byteTime;
    phy.startCarrier('sending', end);
    this.alarm.atTime(end);
  }

  private get payloadBytes(): number {
    return this.words[0] & 0xffff;
  }

  private get entryBytes(): number {
    const fcs = this.mac.regs.MACTCTL.CRC ? 0 : FCS_BYTES;
    return Math.min(LENGTH_BYTES + HEADER_BYTES + this.payloadBytes + fcs, FIFO_BYTES);
  }

  /** Padding goes before the FCS, so only a MAC that makes the FCS can add it. */
  private get leastBytes(): number {
    const { PADEN, CRC } = this.mac.regs.MACTCTL;
    return PADEN && CRC ? MIN_FRAME_BYTES : 0;
  }

  /** When a byte of the FIFO goes onto the line. */
  private turnOf(offset: number): number {
    return this.state.startedAt + (PREAMBLE_BYTES + offset - LENGTH_BYTES) * this.mac.phy.byteTime;
  }

  private finish(): void {
    const { state, mac } = this;
    const entry = this.bytes.slice(LENGTH_BYTES, state.taking);
    const frame = this.checked(mac.regs.MACTCTL.CRC ? withFcs(entry, this.leastBytes) : entry);
    this.reset();
    state.endedAt = mac.context.clock.time;
    mac.regs.MACTR.NEWTX = 0;
    mac.raise(MacEvent.TXEMP);
    mac.phy.fromMac(frame);
  }

  /** Warns of a frame that the far end will not take as it was meant. A lenient chip gives it an FCS. */
  private checked(frame: Uint8Array): Uint8Array {
    const { state, mac } = this;
    const warn = (kind: string, message: string): void => mac.warn(kind, message, state.pc);
    if (!mac.regs.MACTCTL.CRC && !hasRightFcs(frame) && !mac.phy.isLoopedBack) {
      warn('fcs', 'An Ethernet frame was sent with a wrong FCS, so the far end drops it. Set MACTCTL.CRC.');
      if (mac.context.lenient) return withFcs(frame.subarray(0, -FCS_BYTES));
    } else if (state.late || state.filled < state.taking) {
      warn(
        'underrun',
        'An Ethernet frame was sent before all of it was in the FIFO, so it holds old bytes. ' +
          'Its length word must leave out the 14 header bytes; if it does, raise MACTHR.',
      );
    } else if (frame.length < MIN_FRAME_BYTES + FCS_BYTES && !mac.phy.isLoopedBack) {
      warn('runt', 'An Ethernet frame of under 64 bytes was sent, which a real network drops. Set MACTCTL.PADEN.');
    }
    return frame;
  }
}
