import type { FunctionInfo, SourcePosition } from '../../symbols';

/** One address can map to several source positions. This says which one the user sees. */
export interface View {
  /** Inlined calls that begin here and count as not yet entered. */
  readonly hiddenFrames?: number;
  /** Where the line table has several lines for the address. */
  readonly position?: SourcePosition;
}

export type HaltReason =
  | 'entry'
  | 'step'
  | 'pause'
  | 'goto'
  | 'breakpoint'
  | 'function breakpoint'
  | 'instruction breakpoint'
  | 'data breakpoint'
  | 'exception'
  | 'start of history'
  | 'exit'
  /** Something other than the debugger, such as a script, halted the machine. */
  | 'requested';

/** Why the debugger has stopped. */
export interface Halt extends View {
  readonly reason: HaltReason;
  /** Whole sentences for the user. */
  readonly description?: string;
  /** The thread to show, if it is not the firmware's. */
  readonly thread?: number;
  readonly breakpointIds?: readonly number[];
  /** For an exception, a short name: "Bus fault", "Watchdog reset", "UART0". */
  readonly title?: string;
  /** The exception is an ordinary reset. One by the watchdog counts as a fault. */
  readonly isPlainReset?: boolean;
  readonly exitStatus?: number;
  /** The function that has just returned, with its result still in the registers. */
  readonly returnedFrom?: FunctionInfo;
}

/** A halt that has been detected but not yet shown. The run may be past the cycle to show. */
export interface PendingHalt {
  readonly halt: Halt;
  /** Go back to this cycle, or to before the last instruction, to show the halt. */
  readonly showAt?: number | 'last instruction';
  /** Returns to the halt from anywhere, if seeking its cycle is not enough (a line of a script). */
  readonly revisit?: () => Generator<void, Halt, void>;
}
