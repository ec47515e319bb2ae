import type { Clock } from './clock';
import { Listeners } from './listeners';

/** A mistake of the firmware that hardware would pass over in silence. */
export interface FirmwareWarning {
  readonly key: string;
  /** What is wrong and how to fix it, in whole sentences. */
  readonly message: string;
  /** The instruction to blame. */
  readonly pc: number;
  readonly cycle: number;
  readonly time: number;
}

/** Gives each warning once. The set of those given is not machine state, so neither a reset nor a replay repeats it. */
export class Warnings {
  readonly onWarning = new Listeners<FirmwareWarning>();
  /** A replay has come to the cycle at which a warning was given. */
  readonly onReplay = new Listeners<FirmwareWarning>();
  /** The CPU puts its program counter here. */
  currentPc: () => number = () => 0;
  areSuspended = false;
  private readonly given = new Map<string, FirmwareWarning>();

  constructor(private readonly clock: Clock) {}

  /** Gives no warnings during `action`. A reset changes blocks one by one, through states that no firmware caused. */
  suspendDuring(action: () => void): void {
    const before = this.areSuspended;
    this.areSuspended = true;
    try {
      action();
    } finally {
      this.areSuspended = before;
    }
  }

  /** `key` tells one warning from another. Pass `pc` when the mistake shows later than the instruction that made it. */
  warn(key: string, message: string, pc = this.currentPc()): void {
    if (this.areSuspended) return;
    const { clock } = this;
    const earlier = this.given.get(key);
    if (earlier?.cycle === clock.cycle) this.onReplay.emit(earlier);
    if (earlier) return;
    const warning = { key, message, pc, cycle: clock.cycle, time: clock.time };
    this.given.set(key, warning);
    this.onWarning.emit(warning);
  }
}
