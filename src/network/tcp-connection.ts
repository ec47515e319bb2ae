import { MILLISECOND, SECOND } from '../engine';
import { ACK, FIN, joinBytes, NO_BYTES, PSH, RST, type TcpSegment, SYN } from './packets';

/** The host's end of a connection to the firmware. */
export interface TcpClient {
  /** Up to `most` of the bytes that it has sent. */
  take(most: number): Uint8Array;
  /** The client has closed its side, and all its bytes have been taken. */
  readonly hasEnded: boolean;
  /** The client is gone. */
  readonly isBroken: boolean;
  /** How many bytes it has been given and has not yet read. */
  readonly backlog: number;
  give(bytes: Uint8Array): void;
  /** The firmware will send no more. */
  end(): void;
  /** The connection is over, in good order or not. */
  close(how: 'orderly' | 'reset'): void;
}

export type Outgoing = Omit<TcpSegment, 'fromPort' | 'toPort'>;

const OWN_MSS = 1460;
const DEFAULT_MSS = 536;
const RECEIVE_WINDOW = 16_384;
/** What is sent in one go must fit in the MAC's receive FIFO of 2 KB, headers and all. */
const MOST_IN_FLIGHT = 1720;
const MOST_BURST = 4;
/** Longer than the quarter of a second by which small stacks delay an acknowledgement. */
const FIRST_TIMEOUT = 300 * MILLISECOND;
const LONGEST_TIMEOUT = 2 * SECOND;
/** How long the firmware may take to answer. */
const ANSWER_TIMEOUT = 60 * SECOND;
/** Firmware may get its address a moment before it listens, or serve one client at a time. */
const MOST_REFUSALS = 3;

/** How far `a` is past `b`, in sequence numbers, which wrap. */
const distance = (a: number, b: number): number => (a - b) | 0;

/** The active end of one TCP connection (RFC 9293), in simulated time. It retransmits by go-back-N. */
export class TcpConnection {
  phase: 'connecting' | 'open' | 'closed' = 'connecting';
  /** Bytes from `oldest` on, sent or not. */
  private unacknowledged: Uint8Array = NO_BYTES;
  /** Counted from `oldest`, with the FIN: where the next segment starts, and the furthest that any has reached. */
  private sent = 0;
  private reached = 0;
  private peerWindow = 0;
  private peerMss = DEFAULT_MSS;
  private expected = 0;
  private advertised = RECEIVE_WINDOW;
  private owesAck = false;
  private isFinAcknowledged = false;
  private hasPeerEnded = false;
  private refusals = 0;
  private timeout = FIRST_TIMEOUT;
  private retryAt: number;
  private lastHeard: number;

  constructor(
    private readonly client: TcpClient,
    /** The first sequence number that is not acknowledged. */
    private oldest: number,
    private readonly transmit: (segment: Outgoing) => void,
    now: number,
  ) {
    this.retryAt = this.lastHeard = now;
  }

  /** Sends what the client has brought, and what is overdue. */
  poll(now: number): void {
    const isOwed = this.retryAt !== Infinity || this.isFinAcknowledged;
    if (!isOwed || this.client.backlog > 0) this.lastHeard = now;
    if (this.client.isBroken || now - this.lastHeard > ANSWER_TIMEOUT) return this.abort();
    const isOverdue = now >= this.retryAt;
    if (isOverdue) {
      this.retryAt = now + this.timeout;
      this.timeout = Math.min(2 * this.timeout, LONGEST_TIMEOUT);
      this.sent = 0;
    }
    if (this.phase === 'open') this.send(now, isOverdue);
    else if (isOverdue)
      this.transmit({ seq: this.oldest, ack: 0, flags: SYN, window: RECEIVE_WINDOW, mss: OWN_MSS, data: NO_BYTES });
  }

  receive(segment: TcpSegment, now: number): void {
    if (this.phase === 'connecting') return this.receiveAnswer(segment, now);
    if (segment.flags & RST) {
      // Small stacks are loose about the sequence number of a reset.
      if (Math.abs(distance(segment.seq, this.expected)) <= RECEIVE_WINDOW) this.close();
      return;
    }
    if (!(segment.flags & ACK)) return;
    this.lastHeard = now;
    if (segment.flags & SYN) this.owesAck = true;
    else this.receiveData(segment);
    this.receiveAck(segment);
    this.send(now, false);
    if (this.hasPeerEnded && this.isFinAcknowledged) this.close();
  }

