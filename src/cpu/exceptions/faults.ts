import type { Blockers } from './exception-states';
import { BUS_FAULT, HARD_FAULT, MEM_MANAGE, SVCALL, USAGE_FAULT } from './numbers';

/** Each cause, by the data sheet's name for its status bit, with the exception that it raises. */
export const FAULT_CAUSES = {
  IERR: MEM_MANAGE,
  DERR: MEM_MANAGE,
  MUSTKE: MEM_MANAGE,
  MSTKE: MEM_MANAGE,
  IBUS: BUS_FAULT,
  PRECISE: BUS_FAULT,
  BUSTKE: BUS_FAULT,
  BSTKE: BUS_FAULT,
  UNDEF: USAGE_FAULT,
  INVSTAT: USAGE_FAULT,
  INVPC: USAGE_FAULT,
  NOCP: USAGE_FAULT,
  UNALIGN: USAGE_FAULT,
  DIV0: USAGE_FAULT,
  /** The vector could not be read. */
  VECT: HARD_FAULT,
  /** BKPT with no debugger. */
  DBG: HARD_FAULT,
  /** SVC where its exception cannot be taken. It has no status bit. */
  SVC: SVCALL,
} as const;

export type FaultCause = keyof typeof FAULT_CAUSES;

/** What went wrong in an access or an instruction. */
export interface FaultDetail {
  readonly cause: FaultCause;
  /** The address that was accessed; for INVPC, the value of EXC_RETURN. */
  readonly address?: number;
  readonly access?: 'read' | 'write' | 'fetch';
  readonly size?: number;
  readonly privileged?: boolean;
}

/** A fault as it was raised. */
export interface Fault extends FaultDetail {
  readonly pc: number;
  readonly cycle: number;
  /** R0 to R15 and xPSR at that moment. */
  readonly registers: readonly number[];
  /** Why it became a hard fault: its own handler is off, or cannot pre-empt what is running. */
  readonly escalated?: 'disabled' | 'priority';
  /** What kept its own handler, or for a BKPT the debug monitor, from pre-empting. */
  readonly blockers?: Blockers;
  /** Not even the hard fault handler could take it. */
  readonly locksUp: boolean;
}

/** Thrown to abandon an instruction. It is no Error, since a stack trace would only cost time. */
export class Abort {
  constructor(readonly detail: FaultDetail) {}
}
