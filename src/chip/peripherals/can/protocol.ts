import type { StateStore } from '../../../engine';
import { ErrorCounters } from './error-counters';
import { DOMINANT, encode, lastArbitrationBit, RECESSIVE, type CanFrame } from './frame';
import { FrameShifter } from './frame-shifter';
import { BusError } from './registers';

/** What the protocol needs of the node that it serves. */
export interface ProtocolHost {
  /** Asked at each chance to send, so again after a failure. */
  nextFrame(): CanFrame | undefined;
  ignoresMissingAck(): boolean;
  sent(frame: CanFrame): void;
  received(frame: CanFrame): void;
  /** The frame from `nextFrame` has lost arbitration or met an error. */
  failed?(): void;
  /** The counters may have changed. `code` is for CANSTS.LEC. */
  report(code?: BusError): void;
}

type Phase = 'off' | 'joining' | 'idle' | 'frame' | 'tail' | 'flag' | 'after flag' | 'delimiter' | 'space' | 'suspend';
type Flag = 'active' | 'passive' | 'overload';

/** Positions in the tail, which follows the CRC. */
const ACK_SLOT = 1;
const ACK_DELIMITER = 2;
const LAST_BIT = 9;

const IDLE_BITS = 11;
const FLAG_BITS = 6;
const DELIMITER_BITS = 8;
const SPACE_BITS = 3;
const SUSPEND_BITS = 8;
const RECOVERY_SEQUENCES = 129;
const HEAVY = 8;

/** CAN 2.0B for one node, a bit at a time: frames, arbitration, and error and overload signalling. It has no clock. */
export class Protocol {
  readonly errors = new ErrorCounters(this.store, this.name);
  private readonly shifter = new FrameShifter(this.store, this.name);
  private readonly state = this.store.add(`${this.name}.protocol`, {
    phase: 'off' as Phase,
    /** Bits so far in this phase. */
    count: 0,
    /** A node is the transmitter until it loses arbitration or the bus is idle. */
    sending: null as { readonly frame: CanFrame; readonly bits: readonly number[] } | null,
    flag: 'active' as Flag,
    flagLevel: RECESSIVE,
    /** An error-passive sender's missing acknowledgement counts only if it then sees a dominant bit. */
    owesAckError: false,
    idleSequences: 0,
  });

  constructor(
    private readonly store: StateStore,
    private readonly name: string,
    private readonly host: ProtocolHost,
  ) {}

  get phase(): Phase {
    return this.state.phase;
  }

  /** A falling edge now starts a bit afresh. */
  get awaitsStart(): boolean {
    const { phase, count } = this.state;
    return phase === 'idle' || phase === 'joining' || phase === 'suspend' || (phase === 'space' && count === 2);
  }

  /** It takes part once the bus has been idle, or after bus-off 129 times idle. */
  join(): void {
    this.state.idleSequences = 0;
    this.enter('joining');
  }

  leave(): void {
    this.state.sending = null;
    this.enter('off');
  }

  /** A bit begins: returns what the node drives in it. */
  beginBit(): number {
    const { state } = this;
    if (state.phase === 'idle') this.startFrame(true);
    return this.output;
  }

  /** Whether more bits at this level would change nothing. */
  restsAt(level: number): boolean {
    const { phase, count } = this.state;
    if (level === RECESSIVE) return phase === 'off' || phase === 'idle';
    const isSaturated = phase === 'after flag' && !this.state.sending && this.errors.isReceivePassive;
    return phase === 'off' || (phase === 'joining' && count === 0) || isSaturated;
  }

  /** How many bits can be taken at once at this bus level: the output is steady, and only the last has effects. */
  steadyBits(level: number): number {
    const { phase, count, sending, flag } = this.state;
    if (level !== this.output) return 1;
    switch (phase) {
      case 'frame':
        return sending ? this.shifter.runOf(sending.bits) : 1;
      case 'tail':
        return count > ACK_DELIMITER ? Math.max(LAST_BIT - count, 1) : 1;
      case 'flag':
        return flag === 'passive' && count > 0 ? 1 : FLAG_BITS - count;
      case 'delimiter':
        return DELIMITER_BITS - count + SPACE_BITS;
      case 'space':
        return SPACE_BITS - count;
      case 'suspend':
        return SUSPEND_BITS - count;
      case 'joining':
        return IDLE_BITS - count;
      default:
        return 1;
    }
  }

  /** Takes the level at the sample point. */
  sample(level: number): void {
    const { state } = this;
    switch (state.phase) {
      case 'frame':
        return this.sampleFrame(level);
      case 'tail':
        return this.sampleTail(level);
      case 'flag':
        return this.sampleFlag(level);
      case 'after flag':
        return this.sampleAfterFlag(level);
      case 'delimiter':
        if (level === DOMINANT) return state.count === DELIMITER_BITS - 1 ? this.overload() : this.fail(BusError.Form);
        if (++state.count === DELIMITER_BITS) this.enter('space');
        return;
      case 'joining':
        return this.sampleJoining(level);
      case 'off':
        return;
      default:
        return this.sampleBetweenFrames(level);
    }
  }

