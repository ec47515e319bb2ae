import { type Engine, Listeners, type Scheduler } from '../../engine';
import { ANY_PENDING, BASEPRI, FAULTMASK, PRIMASK } from '../register-file';
import { EXCEPTIONS_AT as AT, wordsAt } from '../linear-memory';
import type { InterruptLine } from './interrupt-line';
import * as number from './numbers';

/** Less urgent than any exception. */
export const THREAD_PRIORITY = 256;

const ALWAYS_ENABLED = [
  number.NMI,
  number.HARD_FAULT,
  number.SVCALL,
  number.DEBUG_MONITOR,
  number.PENDSV,
  number.SYSTICK,
];

/** A set of exception numbers, in two words. */
type ExceptionSet = Int32Array;

const has = (set: ExceptionSet, exception: number): boolean => ((set[exception >> 5] >> exception) & 1) === 1;

function include(set: ExceptionSet, exception: number, included: boolean): void {
  if (included) set[exception >> 5] |= 1 << exception;
  else set[exception >> 5] &= ~(1 << exception);
}

/** The masks and the active handler that keep an exception from pre-empting. */
export interface Blockers {
  readonly exception: number;
  readonly priority: number;
  readonly prigroup: number;
  readonly faultmask: boolean;
  readonly primask: boolean;
  readonly basepri: number | undefined;
  readonly active: { readonly exception: number; readonly priority: number } | undefined;
}

/** Which exceptions are enabled, pending and active, and which of them comes first. */
export class ExceptionStates {
  /** An exception that was not pending is now. */
  readonly onPend = new Listeners();
  /** By exception number. Lower is more urgent; NMI and HardFault are negative. */
  readonly priorities: Int16Array;
  /** How often each has been entered. */
  readonly counts: Float64Array;
  private readonly enabled: ExceptionSet;
  private readonly pending: ExceptionSet;
  private readonly active: ExceptionSet;
  private readonly asserted: ExceptionSet;
  /** One word: the bits of a priority that decide pre-emption. */
  private readonly groupMask: Int32Array;
  private readonly debug: { masksInterrupts: boolean };
  private readonly scheduler: Scheduler;

  constructor(
    engine: Engine,
    linearMemory: WebAssembly.Memory,
    private readonly registerFile: Int32Array,
  ) {
    const add = <T extends object>(name: string, part: T): T => engine.state.add(`exceptions.${name}`, part);
    const sets = (['enabled', 'pending', 'active', 'asserted'] as const).map((name) =>
      add(name, wordsAt(linearMemory, AT[name], 2)),
    );
    [this.enabled, this.pending, this.active, this.asserted] = sets;
    this.priorities = add('priorities', new Int16Array(linearMemory.buffer, AT.priorities, number.EXCEPTION_COUNT));
    this.counts = add('counts', new Float64Array(linearMemory.buffer, AT.counts, number.EXCEPTION_COUNT));
    this.groupMask = add('groupMask', wordsAt(linearMemory, AT.groupMask));
    this.debug = add('debug', { masksInterrupts: false as boolean });
    this.scheduler = engine.scheduler;
  }

  reset(): void {
    for (const set of [this.enabled, this.active, this.priorities]) set.fill(0);
    this.pending.set(this.asserted);
    for (const exception of ALWAYS_ENABLED) include(this.enabled, exception, true);
    this.priorities[number.NMI] = -2;
    this.priorities[number.HARD_FAULT] = -1;
    this.setGrouping(0);
  }

  isEnabled(exception: number): boolean {
    return has(this.enabled, exception);
  }

  isPending(exception: number): boolean {
    return has(this.pending, exception);
  }

  isActive(exception: number): boolean {
    return has(this.active, exception);
  }

  get activeCount(): number {
    let count = 0;
    for (let word = 0; word < 2; word++) for (let left = this.active[word]; left !== 0; left &= left - 1) count++;
    return count;
  }

  setEnabled(exception: number, enabled: boolean): void {
    include(this.enabled, exception, enabled);
    this.changed();
  }

  setPending(exception: number, pending: boolean): void {
    // An interrupt whose line is still high stays pending.
    const next = pending || (has(this.asserted, exception) && !has(this.active, exception));
    if (next === has(this.pending, exception)) return;
    include(this.pending, exception, next);
    this.changed();
    if (next) this.onPend.emit();
  }

