import type { RunLimit } from '../machine/machine';
import { SP } from '../cpu/register-file';
import { lazy } from '../engine';
import { Breakpoints } from './breakpoints/breakpoints';
import { Filters } from './breakpoints/filters';
import type { BreakpointLocation } from './breakpoints/locations';
import { RunControl, PlanInterrupted } from './control/run-control';
import type { Halt, View } from './control/halt';
import { Timeline, type Plan, withCleanUp } from './history/timeline';
import type { Program } from './program';
import { BackwardSteps } from './control/backward';
import { ForwardSteps, type StepKind } from './control/forward';
import { AbortedStep, StepPlan, type PlanContext } from './control/step-plan';
import { BlockCatalogue } from './registers/register-catalogue';
import { targetOf } from './target';
import { CPU_THREAD, Threads } from './rtos/threads';

export type ResumeAction =
  | { readonly kind: 'continue' }
  | { readonly kind: 'reverse' }
  | { readonly kind: 'back'; readonly byInstruction?: boolean }
  /** A task that is not running is first waited for. */
  | { readonly kind: StepKind; readonly byInstruction?: boolean; readonly thread?: number }
  /** A plan from the caller, such as a step in a script. */
  | { readonly kind: 'plan'; readonly plan: () => Plan<Halt>; readonly backwards?: boolean }
  /** Continues, and also stops at any of these, for the given reason. */
  | { readonly kind: 'to'; readonly locations: readonly BreakpointLocation[]; readonly reason: Halt['reason'] };

interface DebuggerOptions {
  /** Show the tasks of an RTOS, if the firmware has one. True if not given. */
  readonly rtos?: boolean;
  readonly historyBytes?: number;
}

/**
 * The debugger of one machine, for any front end. `resume` only makes a plan; the front end calls `advance` until that
 * returns a halt, and is free in between.
 */
export class Debugger implements PlanContext {
  readonly machine = this.program.machine;
  readonly symbols = this.program.symbols;
  private readonly sendReset = this.machine.inputLog.channel('debugger.reset', () =>
    this.machine.chip.system.resetNow('pin'),
  );
  private readonly sendWake = this.machine.inputLog.channel('debugger.wake', () => {
    const { activity } = this.machine.cpu;
    if (activity.name !== 'held') activity.become('running');
  });
  readonly target = targetOf(this.program);
  readonly timeline = new Timeline(this.machine, this.options.historyBytes);
  readonly threads = new Threads(this.program, this.options.rtos ?? true);
  readonly breakpoints = new Breakpoints(this.program, this.target, this.timeline.traps, this.threads);
  readonly filters = new Filters(this.program, this.timeline.traps, this.threads);
  readonly runControl = new RunControl(this.machine, this.timeline, this.breakpoints);
  /** The peripherals and their registers, for views. */
  readonly catalogue = lazy(() => new BlockCatalogue(this.machine.chip));
  /** Why it last stopped. */
  halt: Halt = { reason: 'entry' };
  /** True during a search of the past, when the machine's state means nothing and no input may be given. */
  isRewinding = false;
  private plan: Plan<Halt> | undefined;
  /** PC at the last halt, whose view is valid only there. */
  private haltAddress = -1;
  /** The cycle at which a step left a handler. A step back from there re-enters it. */
  private leftHandlerAt = -1;

  /** The machine must be powered on. Its history starts now. */
  constructor(
    private readonly program: Program,
    private readonly options: DebuggerOptions = {},
  ) {
    program.machine.cpu.hooks.haltsOnBkpt = true;
  }

  get isRunning(): boolean {
    return this.plan !== undefined;
  }

  get view(): View {
    return this.machine.cpu.registers.pc === this.haltAddress ? this.halt : {};
  }

  /** Replaces any plan that is under way. Throws `InputError` if the action is impossible from here. */
  resume(action: ResumeAction): void {
    if (action.kind === 'out' && (action.thread ?? CPU_THREAD) === CPU_THREAD)
      ForwardSteps.checkStepOut(this, this.view);
    this.abandon();
    this.isRewinding = action.kind === 'plan' ? action.backwards === true : ['reverse', 'back'].includes(action.kind);
    this.plan = this.follow(action);
  }

  /** Runs the plan for a few milliseconds at most. `limit` applies only going forwards. */
  advance(limit: RunLimit = {}): Halt | undefined {
    if (!this.plan) return this.halt;
    this.timeline.startSlice(this.isRewinding ? {} : limit);
    const progress = this.plan.next();
    return progress.done ? this.haltWith(progress.value) : undefined;
  }

