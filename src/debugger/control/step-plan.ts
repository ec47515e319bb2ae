import { HARD_FAULT, SVCALL, USAGE_FAULT } from '../../cpu/exceptions/numbers';
import { inRanges } from '../../engine';
import { INTERNAL_STOP, type RunControl } from './run-control';
import type { Timeline, Plan } from '../history/timeline';
import type { Program } from '../program';
import { all } from './traps';
import { functionCodeAt } from './source-line';

export interface PlanContext extends Program {
  readonly timeline: Timeline;
  readonly runControl: RunControl;
}

/** Thrown when the code that was being stepped is gone: its handler returned, it faulted, or the chip was reset. */
export class AbortedStep {
  constructor(readonly leftHandler = false) {}
}

/** A call is single-stepped this far. Most are short, and setting a breakpoint discards translated code. */
const SHORT_CALL = 48;
/** These return to some outer frame. */
const NONLOCAL_EXITS = ['longjmp', '_longjmp', '__restore_core_regs'];

const isFault = (exception: number): boolean => exception >= HARD_FAULT && exception <= USAGE_FAULT;

/** Steps one context, a task or a handler, while all others run freely. Call `end` when done. */
export class StepPlan {
  readonly end: () => void;
  private readonly outerLevel = this.controls.machine.cpu.flow.active.at(-2)?.exception ?? 0;
  private isAway = false;
  private hasReturned = false;
  private wasReset = false;

  /** `level` is the context's exception number, 0 for thread mode. */
  constructor(
    private readonly controls: PlanContext,
    private readonly level: number,
  ) {
    const { hooks } = controls.machine.cpu;
    this.end = all([
      hooks.onExceptionReturn.add(
        hooks.outsideDetours((exception) => {
          this.hasReturned ||= exception === this.level;
          if (this.isAway || this.hasReturned) hooks.halt(INTERNAL_STOP);
        }),
      ),
      hooks.onReset.add(
        hooks.outsideDetours(() => {
          this.wasReset = true;
          hooks.halt(INTERNAL_STOP);
        }),
      ),
    ]);
  }

  /** Runs one instruction, and then whatever comes before the next: handlers, other tasks, sleep. */
  *instruction(entersSupervisor = false): Plan {
    const { cpu } = this.controls.machine;
    const { registers } = cpu;
    for (let done = false; !done || !this.controls.timeline.isAtInstruction;) {
      const [count, sp] = [cpu.instructions, registers.sp];
      yield* this.go('step');
      done ||= cpu.instructions !== count;
      if (registers.ipsr === this.level) continue;
      if (isFault(registers.ipsr) || (entersSupervisor && registers.ipsr === SVCALL)) throw new AbortedStep();
      yield* this.awaitReturn(this.level, sp);
    }
  }

  /** Runs until an exception returns to this level and stack pointer, which together identify a task. */
  *awaitReturn(level: number, sp: number): Plan {
    const { registers } = this.controls.machine.cpu;
    this.isAway = true;
    do yield* this.go('far');
    while (registers.ipsr !== level || registers.sp !== sp);
    this.isAway = false;
  }

  /** Runs at full speed until the CPU is about to run one of these instructions, and `accepts` agrees. */
  runTo(addresses: Iterable<number>, accepts: () => boolean): Plan {
    return this.controls.timeline.withBreakpoints(addresses, this.until(accepts));
  }

  /** Runs until the function that was called with this stack pointer returns or is unwound. */
  *finishCall(returnAddress: number, sp: number): Plan {
    const { machine, symbols } = this.controls;
    const { registers } = machine.cpu;
    const caller = functionCodeAt(symbols, returnAddress - 2);
    const isBack = (): boolean => registers.sp === sp && registers.pc === returnAddress;
    const exits = NONLOCAL_EXITS.flatMap((name) => symbols.findSymbol(name)?.address ?? []);
    const isLeaving = (): boolean => exits.includes(registers.pc);
    let recursed = caller.entry === undefined || inRanges(caller.ranges, registers.pc);
    for (let count = 0; count < SHORT_CALL && !isBack() && !isLeaving(); count++) {
      yield* this.instruction();
      recursed ||= registers.pc === caller.entry;
      // Helpers for switch statements return to some other place in their caller.
      if (!recursed && registers.sp === sp && inRanges(caller.ranges, registers.pc)) return;
    }
    const { onProcessStack } = registers;
    for (let unwound = false; !isBack() && !unwound;) {
      if (!isLeaving())
        yield* this.runTo([returnAddress, ...exits], () => registers.ipsr === this.level && (isBack() || isLeaving()));
      if (isBack()) return;
      const exit = functionCodeAt(symbols, registers.pc);
      const wasBelow = registers.sp <= sp && registers.onProcessStack === onProcessStack;
      for (let count = 0; count < SHORT_CALL && inRanges(exit.ranges, registers.pc); count++) yield* this.instruction();
      unwound = wasBelow && registers.sp >= sp;
    }
  }

  /** Runs until the handler returns, which ends the step. */
  *finishHandler(): Plan<never> {
    for (;;) yield* this.go('far');
  }

  private *until(accepts: () => boolean): Plan {
    for (;;) if ((yield* this.go('far')) && accepts()) return;
  }

  /** Returns whether it came to a breakpoint. */
  private *go(extent: 'far' | 'step'): Plan<boolean> {
    const { runControl, machine } = this.controls;
    const { registers } = machine.cpu;
    const stops = yield* runControl.go(extent);
    // Tail-chained handlers run through, except this one: if it re-enters at once, the step would never end.
    const isShown = (level: number): boolean => level === this.outerLevel || level === this.level || isFault(level);
    while (this.hasReturned && !this.wasReset && !isShown(registers.ipsr)) yield* runControl.go('far');
    if (this.wasReset || this.hasReturned) throw new AbortedStep(!this.wasReset);
    return stops.some(({ reason }) => reason === 'breakpoint');
  }
}
