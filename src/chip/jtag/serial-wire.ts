import type { StateStore } from '../../engine';
import { Drive, type Level } from '../pins';
import { DpRegister, Status, type DebugPortRegisters } from './debug-port';

/** The usual SW-DP value for this core. Unverified. */
const IDCODE = 0x1ba01477;
const Ack = { Ok: 0b001, Fault: 0b100 } as const;
const ACK_BITS = 3;
const DATA_BITS = 32;
const Request = { Ap: 1 << 1, Read: 1 << 2, BITS: 8 } as const;
/** Start and park are high, and stop is low. */
const FRAMING = { mask: 0b11000001, bits: 0b10000001 };
const SELECTS_WCR = 1;
const WCR_RESET = 0x40;

/** By their bits in ABORT, from bit 1. */
const ABORT_CLEARS = [Status.STICKYCMP, Status.STICKYERR, Status.WDATAERR, Status.STICKYORUN];

function parityOf(word: number): Level {
  let parity = 0;
  for (let left = word | 0; left !== 0; left &= left - 1) parity ^= 1;
  return parity as Level;
}

/** The SW-DP. It samples SWDIO as SWCLK rises, and changes what it drives at the same edge. */
export class SerialWire {
  private readonly state = this.store.add('jtag.serialWire', {
    /** `lost` lasts until a line reset, and `reset` until the line has gone low after one. */
    phase: 'lost' as 'lost' | 'reset' | 'idle' | 'request' | 'transfer',
    /** Clock edges into the phase. */
    count: 0,
    request: 0,
    ack: 0,
    data: 0,
    mustIdentify: true,
    /** What RESEND gives. */
    lastRead: 0,
    wcr: WCR_RESET,
  });

  constructor(
    private readonly store: StateStore,
    private readonly dp: DebugPortRegisters,
  ) {}

  /** It answers nothing before a line reset. */
  deselect(): void {
    this.state.phase = 'lost';
  }

  lineReset(): void {
    Object.assign(this.state, { phase: 'reset', mustIdentify: true, wcr: WCR_RESET });
  }

  /** Returns what it does to SWDIO from now on. */
  rise(level: Level): Drive {
    const { state } = this;
    if (state.phase === 'transfer') return this.transfer(++state.count, level);
    if (state.phase === 'reset' && level === 0) {
      state.phase = 'idle';
    } else if (state.phase === 'idle' && level === 1) {
      Object.assign(state, { phase: 'request', request: 1, count: 1 });
    } else if (state.phase === 'request') {
      state.request |= level << state.count;
      if (++state.count === Request.BITS) this.answer();
    }
    return Drive.Float;
  }

  private get address(): number {
    return (this.state.request >> 1) & 0xc;
  }

  private answer(): void {
    const { state, dp, address } = this;
    const { request } = state;
    const [isAp, reads] = [(request & Request.Ap) !== 0, (request & Request.Read) !== 0];
    const isWellFormed = (request & FRAMING.mask) === FRAMING.bits && parityOf(request) === 0;
    const identifies = !isAp && reads && address === DpRegister.IDCODE;
    if (!isWellFormed || (state.mustIdentify && !identifies)) return this.deselect();
    // A probe needs these requests to learn of a fault and to clear it.
    const isAlwaysServed = !isAp && (address === DpRegister.IDCODE || (reads && address === DpRegister.CTRL_STAT));
    const ack = dp.isStuck && !isAlwaysServed ? Ack.Fault : Ack.Ok;
    Object.assign(state, { phase: 'transfer', count: 0, ack, data: 0, mustIdentify: false });
    if (ack === Ack.Fault && dp.control & Status.ORUNDETECT) dp.setFlags(Status.STICKYORUN, true);
    if (!reads) return;
    if (isAp || address === DpRegister.RDBUFF) dp.setFlags(Status.READOK, ack === Ack.Ok);
    if (ack === Ack.Ok) state.data = this.read(isAp);
  }

  /** After the request come a turnaround and the acknowledge; then data and a turnaround, in the order that they need. */
  private transfer(edge: number, level: Level): Drive {
    const { state } = this;
    const turnaround = ((state.wcr >> 8) & 3) + 1;
    const bit = edge - turnaround - ACK_BITS;
    if (bit < 0) return edge < turnaround ? Drive.Float : (((state.ack >> (edge - turnaround)) & 1) as Level);
    const isOk = state.ack === Ack.Ok;
    const hasData = isOk || (this.dp.control & Status.ORUNDETECT) !== 0;
    if (bit === turnaround + (hasData ? DATA_BITS + 1 : 0)) state.phase = 'idle';
    if (!isOk) return Drive.Float;
    if (state.request & Request.Read) {
      return bit < DATA_BITS
        ? (((state.data >>> bit) & 1) as Level)
        : bit === DATA_BITS
          ? parityOf(state.data)
          : Drive.Float;
    }
    const received = bit - turnaround - 1;
    if (received >= 0 && received < DATA_BITS) state.data |= level << received;
    if (received === DATA_BITS && level === parityOf(state.data)) this.write(state.data);
    else if (received === DATA_BITS) this.dp.setFlags(Status.WDATAERR, true);
    return Drive.Float;
  }

  /** A read of the access port gives the result of the one before it. */
  private read(isAp: boolean): number {
    const { state, dp, address } = this;
    if (isAp || address === DpRegister.RDBUFF) {
      state.lastRead = dp.state.result;
      if (isAp) dp.accessAp(address);
    } else if (address === DpRegister.IDCODE) {
      return IDCODE;
    } else if (address === DpRegister.CTRL_STAT) {
      return dp.state.select & SELECTS_WCR ? state.wcr : dp.control;
    }
    return state.lastRead;
  }

  private write(value: number): void {
    const { state, dp, address } = this;
    if (state.request & Request.Ap) dp.accessAp(address, value);
    else if (address === DpRegister.SELECT) dp.state.select = value;
    else if (address === DpRegister.IDCODE)
      ABORT_CLEARS.forEach((flag, i) => value & (2 << i) && dp.setFlags(flag, false));
    else if (address === DpRegister.CTRL_STAT && dp.state.select & SELECTS_WCR) state.wcr = WCR_RESET | (value & 0x300);
    else if (address === DpRegister.CTRL_STAT) dp.control = value;
  }
}