  /** Stops where the machine is. */
  pause(): Halt {
    if (!this.plan) return this.halt;
    const wasRewinding = this.isRewinding;
    this.abandon();
    return this.haltWith((wasRewinding ? undefined : this.runControl.checkArrival()) ?? { reason: 'pause' });
  }

  /** Ends any plan, and records a halt here as seen by the user. */
  haltWith(halt: Halt): Halt {
    this.abandon();
    // A halt in a script does not show the CPU, so a breakpoint at PC must still hit.
    if (halt.thread === undefined) this.runControl.markSeen(true);
    this.haltAddress = this.machine.cpu.registers.pc;
    return (this.halt = halt);
  }

  /** Resets as the RST pin does. The reset is a logged input, so the user can step back across it. */
  reset(): void {
    this.abandon();
    this.sendReset();
    this.machine.cpu.hooks.stops.length = 0;
    this.runControl.markSeen(false);
    this.haltAddress = -1;
  }

  /** Call after setting PC for a jump or a call. A sleeping or locked-up core runs again, and a breakpoint there stops it. */
  noteJump(): void {
    this.sendWake();
    this.runControl.markSeen(false);
  }

  private abandon(): void {
    this.plan?.return(this.halt);
    this.plan = undefined;
    this.isRewinding = false;
  }

  private *follow(action: ResumeAction): Plan<Halt> {
    if (action.kind === 'reverse') return yield* this.runControl.reverse();
    if (action.kind === 'back') return yield* this.stepBack(action.byInstruction ?? false);
    if (action.kind === 'plan' && action.backwards) return yield* action.plan();
    try {
      this.runControl.beginRun();
      if (action.kind === 'plan') return yield* action.plan();
      if (action.kind === 'to') return yield* this.runTo(action.locations, action.reason);
      if (action.kind === 'continue') return yield* this.runTo([], 'step');
      return yield* this.step(action.kind, action.byInstruction ?? false, action.thread ?? CPU_THREAD);
    } catch (thrown) {
      if (!(thrown instanceof PlanInterrupted)) throw thrown;
      this.isRewinding = thrown.pending.showAt !== undefined;
      return yield* this.runControl.show(thrown.pending);
    }
  }

  private *runTo(locations: readonly BreakpointLocation[], reason: Halt['reason']): Plan<Halt> {
    const { runControl, timeline, machine } = this;
    function* untilThere(): Plan<Halt> {
      for (;;) {
        const location =
          timeline.isAtInstruction && locations.find(({ address }) => address === machine.cpu.registers.pc);
        if (location) return { reason, hiddenFrames: location.hiddenFrames, position: location.position };
        yield* runControl.go('far');
      }
    }
    const addresses = locations.map(({ address }) => address);
    return yield* timeline.withBreakpoints(addresses, untilThere());
  }

  private *step(kind: StepKind, byInstruction: boolean, thread: number): Plan<Halt> {
    let { view } = this;
    const frame = this.threads.frameOf(thread);
    try {
      if (frame && !frame.isLive) {
        yield* this.withStepPlan((plan) => plan.awaitReturn(0, frame.register(SP) ?? 0), 0);
        view = {};
      }
      const landing = yield* this.withStepPlan((plan) => new ForwardSteps(this, plan).step(kind, byInstruction, view));
      const hit = this.runControl.checkArrival();
      return hit ? { ...hit, returnedFrom: landing.returnedFrom } : { reason: 'step', ...landing };
    } catch (thrown) {
      if (!(thrown instanceof AbortedStep)) throw thrown;
      if (thrown.leftHandler) this.leftHandlerAt = this.machine.clock.cycle;
      return this.runControl.checkArrival() ?? { reason: 'step' };
    }
  }

  private *withStepPlan<T>(work: (plan: StepPlan) => Plan<T>, level = this.machine.cpu.registers.ipsr): Plan<T> {
    const plan = new StepPlan(this, level);
    return yield* withCleanUp(work(plan), plan.end);
  }

  private *stepBack(byInstruction: boolean): Plan<Halt> {
    const steps = new BackwardSteps(this);
    const intoHandler = this.leftHandlerAt === this.machine.clock.cycle;
    const view = yield* byInstruction ? steps.instruction(intoHandler) : steps.line(this.view, intoHandler);
    return view ? { reason: 'step', ...view } : yield* this.runControl.toStart();
  }
}
