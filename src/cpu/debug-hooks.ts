import { type Engine, Listeners } from '../engine';
import type { Fault } from './exceptions/faults';
import type { Extent } from './memory-map';

/** An access that has just been made. */
export interface DataAccess {
  readonly access: 'read' | 'write';
  readonly address: number;
  readonly size: number;
  readonly value: number;
}

export interface Watchpoint extends Extent {
  readonly onRead: boolean;
  readonly onWrite: boolean;
  /** Called instead of stopping, as for DWT and FPB comparators. Returns the value that a read gets. */
  readonly matched?: (access: DataAccess) => number;
  /** Called just before an access to the range, of either kind. */
  readonly beforeAccess?: () => void;
}

/** Why a run ended before its limit. */
export type Stop =
  /** Before the instruction at PC: a breakpoint, or a BKPT instruction while `haltsOnBkpt`. */
  | { readonly reason: 'breakpoint' | 'bkpt' | 'lockup' }
  /** After the instruction at `pc`, which began at `cycle`. */
  | {
      readonly reason: 'watchpoint';
      readonly watchpoint: Watchpoint;
      readonly access: 'read' | 'write';
      readonly address: number;
      readonly pc: number;
      readonly cycle: number;
    }
  | { readonly reason: 'exit'; readonly status: number }
  /** `halt` was called, with `by` as its token. */
  | { readonly reason: 'requested'; readonly by: unknown };

/** How a debugger watches and halts the core. None of it is state, and none of it changes what the firmware does. */
export class DebugHooks {
  /** BKPT halts, and then does nothing, as with a probe attached. Otherwise it is a hard fault. Set it before the run. */
  haltsOnBkpt = false;
  /** A fault was raised. PC is still on the instruction to blame, and the handler has not been entered. */
  readonly onFault = new Listeners<Fault>();
  /** PC is on the first instruction of this exception's handler. */
  readonly onExceptionEntry = new Listeners<number>();
  /** This exception's handler has returned, or is about to chain to the next. */
  readonly onExceptionReturn = new Listeners<number>();
  /** The main stack is reaching this address, lower than ever before. */
  readonly onStackGrowth = new Listeners<number>();
  readonly onReset = new Listeners();
  /** A breakpoint was set or removed at this address. */
  readonly onBreakpointChange = new Listeners<number>();
  readonly onWatchpointChange = new Listeners();
  stops: Stop[] = [];
  /** This many breakpoints are passed before one stops the run. */
  breakpointsToPass = 0;
  /** `detour` is running. */
  isOnDetour = false;
  private polls: readonly (() => number)[] = [];
  private watchpointList: readonly Watchpoint[] = [];
  private readonly breakpointCounts = new Map<number, number>();
  private readonly comparatorCounts = new Map<number, number>();
  private resumeCycle = -1;

  constructor(private readonly engine: Engine) {
    engine.state.onRestore.add(() => {
      this.resumeCycle = -1;
      this.stops = [];
    });
  }

  get watchpoints(): readonly Watchpoint[] {
    return this.watchpointList;
  }

  /** A listener needs each exception entry and return. */
  get followsExceptions(): boolean {
    return !this.onExceptionEntry.isEmpty || !this.onExceptionReturn.isEmpty;
  }

  /** Returns a function that removes it. Several may share an address. */
  addBreakpoint(address: number): () => void {
    return this.mark(this.breakpointCounts, address);
  }

  /** Marks an address for a DWT or FPB comparator: those units see the instruction, and no run stops. */
  addComparator(address: number): () => void {
    return this.mark(this.comparatorCounts, address);
  }

  /** A breakpoint or a comparator. */
  hasBreakpoint(address: number): boolean {
    return this.breakpointCounts.has(address) || this.comparatorCounts.has(address);
  }

  /** The CPU has come to an address that `hasBreakpoint`. Returns whether it must stop. */
  stopsAt(address: number): boolean {
    if (!this.breakpointCounts.has(address)) return false;
    if (this.breakpointsToPass === 0) return this.stopsBefore('breakpoint');
    this.breakpointsToPass--;
    return false;
  }

  /** It also sees accesses through a bit-band alias, and exception frames. Returns a function that removes it. */
  addWatchpoint(watchpoint: Watchpoint): () => void {
    this.watchpointList = [...this.watchpointList, watchpoint];
    this.onWatchpointChange.emit();
    return () => {
      this.watchpointList = this.watchpointList.filter((other) => other !== watchpoint);
      this.onWatchpointChange.emit();
    };
  }

  /**
   * `poll` is called whenever the CPU checks for events. It may halt, and returns the cycle by which to call
   * it again. It is not called on a detour. Returns a function that removes it.
   */
  addPoll(poll: () => number): () => void {
    this.polls = [...this.polls, poll];
    return () => {
      this.polls = this.polls.filter((other) => other !== poll);
    };
  }

  /** Returns the cycle by which to call it again. */
  poll(): number {
    let due = Infinity;
    if (this.isOnDetour) return due;
    for (let i = 0; i < this.polls.length; i++) due = Math.min(due, this.polls[i]());
    return due;
  }

  /** Ends the run when the present instruction, exception entry or event is over. For listeners, during a run. */
  halt(by: unknown): void {
    this.stop({ reason: 'requested', by });
  }

  stop(stop: Stop): void {
    this.stops.push(stop);
    this.engine.scheduler.interrupt();
  }

  /** Runs `work`, which visits other snapshots and then restores this one. Breakpoints are off, and stops are kept. */
  detour<T>(work: () => T): T {
    // A poll compares with what it saw last, and forgets that at a restore.
    this.poll();
    const { resumeCycle, stops, breakpointsToPass } = this;
    [this.isOnDetour, this.breakpointsToPass] = [true, Infinity];
    try {
      return work();
    } finally {
      Object.assign(this, { isOnDetour: false, resumeCycle, stops, breakpointsToPass });
      this.poll();
    }
  }

  /** Wraps a listener that accumulates results, so that it is not called during a `detour`. */
  outsideDetours<A extends unknown[]>(listener: (...args: A) => unknown): (...args: A) => void {
    return (...args) => {
      if (!this.isOnDetour) listener(...args);
    };
  }

  /** The next run will pass a breakpoint at the present point, as it does by itself after stopping on one. */
  passBreakpointHere(): void {
    this.resumeCycle = this.engine.clock.cycle;
  }

  /** The CPU has come to a breakpoint. Returns whether it must stop. */
  stopsBefore(reason: 'breakpoint' | 'bkpt'): boolean {
    if (this.resumeCycle === this.engine.clock.cycle) return false;
    this.passBreakpointHere();
    this.stop({ reason });
    return true;
  }

  private mark(counts: Map<number, number>, address: number): () => void {
    const count = (change: number): void => {
      const before = counts.get(address) ?? 0;
      if (before + change === 0) counts.delete(address);
      else counts.set(address, before + change);
      if (before === 0 || before + change === 0) this.onBreakpointChange.emit(address);
    };
    let present = true;
    count(1);
    return () => {
      if (present) count(-1);
      present = false;
    };
  }
}
