import type { Scheduler } from '../engine';
import type { CoreParts } from './core-parts';
import { FAULTMASK, IT_STATE, LR, PC, STACK_FLOOR, THUMB } from './register-file';
import type { Decoded } from './code-cache';
import type { CoreDebug } from './debug/core-debug';
import type { Dwt } from './debug/dwt';
import type { Fpb } from './debug/fpb';
import { Abort, type FaultCause } from './exceptions/faults';
import { SVCALL } from './exceptions/numbers';
import { REFILL } from './isa/instruction';
import type { CoreServices } from './isa/operations';

export const SEMIHOSTING_BKPT = 0xab;

/** Thrown to leave an instruction undone, to be tried again after this many cycles. */
export class Postponed {
  constructor(readonly cycles: number) {}
}

/**
 * Serves `bkpt 0xab`: the operation is in R0 and its argument in R1, and the result goes to R0.
 * To wait for input, it returns how many cycles should pass before it is called again; else 0.
 */
export type SemihostingHandler = () => number;

export interface ServiceParts extends CoreParts {
  readonly coreDebug: CoreDebug;
  readonly fpb: Fpb;
  readonly dwt: Dwt;
}

/** The parts of instructions that reach beyond registers and memory. */
export class Services implements CoreServices {
  semihosting: SemihostingHandler | undefined;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly parts: ServiceParts,
  ) {}

  fault(cause: FaultCause): never {
    throw new Abort({ cause });
  }

  divideByZero(): void {
    if (this.parts.scb.regs.CFGCTRL.DIV0) this.fault('DIV0');
  }

  supervisorCall(): void {
    const { states } = this.parts;
    if (states.canPreempt(SVCALL)) states.setPending(SVCALL, true);
    else throw new Abort({ cause: 'SVC' });
  }

  /** A BLX to an EXC_RETURN-like value, such as a pointer read from erased flash. The fetch at the target faults. */
  callReturnCode(target: number): never {
    const { registerFile } = this.parts.registers;
    registerFile[LR] = (registerFile[PC] + 2) | 1;
    registerFile[PC] = target & ~1;
    registerFile[THUMB] = target & 1;
    registerFile[IT_STATE] = 0;
    throw new Postponed(1 + REFILL.register);
  }

  breakpoint(comment: number): void {
    const { hooks } = this.parts;
    if (comment === SEMIHOSTING_BKPT && this.semihosting) {
      const wait = this.semihosting();
      if (wait > 0) throw new Postponed(wait);
    } else if (this.parts.coreDebug.signal('BKPT')) {
      throw new Postponed(1);
    } else if (!hooks.haltsOnBkpt) {
      this.fault('DBG');
    } else if (hooks.stopsBefore('bkpt')) {
      throw new Postponed(0);
    }
  }

  /** Matches an instruction against the FPB and DWT comparators, and returns the one to run. */
  compare(decoded: Decoded): Decoded {
    const { coreDebug, fpb, dwt } = this.parts;
    if (fpb.breaksAt(decoded.address)) throw coreDebug.signal('BKPT') ? new Postponed(1) : new Abort({ cause: 'DBG' });
    dwt.executes(decoded.address);
    return fpb.patch(decoded);
  }

  waitForInterrupt(): void {
    this.parts.activity.waitForInterrupt();
  }

  waitForEvent(): void {
    this.parts.activity.waitForEvent();
  }

  sendEvent(): void {
    this.parts.activity.sendEvent();
  }

  checkExceptions(): void {
    this.scheduler.interrupt();
  }

  /** The hard fault and NMI handlers can clear it, but not set it. */
  setFaultMask(value: number): void {
    const { registers, states } = this.parts;
    if (value === 0 || states.executionPriority() >= 0) registers.registerFile[FAULTMASK] = value;
    this.checkExceptions();
  }

  setControl(value: number): void {
    this.parts.registers.setControl(value);
  }

  setMainStack(value: number): void {
    this.parts.registers.startMainStack(value);
    this.parts.registers.write('msp', value);
  }

  startStack(value: number): void {
    if (!this.parts.registers.onProcessStack) this.parts.registers.startMainStack(value);
  }

  stackGrew(sp: number): void {
    this.parts.registers.registerFile[STACK_FLOOR] = sp;
    this.parts.hooks.onStackGrowth.emit(sp >>> 0);
  }
}
