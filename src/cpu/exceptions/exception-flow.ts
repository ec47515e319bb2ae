import type { Engine } from '../../engine';
import type { CoreParts } from '../core-parts';
import * as slot from '../register-file';
import type { DataPort } from '../data-port';
import { EXCEPTIONS_AT, wordsAt } from '../linear-memory';
import type { FaultUnit } from './fault-unit';
import { Abort, type FaultCause, type FaultDetail } from './faults';
import {
  EXC_RETURN,
  FRAME_BYTES,
  FRAME_REGISTERS,
  FRAME_WAS_ALIGNED,
  FRAME_XPSR,
  IPSR_MASK,
  stackAbove,
} from './frame';
import { EXCEPTION_COUNT, HARD_FAULT, NMI } from './numbers';

/** A return and a tail-chain count from the start of a `bx lr`, whose own three cycles have been charged. */
export const CYCLES = { entry: 12, return: 12 - 3, tailChain: 6 - 3 } as const;

/** An exception whose handler has been entered and has not returned. */
export interface ActiveException {
  readonly exception: number;
  /** Where R0-R3, R12, LR, PC and xPSR of the interrupted code were stacked. */
  readonly frameAddress: number;
  readonly excReturn: number;
}

export interface FlowParts extends CoreParts {
  readonly faults: FaultUnit;
  readonly data: DataPort;
}

/** Exception entry and return, with late arrival and tail-chaining. `ExceptionWriter` must agree with it. */
export class ExceptionFlow {
  /** The active handlers, as the three words of `ActiveException` each. */
  private readonly nesting: Int32Array;
  /** One word: the number of handlers in `nesting`. */
  private readonly depth: Int32Array;
  private readonly frame = new Array<number>(FRAME_BYTES / 4).fill(0);
  /** Changes when a reset cuts an entry short. */
  private resets = 0;

  constructor(
    private readonly engine: Engine,
    linearMemory: WebAssembly.Memory,
    private readonly parts: FlowParts,
  ) {
    this.nesting = engine.state.add('core.nesting', wordsAt(linearMemory, EXCEPTIONS_AT.nesting, 3 * EXCEPTION_COUNT));
    this.depth = engine.state.add('core.depth', wordsAt(linearMemory, EXCEPTIONS_AT.depth));
  }

  /** Outermost first. */
  get active(): readonly ActiveException[] {
    const { depth, nesting } = this;
    return Array.from({ length: depth[0] }, (_, i) => ({
      exception: nesting[3 * i],
      frameAddress: nesting[3 * i + 1] >>> 0,
      excReturn: nesting[3 * i + 2] >>> 0,
    }));
  }

  reset(): void {
    this.depth[0] = 0;
    this.resets++;
  }

  /** Takes the exception that is due, or a more urgent one that arrives while the registers are being stacked. */
  enter(): void {
    const { registers } = this.parts;
    const inThread = registers.onProcessStack ? EXC_RETURN.threadProcess : EXC_RETURN.threadMain;
    const excReturn = registers.ipsr === 0 ? inThread : EXC_RETURN.handler;
    this.pushFrame();
    this.startHandler(excReturn, CYCLES.entry);
  }

  leave(excReturn: number): void {
    const { registers, states, scb, activity, hooks } = this.parts;
    const exception = registers.ipsr;
    const toThread = excReturn !== EXC_RETURN.handler;
    const wasActive = exception < EXCEPTION_COUNT && states.isActive(exception);
    if (wasActive) states.setActive(exception, false);
    if (exception !== NMI) registers.registerFile[slot.FAULTMASK] = 0;
    registers.registerFile[slot.EXCLUSIVE] = 0;
    if (this.depth[0] > 0) this.depth[0]--;
    activity.sendEvent();
    this.engine.scheduler.interrupt();
    hooks.onExceptionReturn.emit(exception);

    const isKnown = !toThread || excReturn === EXC_RETURN.threadMain || excReturn === EXC_RETURN.threadProcess;
    const leavesOthersActive = toThread && states.activeCount > 0 && !scb.regs.CFGCTRL.BASETHR;
    if (!wasActive || !isKnown || leavesOthersActive)
      return this.failReturn({ cause: 'INVPC', address: excReturn >>> 0 }, excReturn);
    if (states.due()) return this.startHandler(excReturn, CYCLES.tailChain);
    const failure = this.popFrame(excReturn);
    if (failure) return this.failReturn(failure, excReturn);
    this.engine.clock.now.cycle += CYCLES.return;
    if (toThread && scb.regs.SYSCTRL.SLEEPEXIT && states.activeCount === 0) activity.waitForInterrupt();
  }

  /** The frame stays where it is, and the fault's handler takes over from the one that was returning. */
  private failReturn(detail: FaultDetail, excReturn: number): void {
    this.parts.faults.raise(detail);
    this.startHandler(excReturn, CYCLES.tailChain);
  }

