import { HaltRequest } from '../debugger/breakpoints/filters';
import { Trigger, type TriggerOptions } from '../debugger/breakpoints/trigger';
import { INTERNAL_STOP } from '../debugger/control/run-control';
import type { Debugger, ResumeAction } from '../debugger/debugger';
import type { Halt } from '../debugger/control/halt';
import type { Plan } from '../debugger/history/timeline';
import { globalContextOf } from '../debugger/target';
import { InputError, Listeners } from '../engine';
import type { StopPoint } from './stop-points';
import type { Statement } from './parser';
import type { ScriptRunner } from './runner';

export const SCRIPT_THREAD = 2;

export interface ScriptBreakpoint extends TriggerOptions {
  readonly id: number;
  readonly line: number;
}

/** Presents a script as a thread of the debugger. Stopping it pauses the whole machine, without changing the run. */
export class ScriptThread {
  readonly onLog = new Listeners<{ text: string; line: number }>();
  private breakpoints: { id: number; line: number; trigger: Trigger }[] = [];
  /** Whether the current step ends at a stop point. */
  private goal: ((stopPoint: StopPoint) => boolean) | undefined;

  constructor(
    private readonly debug: Debugger,
    private readonly runner: ScriptRunner,
    private readonly stopsAtEntry: boolean,
  ) {
    debug.timeline.traps.add(() =>
      runner.stopPoints.onStopPoint.add(debug.machine.cpu.hooks.outsideDetours((stopPoint) => this.check(stopPoint))),
    );
    debug.timeline.traps.add(() =>
      runner.onFailure.add((description) => {
        const halt: Halt = { reason: 'exception', title: 'Script failure', description, thread: SCRIPT_THREAD };
        debug.machine.cpu.hooks.halt(new HaltRequest({ halt }));
      }),
    );
    debug.threads.others = () => (this.position ? [{ id: SCRIPT_THREAD, name: 'Script' }] : []);
  }

  get statements(): readonly Statement[] {
    return this.runner.script?.statements ?? [];
  }

  /** The current statement. A failed script stays at its line; a finished one has none. */
  get position(): { statement: Statement; part?: string } | undefined {
    const { line, part } = this.runner.stopPoints.latest ?? { line: this.runner.currentLine };
    const statement = this.statements.find((each) => each.line === line);
    return statement && { statement, part };
  }

  clearBreakpoints(): void {
    this.breakpoints = [];
  }

  /** Returns the line that the breakpoint moved to. Throws `InputError`. */
  addBreakpoint(wanted: ScriptBreakpoint): number {
    const line = this.statements.find((each) => each.line >= wanted.line)?.line;
    if (line === undefined) throw new InputError('There is no command on this line or after it.');
    this.breakpoints.push({ id: wanted.id, line, trigger: new Trigger(wanted) });
    return line;
  }

  /** `in` stops at the parts of a line too, and so does `over` from one of them. */
  step(kind: 'in' | 'over' | 'out'): ResumeAction {
    if (this.runner.currentLine === undefined) throw new InputError('The script has ended.');
    const takesParts = kind === 'in' || (kind === 'over' && this.position?.part !== undefined);
    return { kind: 'plan', plan: () => this.withGoal(({ part }) => takesParts || part === undefined, this.runOn()) };
  }

  stepBack(): ResumeAction {
    const stopPoint = this.runner.stopPoints.behind;
    const halt: Halt = { reason: 'step', thread: SCRIPT_THREAD };
    const plan = (): Plan<Halt> => (stopPoint ? this.returnTo(stopPoint, halt) : this.debug.runControl.toStart());
    return { kind: 'plan', backwards: true, plan };
  }

  /** A reverse search works by cycles, so it would miss a breakpoint on an earlier line of this same cycle. */
  reverseWithinCycle(): ResumeAction | undefined {
    for (const stopPoint of this.runner.stopPoints.earlierThisMoment.toReversed()) {
      const halt = this.breakpointAt(stopPoint, true);
      if (halt) return { kind: 'plan', backwards: true, plan: () => this.returnTo(stopPoint, halt) };
    }
    return undefined;
  }

  private *runOn(): Plan<Halt> {
    for (;;) yield* this.debug.runControl.go('far');
  }

  private *withGoal<T>(goal: (stopPoint: StopPoint) => boolean, work: Plan<T>): Plan<T> {
    this.goal = goal;
    try {
      return yield* work;
    } finally {
      this.goal = undefined;
    }
  }

  private *returnTo(stopPoint: StopPoint, halt: Halt): Plan<Halt> {
    yield* this.withGoal(({ number }) => number === stopPoint.number, this.replayTo(stopPoint));
    return halt;
  }

  private *replayTo({ cycle, number }: StopPoint): Plan {
    const { timeline } = this.debug;
    timeline.snapshots.restore(timeline.snapshots.latestAt(cycle - 1));
    while (this.runner.stopPoints.count < number) yield* timeline.run(Infinity);
  }

  private check(stopPoint: StopPoint): void {
    const { machine, isRewinding } = this.debug;
    const halt = this.breakpointAt(stopPoint, isRewinding) ?? this.stepEndAt(stopPoint);
    if (!halt) return;
    machine.engine.scheduler.isHeld = true;
    const isOwnReplay = isRewinding && this.goal;
    machine.cpu.hooks.halt(
      isOwnReplay ? INTERNAL_STOP : new HaltRequest({ halt, revisit: () => this.returnTo(stopPoint, halt) }),
    );
  }

  private stepEndAt(stopPoint: StopPoint): Halt | undefined {
    if (this.goal?.(stopPoint)) {
      if (stopPoint.line === undefined) return { reason: 'step', description: 'The script has ended.' };
      return { reason: 'step', thread: SCRIPT_THREAD };
    }
    return this.stopsAtEntry && stopPoint.number === 1 ? { reason: 'entry', thread: SCRIPT_THREAD } : undefined;
  }

  private breakpointAt({ line, part, cycle }: StopPoint, backwards: boolean): Halt | undefined {
    const { debug } = this;
    for (const { id, trigger } of this.breakpoints.filter((each) => each.line === line && part === undefined)) {
      const hit = trigger.onHit(cycle, () => globalContextOf(debug, debug.target), backwards);
      if (hit.action === 'log') this.onLog.emit({ text: hit.text, line: line ?? 0 });
      if (hit.action === 'stop') {
        return { reason: 'breakpoint', thread: SCRIPT_THREAD, breakpointIds: [id], description: hit.problem };
      }
    }
    return undefined;
  }
}

/** Runs until the commands that were typed are done. */
export function* finishTypedCommands({ runControl, machine, halt }: Debugger, runner: ScriptRunner): Plan<Halt> {
  const remove = runner.onResult.add(() => machine.cpu.hooks.halt(INTERNAL_STOP));
  try {
    while (runner.hasTypedCommands) yield* runControl.go('far');
    return { reason: 'step', thread: halt.thread };
  } finally {
    remove();
  }
}