  private get output(): number {
    const { phase, count, sending, flag } = this.state;
    if (phase === 'frame') return sending ? this.shifter.nextOf(sending.bits) : RECESSIVE;
    if (phase === 'tail') return count === ACK_SLOT && !sending && this.shifter.hasRightCrc ? DOMINANT : RECESSIVE;
    return phase === 'flag' && flag !== 'passive' ? DOMINANT : RECESSIVE;
  }

  private enter(phase: Phase, count = 0): void {
    this.state.phase = phase;
    this.state.count = count;
  }

  private startFrame(maySend: boolean): void {
    const frame = maySend ? this.host.nextFrame() : undefined;
    this.state.sending = frame ? Object.freeze({ frame, bits: encode(frame) }) : null;
    this.shifter.start();
    if (frame) this.enter('frame');
  }

  private sampleJoining(level: number): void {
    const { state, errors } = this;
    state.count = level === RECESSIVE ? state.count + 1 : 0;
    if (state.count < IDLE_BITS) return;
    if (!errors.isBusOff) return this.enter('idle');
    state.count = 0;
    if (++state.idleSequences === RECOVERY_SEQUENCES) {
      errors.clear();
      this.enter('idle');
    }
    // This is how firmware follows a recovery (data sheet, CANCTL).
    this.host.report(BusError.Bit0);
  }

  private sampleBetweenFrames(level: number): void {
    const { state } = this;
    const mustWait = state.phase === 'suspend' || (state.phase === 'space' && !!state.sending && this.errors.isPassive);
    if (level === DOMINANT) {
      if (!this.awaitsStart) return this.overload();
      // Another node's start bit serves as its own.
      this.startFrame(!mustWait);
      this.enter('frame');
      this.shifter.take(level);
    } else if (state.phase !== 'idle' && ++state.count === (state.phase === 'space' ? SPACE_BITS : SUSPEND_BITS)) {
      this.enter(state.phase === 'space' && mustWait ? 'suspend' : 'idle');
    }
  }

  private sampleFrame(level: number): void {
    const { state, shifter } = this;
    if (state.sending && level !== this.output) {
      if (level === RECESSIVE) return this.fail(BusError.Bit0);
      if (shifter.position > lastArbitrationBit(state.sending.frame.extended)) return this.fail(BusError.Bit1);
      if (shifter.expectsStuffBit) return this.fail(BusError.Stuff, 0);
      state.sending = null;
      this.host.failed?.();
    }
    if (!shifter.take(level)) this.fail(BusError.Stuff);
    else if (shifter.isComplete) this.enter('tail');
  }

  private sampleTail(level: number): void {
    const { state, shifter, errors, host } = this;
    const { sending, count } = state;
    if (count === ACK_SLOT) {
      if (level === RECESSIVE && this.output === DOMINANT) return this.fail(BusError.Bit0);
      if (level === RECESSIVE && sending && !host.ignoresMissingAck()) return this.missAck();
    } else if (level === DOMINANT) {
      return count === LAST_BIT && !sending ? this.overload() : this.fail(BusError.Form);
    }
    if (count === ACK_DELIMITER && !shifter.hasRightCrc) return this.fail(BusError.Crc);
    if (count === LAST_BIT) this.enter('space');
    else state.count++;
    // A frame is valid for its receivers a bit sooner than for its sender.
    if (count !== (sending ? LAST_BIT : LAST_BIT - 1)) return;
    errors.countSuccess(sending !== null);
    if (sending) host.sent(sending.frame);
    else host.received(shifter.frame);
    host.report(BusError.None);
  }

  private sampleFlag(level: number): void {
    const { state } = this;
    if (state.flag !== 'passive' && level === RECESSIVE) return this.fail(BusError.Bit0, HEAVY);
    // A passive flag ends with six equal bits, whoever sends them.
    state.count = level === state.flagLevel ? state.count + 1 : 1;
    state.flagLevel = level;
    if (state.count === FLAG_BITS) this.enter('after flag');
    if (level === RECESSIVE || !state.owesAckError) return;
    state.owesAckError = false;
    this.countError(HEAVY);
  }

  private sampleAfterFlag(level: number): void {
    const { state } = this;
    if (level === RECESSIVE) return this.enter('delimiter', 1);
    state.count++;
    // A receiver whose flag was the first is likely to be the one at fault.
    const wasFirst = state.count === 1 && !state.sending && state.flag !== 'overload';
    if (wasFirst || state.count % 8 === 0) this.countError(HEAVY);
  }

  private missAck(): void {
    const { isPassive } = this.errors;
    this.fail(BusError.Ack, isPassive ? 0 : HEAVY);
    this.state.owesAckError = isPassive;
  }

  private overload(): void {
    this.startFlag('overload');
  }

  private fail(code: BusError, weight = this.state.sending ? HEAVY : 1): void {
    const { phase, sending } = this.state;
    if (sending && (phase === 'frame' || phase === 'tail')) this.host.failed?.();
    this.startFlag(this.errors.isPassive ? 'passive' : 'active');
    this.countError(weight, code);
  }

  private startFlag(flag: Flag): void {
    this.state.flag = flag;
    this.state.owesAckError = false;
    this.enter('flag');
  }

  private countError(weight: number, code?: BusError): void {
    this.errors.countError(this.state.sending !== null, weight);
    if (this.errors.isBusOff) this.leave();
    this.host.report(code);
  }
}
