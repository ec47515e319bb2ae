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

/** Gives each warning once. What has been said is not machine state, so neither a reset nor a replay repeats it. */
export class Warnings {
  readonly onWarning = new Listeners<FirmwareWarning>();
  /** The CPU puts its program counter here. */
  currentPc: () => number = () => 0;
  private readonly given = new Set<string>();

  constructor(private readonly clock: Clock) {}

  /** `key` tells one warning from another. Pass `pc` when the mistake shows later than the instruction that made it. */
  warn(key: string, message: string, pc = this.currentPc()): void {
    if (this.given.has(key)) return;
    this.given.add(key);
    this.onWarning.emit({ key, message, pc, cycle: this.clock.cycle, time: this.clock.time });
  }
}