  /** Resets both ends. */
  abort(): void {
    this.emit(RST, this.phase === 'open' ? this.reached : 1);
    this.close();
  }

  private get window(): number {
    return Math.max(RECEIVE_WINDOW - this.client.backlog, 0);
  }

  private receiveAnswer({ flags, seq, ack, window, mss }: TcpSegment, now: number): void {
    if (!(flags & ACK)) return;
    if (distance(ack, this.oldest) !== 1) {
      // The firmware remembers an older connection from this port.
      if (!(flags & RST)) this.transmit({ seq: ack, ack: 0, flags: RST, window: 0, data: NO_BYTES });
    } else if (flags & RST) {
      if (++this.refusals > MOST_REFUSALS) this.close();
    } else if (flags & SYN) {
      this.phase = 'open';
      this.oldest = ack;
      this.expected = (seq + 1) >>> 0;
      this.peerWindow = window;
      this.peerMss = Math.min(mss || DEFAULT_MSS, OWN_MSS);
      this.lastHeard = now;
      this.stopTimer();
      // A bare ACK, because a small stack may drop data that comes with it.
      this.emit(0, 0);
      this.send(now, false);
    }
  }

  private receiveAck({ ack, window }: TcpSegment): void {
    const count = distance(ack, this.oldest);
    if (count < 0 || count > this.reached) return;
    // The zero-window probe was dropped, so send it again.
    if (this.peerWindow === 0 && window > 0) this.sent = 0;
    this.peerWindow = window;
    if (count === 0) return;
    if (count > this.unacknowledged.length) this.isFinAcknowledged = true;
    this.unacknowledged = this.unacknowledged.subarray(count);
    this.oldest = ack;
    this.sent = Math.max(this.sent - count, 0);
    this.reached -= count;
    this.stopTimer();
  }

  private receiveData({ seq, flags, data }: TcpSegment): void {
    const known = distance(this.expected, seq);
    if (data.length > 0 || flags & FIN || known > 0) this.owesAck = true;
    if (known < 0 || known > data.length || this.hasPeerEnded) return;
    const fresh = data.subarray(known, known + this.window);
    if (fresh.length > 0) this.client.give(fresh);
    this.hasPeerEnded = (flags & FIN) !== 0 && known + fresh.length === data.length;
    this.expected = (this.expected + fresh.length + Number(this.hasPeerEnded)) >>> 0;
    if (this.hasPeerEnded) this.client.end();
  }

  /** When `isOverdue`, probes a closed window with one byte. */
  private send(now: number, isOverdue: boolean): void {
    const { client } = this;
    const more = client.take(MOST_IN_FLIGHT - this.unacknowledged.length);
    if (more.length > 0) this.unacknowledged = joinBytes(this.unacknowledged, more);
    const { length } = this.unacknowledged;
    const limit = Math.min(length, Math.max(this.peerWindow, Number(isOverdue)));
    for (let burst = 0; this.sent < limit && burst < MOST_BURST; burst++) {
      const data = this.unacknowledged.subarray(this.sent, Math.min(limit, this.sent + this.peerMss));
      this.emit(PSH, this.sent, data);
      this.sent += data.length;
    }
    // uIP takes a FIN only when it has nothing in flight, and then ignores data that came with it.
    const mayEnd = client.hasEnded && length === 0 && !this.isFinAcknowledged;
    if (mayEnd && this.sent === 0) this.emit(FIN, this.sent++);
    this.reached = Math.max(this.reached, this.sent);
    if ((length > 0 || mayEnd) && this.retryAt === Infinity) this.retryAt = now + this.timeout;
    const hasReopened = this.advertised < RECEIVE_WINDOW / 2 && this.window >= RECEIVE_WINDOW / 2;
    if (this.owesAck || hasReopened) this.emit(0, this.peerWindow === 0 && length > 0 ? 0 : this.sent);
  }

  private emit(flags: number, offset: number, data: Uint8Array = NO_BYTES): void {
    this.owesAck = false;
    const window = (this.advertised = this.window);
    this.transmit({ seq: (this.oldest + offset) >>> 0, ack: this.expected, flags: flags | ACK, window, data });
  }

  private stopTimer(): void {
    this.retryAt = Infinity;
    this.timeout = FIRST_TIMEOUT;
  }

  private close(): void {
    this.phase = 'closed';
    // A reset that follows a whole answer must not cost the client that answer.
    this.client.close(this.hasPeerEnded ? 'orderly' : 'reset');
  }
}
