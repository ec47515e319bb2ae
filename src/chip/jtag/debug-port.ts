import type { StateStore } from '../../engine';
import type { AccessPort } from './access-port';

/** Bits of CTRL/STAT. */
export const Status = {
  ORUNDETECT: 1 << 0,
  STICKYORUN: 1 << 1,
  STICKYCMP: 1 << 4,
  STICKYERR: 1 << 5,
  READOK: 1 << 6,
  WDATAERR: 1 << 7,
} as const;

/** By their addresses. Which of them a read or a write reaches differs between JTAG and SWD. */
export const DpRegister = { IDCODE: 0x0, CTRL_STAT: 0x4, SELECT: 0x8, RDBUFF: 0xc } as const;

const STICKY = Status.STICKYORUN | Status.STICKYCMP | Status.STICKYERR | Status.WDATAERR;
/** The requests for debug and system power. Each is granted at once, in the bit above it. */
const POWER_REQUESTS = 0x50000000;
/** Includes TRNMODE and MASKLANE. */
const WRITABLE = POWER_REQUESTS | 0xf0c | Status.ORUNDETECT;
const Pushed = { Verify: 1, Compare: 2 } as const;

/** What JTAG-DP and SW-DP share. An access takes no time, so neither ever answers WAIT. */
export class DebugPortRegisters {
  /** `result` is that of the last read, which the next transfer delivers. */
  readonly state = this.store.add('jtag.debugPort', { control: 0, select: 0, result: 0 });

  constructor(
    private readonly store: StateStore,
    private readonly accessPort: AccessPort,
  ) {}

  get control(): number {
    const { control } = this.state;
    return control | ((control & POWER_REQUESTS) << 1);
  }

  set control(value: number) {
    this.state.control = (this.state.control & ~WRITABLE) | (value & WRITABLE);
  }

  /** Until the probe clears the flag, no access reaches the access port. */
  get isStuck(): boolean {
    return (this.state.control & STICKY) !== 0;
  }

  reset(): void {
    Object.assign(this.state, { control: 0, select: 0, result: 0 });
    this.accessPort.reset();
  }

  setFlags(flags: number, raised: boolean): void {
    this.state.control = raised ? this.state.control | flags : this.state.control & ~flags;
  }

  /** Writes a register of the selected access port if given a value, and else reads it into `result`. */
  accessAp(address: number, written?: number): void {
    const { state } = this;
    // There is only access port 0. The others read 0, which tells a probe so.
    const isAbsent = state.select >>> 24 !== 0;
    const mode = (state.control >> 2) & 3;
    const isPushed = written !== undefined && (mode === Pushed.Verify || mode === Pushed.Compare);
    const value = isAbsent
      ? 0
      : this.accessPort.access((state.select & 0xf0) | address, isPushed ? undefined : written);
    if (written === undefined) state.result = value ?? 0;
    if (value === undefined) this.setFlags(Status.STICKYERR, true);
    else if (isPushed && this.agree(value, written) === (mode === Pushed.Compare))
      this.setFlags(Status.STICKYCMP, true);
  }

  /** In the bytes that MASKLANE chooses. */
  private agree(a: number, b: number): boolean {
    return [0, 1, 2, 3].every((lane) => !((this.state.control >> (8 + lane)) & 1) || !(((a ^ b) >> (8 * lane)) & 0xff));
  }
}
