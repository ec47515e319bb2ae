import type { Machine, RunLimit } from '../board/machine';
import { SP } from '../cpu/cells';
import type { Symbols } from '../symbols/model';
import { Breakpoints } from './breakpoints/breakpoints';
import { Filters } from './breakpoints/filters';
import type { Site } from './breakpoints/sites';
import { Course, Interruption } from './course';
import type { Halt, View } from './halt';
import { Timeline, type Work } from './history/timeline';
import type { Program } from './program';
import { BackwardSteps } from './stepping/backward';
import { ForwardSteps, type StepKind } from './stepping/forward';
import { Derailed, Stride, type Controls } from './stepping/stride';
import { targetOf } from './target';
import { CPU_THREAD, Threads } from './threads';
import type { Target } from './values';

export type Motion =
  | { readonly kind: 'continue' }
  | { readonly kind: 'reverse' }
  | { readonly kind: 'back'; readonly byInstruction?: boolean }
  /** A task that is not running is first waited for. */
  | { readonly kind: StepKind; readonly byInstruction?: boolean; readonly thread?: number }
  /** That of a thread which is not the firmware's. */
  | { readonly kind: 'plan'; readonly plan: () => Work<Halt>; readonly backwards?: boolean }
  /** Continues, and also stops at any of these, for the given reason. */
  | { readonly kind: 'to'; readonly sites: readonly Site[]; readonly reason: Halt['reason'] };

export interface DebuggerOptions {
  /** Show the tasks of an RTOS, if the firmware has one. True if not given. */
  readonly rtos?: boolean;
  readonly historyBytes?: number;
}

/**
 * The debugger of one machine, for any front end. `resume` only makes a plan; the front end calls `advance` until that
 * gives a halt, and may do anything else in between.
 */
export class Debugger implements Controls {
  readonly machine: Machine;
  readonly symbols: Symbols;
  readonly target: Target;
  readonly timeline: Timeline;
  readonly breakpoints: Breakpoints;
  readonly filters: Filters;
  readonly threads: Threads;
  readonly course: Course;
  /** Why it last stopped. */
  halt: Halt = { reason: 'entry' };
  /** It is searching the past, so the machine's state means nothing and no input may be given. */
  isRewinding = false;
  private plan: Work<Halt> | undefined;
  /** Where the user stood, since a view holds only there. */
  private haltAddress = -1;
  /** A step back from here undoes the step that left a handler. */
  private leftHandlerAt = -1;
  private readonly sendReset: () => void;

  /** For a machine that has been powered on. Its history starts now. */
  constructor(program: Program, { rtos = true, historyBytes }: DebuggerOptions = {}) {
    const { machine } = program;
    ({ machine: this.machine, symbols: this.symbols } = program);
    machine.cpu.probe.haltsOnBkpt = true;
    this.sendReset = machine.door.channel('debugger.reset', () => machine.chip.system.resetNow('pin'));
    this.target = targetOf(program);
    this.timeline = new Timeline(machine, historyBytes);
    this.threads = new Threads(program, rtos);
    this.breakpoints = new Breakpoints(program, this.target, this.timeline.traps, this.threads);
    this.filters = new Filters(program, this.timeline.traps, this.threads);
    this.course = new Course(machine, this.timeline, this.breakpoints);
  }

  get isRunning(): boolean {
    return this.plan !== undefined;
  }

  get view(): View {
    return this.machine.cpu.registers.pc === this.haltAddress ? this.halt : {};
  }

  /** Replaces any plan that is under way. Throws `InputError` if the motion is impossible from here. */
  resume(motion: Motion): void {
    if (motion.kind === 'out' && (motion.thread ?? CPU_THREAD) === CPU_THREAD)
      ForwardSteps.checkStepOut(this, this.view);
    this.abandon();
    this.isRewinding = motion.kind === 'plan' ? motion.backwards === true : ['reverse', 'back'].includes(motion.kind);
    this.plan = this.follow(motion);
  }

  /** Works for a few milliseconds at most. Going forwards, it also keeps to the limit. */
  advance(limit: RunLimit = {}): Halt | undefined {
    if (!this.plan) return this.halt;
    this.timeline.startSlice(this.isRewinding ? {} : limit);
    const progress = this.plan.next();
    return progress.done ? this.stand(progress.value) : undefined;
  }