  setActive(exception: number, active: boolean): void {
    include(this.active, exception, active);
    if (!active && has(this.asserted, exception)) this.setPending(exception, true);
    this.changed();
  }

  setPriority(exception: number, priority: number): void {
    this.priorities[exception] = priority;
    this.changed();
  }

  /** PRIGROUP: the bit at which the subpriority starts. */
  setGrouping(split: number): void {
    this.groupMask[0] = -2 << split;
    this.changed();
  }

  /** DHCSR.C_MASKINTS: PendSV, SysTick and all interrupts stay pending. */
  maskInterrupts(masked: boolean): void {
    this.debug.masksInterrupts = masked;
    this.changed();
  }

  line(irq: number): InterruptLine {
    const exception = number.FIRST_INTERRUPT + irq;
    return {
      set: (asserted) => {
        if (asserted === has(this.asserted, exception)) return;
        include(this.asserted, exception, asserted);
        if (asserted) this.setPending(exception, true);
      },
    };
  }

  /** The part of a priority that decides pre-emption. */
  groupOf(priority: number): number {
    return priority < 0 ? priority : priority & this.groupMask[0];
  }

  /** The most urgent exception that is pending and enabled, or 0. */
  firstPending(): number {
    return this.mostUrgent(this.pending[0] & this.enabled[0], this.pending[1] & this.enabled[1]);
  }

  /** What BASEPRI and FAULTMASK hold off. */
  maskPriority(): number {
    if (this.registerFile[FAULTMASK]) return -1;
    return this.registerFile[BASEPRI] ? this.groupOf(this.registerFile[BASEPRI]) : THREAD_PRIORITY;
  }

  /** WFI wakes for an exception that only PRIMASK holds off, so PRIMASK can be ignored. */
  executionPriority(withPrimask = true): number {
    const running = this.mostUrgent(this.active[0], this.active[1]);
    const priority = Math.min(running ? this.groupOf(this.priorities[running]) : THREAD_PRIORITY, this.maskPriority());
    return withPrimask && this.registerFile[PRIMASK] ? Math.min(priority, 0) : priority;
  }

  canPreempt(exception: number, withPrimask = true): boolean {
    return this.groupOf(this.priorities[exception]) < this.executionPriority(withPrimask);
  }

  /** For an exception with a configurable priority. Undefined if it can pre-empt. */
  blockersOf(exception: number): Blockers | undefined {
    if (this.canPreempt(exception)) return undefined;
    const { registerFile, priorities } = this;
    const blocks = (other: number): boolean => this.groupOf(other) <= this.groupOf(priorities[exception]);
    const running = this.mostUrgent(this.active[0], this.active[1]);
    const active = { exception: running, priority: priorities[running] };
    return {
      exception,
      priority: priorities[exception],
      prigroup: 31 - Math.clz32(~this.groupMask[0]),
      faultmask: registerFile[FAULTMASK] !== 0,
      primask: registerFile[PRIMASK] !== 0,
      basepri: registerFile[BASEPRI] !== 0 && blocks(registerFile[BASEPRI]) ? registerFile[BASEPRI] : undefined,
      active: running !== 0 && blocks(active.priority) ? active : undefined,
    };
  }

  /** The exception that should be taken now, or 0. */
  due(withPrimask = true): number {
    if (this.registerFile[ANY_PENDING] === 0) return 0;
    const exception = this.debug.masksInterrupts
      ? this.mostUrgent(this.pending[0] & this.enabled[0] & ((1 << number.PENDSV) - 1), 0)
      : this.firstPending();
    return exception !== 0 && this.canPreempt(exception, withPrimask) ? exception : 0;
  }

  activate(exception: number): void {
    include(this.active, exception, true);
    include(this.pending, exception, false);
    this.counts[exception]++;
    this.changed();
  }

  private mostUrgent(low: number, high: number): number {
    let best = 0;
    for (let word = 0; word < 2; word++) {
      for (let left = word === 0 ? low : high; left !== 0; left &= left - 1) {
        const exception = 32 * word + 31 - Math.clz32(left & -left);
        if (best === 0 || this.priorities[exception] < this.priorities[best]) best = exception;
      }
    }
    return best;
  }

  private changed(): void {
    const any = (this.pending[0] & this.enabled[0]) | (this.pending[1] & this.enabled[1]);
    this.registerFile[ANY_PENDING] = any === 0 ? 0 : 1;
    if (any !== 0) this.scheduler.interrupt();
  }
}