  private pushFrame(): void {
    const { registers, scb, data, faults, hooks } = this.parts;
    const { registerFile } = registers;
    const { frame } = this;
    const aligns = scb.regs.CFGCTRL.STKALIGN !== 0 && (registerFile[slot.SP] & 4) !== 0;
    const address = (registerFile[slot.SP] - FRAME_BYTES - (aligns ? 4 : 0)) | 0;
    for (let i = 0; i < FRAME_XPSR; i++) frame[i] = registerFile[FRAME_REGISTERS[i]];
    frame[FRAME_XPSR] = registers.xpsr | (aligns ? FRAME_WAS_ALIGNED : 0);
    if (address >>> 0 < registerFile[slot.STACK_FLOOR] >>> 0) {
      registerFile[slot.STACK_FLOOR] = address;
      hooks.onStackGrowth.emit(address >>> 0);
    }
    try {
      data.storeWords(address, frame, registers.privileged);
    } catch (abort) {
      faults.raise(asStackFault(abort, 'MSTKE', 'BSTKE'));
    }
    registerFile[slot.SP] = address;
  }

  /** On a fault, returns it and changes nothing. */
  private popFrame(excReturn: number): FaultDetail | undefined {
    const { registers, scb, data } = this.parts;
    const { registerFile } = registers;
    const toThread = excReturn !== EXC_RETURN.handler;
    const address = this.frameAddress(excReturn);
    const { frame } = this;
    try {
      data.loadWords(address, frame, !toThread || !(registerFile[slot.CONTROL] & slot.CONTROL_UNPRIVILEGED));
    } catch (abort) {
      return asStackFault(abort, 'MUSTKE', 'BUSTKE');
    }
    const xpsr = frame[FRAME_XPSR];
    if (((xpsr & IPSR_MASK) === 0) !== toThread) return { cause: 'INVPC', address: excReturn >>> 0 };
    registers.useProcessStack(excReturn === EXC_RETURN.threadProcess);
    for (let i = 0; i < FRAME_XPSR; i++) registerFile[FRAME_REGISTERS[i]] = frame[i];
    // Several RTOS ports stack an odd address, and silicon takes it.
    registerFile[slot.PC] &= ~1;
    registerFile[slot.SP] = stackAbove(address, xpsr, scb.regs.CFGCTRL.STKALIGN);
    registerFile[slot.IPSR] = xpsr & IPSR_MASK;
    registers.xpsr = xpsr;
    return undefined;
  }

  private frameAddress(excReturn: number): number {
    const { registers } = this.parts;
    const isOnProcessStack = excReturn === EXC_RETURN.threadProcess;
    return registers.registerFile[isOnProcessStack === registers.onProcessStack ? slot.SP : slot.OTHER_SP];
  }

  private startHandler(excReturn: number, cycles: number): void {
    const { registers, states, activity, hooks } = this.parts;
    const { registerFile } = registers;
    const { resets } = this;
    const original = states.firstPending();
    this.engine.clock.now.cycle += cycles;
    this.engine.scheduler.fireDue(true);
    if (resets !== this.resets || activity.name !== 'running') return;
    const exception = this.fetchVector(states.due() || original);
    if (exception === 0) return;
    registers.useProcessStack(false);
    registerFile[slot.IPSR] = exception;
    registerFile[slot.LR] = excReturn;
    registerFile[slot.IT_STATE] = registerFile[slot.EXCLUSIVE] = 0;
    states.activate(exception);
    this.noteEntry(exception, excReturn);
    activity.sendEvent();
    hooks.onExceptionEntry.emit(exception);
  }

  private noteEntry(exception: number, excReturn: number): void {
    const { depth, nesting } = this;
    // Firmware may clear active bits and never return from its handlers; then the oldest is forgotten.
    if (depth[0] === EXCEPTION_COUNT) nesting.copyWithin(0, 3);
    else depth[0]++;
    const at = 3 * (depth[0] - 1);
    nesting[at] = exception;
    nesting[at + 1] = this.frameAddress(excReturn);
    nesting[at + 2] = excReturn;
  }

  /** Sets PC. Returns the exception that is entered after all, or 0 for a lockup. */
  private fetchVector(exception: number): number {
    const { registers, scb, memory, faults, activity } = this.parts;
    const address = scb.regs.VTABLE.value + 4 * exception;
    // Vector reads bypass the MPU.
    const vector = memory.readAt(address, 4);
    if (vector === undefined) {
      faults.raise({ cause: 'VECT', address, access: 'read' }, exception <= HARD_FAULT);
      return activity.name === 'running' ? this.fetchVector(HARD_FAULT) : 0;
    }
    registers.registerFile[slot.PC] = vector & ~1;
    registers.registerFile[slot.THUMB] = vector & 1;
    return exception;
  }
}

function asStackFault(abort: unknown, byMpu: FaultCause, byBus: FaultCause): FaultDetail {
  if (!(abort instanceof Abort)) throw abort;
  return { ...abort.detail, cause: abort.detail.cause === 'DERR' ? byMpu : byBus };
}