  /** Stops where the machine is. */
  pause(): Halt {
    if (!this.plan) return this.halt;
    const wasRewinding = this.isRewinding;
    this.abandon();
    return this.stand((wasRewinding ? undefined : this.course.arrive()) ?? { reason: 'pause' });
  }

  /** Makes the present place a stop that the user has seen. */
  stand(halt: Halt): Halt {
    this.abandon();
    // A stop of the script shows nothing of the CPU, so a breakpoint at PC still has its turn.
    if (halt.thread === undefined) this.course.markSeen(true);
    this.haltAddress = this.machine.cpu.registers.pc;
    return (this.halt = halt);
  }

  /** As the RST pin does. It is an input like any other, so history leads back through it. */
  reset(): void {
    this.abandon();
    this.sendReset();
    this.machine.cpu.probe.stops.length = 0;
    this.course.markSeen(false);
    this.haltAddress = -1;
  }

  private abandon(): void {
    this.plan?.return(this.halt);
    this.plan = undefined;
    this.isRewinding = false;
  }

  private *follow(motion: Motion): Work<Halt> {
    if (motion.kind === 'reverse') return yield* this.course.reverse();
    if (motion.kind === 'back') return yield* this.stepBack(motion.byInstruction ?? false);
    if (motion.kind === 'plan' && motion.backwards) return yield* motion.plan();
    try {
      this.course.depart();
      if (motion.kind === 'plan') return yield* motion.plan();
      if (motion.kind === 'to') return yield* this.runTo(motion.sites, motion.reason);
      if (motion.kind === 'continue') return yield* this.runTo([], 'step');
      return yield* this.step(motion.kind, motion.byInstruction ?? false, motion.thread ?? CPU_THREAD);
    } catch (thrown) {
      if (!(thrown instanceof Interruption)) throw thrown;
      this.isRewinding = thrown.finding.showAt !== undefined;
      return yield* this.course.show(thrown.finding);
    }
  }

  private *runTo(sites: readonly Site[], reason: Halt['reason']): Work<Halt> {
    const { course, timeline, machine } = this;
    function* arrive(): Work<Halt> {
      for (;;) {
        const site = timeline.isAtInstruction && sites.find(({ address }) => address === machine.cpu.registers.pc);
        if (site) return { reason, hiddenFrames: site.hiddenFrames, position: site.position };
        yield* course.go('far');
      }
    }
    return yield* timeline.withBreakpoints(
      sites.map(({ address }) => address),
      arrive(),
    );
  }

  private *step(kind: StepKind, byInstruction: boolean, thread: number): Work<Halt> {
    let { view } = this;
    const frame = this.threads.frameOf(thread);
    try {
      if (frame && !frame.isLive) {
        yield* this.striding((stride) => stride.awaitReturn(0, frame.register(SP) ?? 0), 0);
        view = {};
      }
      const landing = yield* this.striding((stride) => new ForwardSteps(this, stride).step(kind, byInstruction, view));
      const hit = this.course.arrive();
      return hit ? { ...hit, returnedFrom: landing.returnedFrom } : { reason: 'step', ...landing };
    } catch (thrown) {
      if (!(thrown instanceof Derailed)) throw thrown;
      if (thrown.leftHandler) this.leftHandlerAt = this.machine.clock.cycle;
      return this.course.arrive() ?? { reason: 'step' };
    }
  }

  private *striding<T>(work: (stride: Stride) => Work<T>, level = this.machine.cpu.registers.ipsr): Work<T> {
    const stride = new Stride(this, level);
    try {
      return yield* work(stride);
    } finally {
      stride.end();
    }
  }

  private *stepBack(byInstruction: boolean): Work<Halt> {
    const steps = new BackwardSteps(this);
    const intoHandler = this.leftHandlerAt === this.machine.clock.cycle;
    const view = yield* byInstruction ? steps.instruction(intoHandler) : steps.line(this.view, intoHandler);
    return view ? { reason: 'step', ...view } : yield* this.course.toStart();
  }
}
