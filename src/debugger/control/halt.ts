import type { FunctionInfo } from '../../symbols/model';
import type { SourcePosition } from '../../symbols/types/types';

/** One address can be several places in the source. This says which of them the user is at. */
export interface View {
  /** Inlined calls that begin here and count as not yet entered. */
  readonly hiddenFrames?: number | undefined;
  /** Where the line table has several lines for the address. */
  readonly position?: SourcePosition | undefined;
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

/** Why the debugger stands still. */
export interface Halt extends View {
  readonly reason: HaltReason;
  /** Whole sentences for the user. */
  readonly description?: string | undefined;
  /** The thread to show, if it is not the firmware's. */
  readonly thread?: number | undefined;
  readonly breakpointIds?: readonly number[];
  /** For an exception, a short name: "Bus fault", "Watchdog reset", "UART0". */
  readonly title?: string;
  readonly exitStatus?: number;
  /** The function that has just returned, with its result still in the registers. */
  readonly returnedFrom?: FunctionInfo | undefined;
}

/** A halt, found during a run that may have passed the place to show. */
export interface Finding {
  readonly halt: Halt;
  /** Show the cycle at which this began, or the last instruction before it, and not the state after it. */
  readonly showAt?: number | 'last instruction';
  /** Comes back to it from anywhere, if its cycle does not say enough. */
  readonly revisit?: () => Generator<void, Halt, void>;
}
