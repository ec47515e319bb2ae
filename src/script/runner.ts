import { MAIN_CHIP } from '../machine/links/can-bus';
import { type Alarm, didYouMean, formatDuration, InputError, Listeners } from '../engine';
import { StopPoints } from './stop-points';
import type { CommandTask, Failure, Monitor, ScriptContext, ScriptFiles, ScriptWorld, StepResult } from './command';
import { commandOf, COMMANDS } from './commands/table';
import type { Diagnostic, Statement } from './parser';
import type { Problem } from './problem';

/** Statements that are ready to run. Frozen, so that snapshots and the input log share it by reference. */
export interface PreparedScript {
  /** What messages call it. Typed commands have no name. */
  readonly name: string | undefined;
  readonly statements: readonly Statement[];
}

export interface ScriptResult {
  readonly typed: boolean;
  /** The whole message, if a command failed: its line, what was wanted, what was seen and when. */
  readonly failure?: string;
  /** The same, as data. */
  readonly problem?: Problem;
}

type Outcome = Omit<ScriptResult, 'typed'>;

interface Thread {
  readonly prepared: PreparedScript;
  index: number;
  /** `announced`: the line's stop point has been reached, but the line has not run. */
  phase: 'before' | 'announced' | 'waiting';
  began: number;
  due: number;
  topic: string | undefined;
  memo: Record<string, number>;
}

const isTyped = ({ prepared }: Thread): boolean => prepared.name === undefined;
const takesTurns = (thread: Thread): boolean =>
  isTyped(thread) && thread.prepared.statements.some((statement) => commandOf(statement).takesTurns);

/**
 * Runs a script, and commands typed beside it, from inside the machine. Its progress is machine state and an alarm
 * drives it, so it is deterministic and steps back with the machine. Create it before the first snapshot.
 */
export class ScriptRunner {
  /** The script, or a typed command, has come to its end. A replay does not repeat it. */
  readonly onResult = new Listeners<ScriptResult>();
  /** A line of the script has failed. A replay repeats it. */
  readonly onFailure = new Listeners<string>();
  readonly stopPoints: StopPoints;
  /** The script itself, once it has been started. */
  script: PreparedScript | undefined;
  /** Starts typed commands, as a logged input. Call between runs. */
  readonly enter: (prepared: PreparedScript) => void;
  private readonly context: ScriptContext;
  private readonly state = { threads: [] as Thread[], ending: undefined as string | undefined };
  private readonly contexts = new Map<string, ScriptContext>();
  private readonly alarm: Alarm;

  constructor(world: ScriptWorld) {
    const { engine, cpu, inputLog } = world.machine;
    engine.state.add('script', this.state);
    this.stopPoints = new StopPoints(world.machine);
    this.alarm = engine.scheduler.alarm(() => this.proceed());
    this.context = this.addContext(MAIN_CHIP, world);
    this.enter = inputLog.channel('script.enter', (prepared) => this.start(prepared));
    world.onExit.add((status) => this.conclude(`the firmware exited with status ${status}`));
    cpu.hooks.onFault.add(({ locksUp }) => locksUp && this.conclude('the CPU locked up'));
    cpu.hooks.onReset.add(() => (this.state.ending = undefined));
  }

  /** The line that the script is in or before; undefined once it has ended. */
  get currentLine(): number | undefined {
    const thread = this.state.threads.find((each) => !isTyped(each));
    return thread?.prepared.statements.at(thread.index)?.line;
  }

  /** Some command that was typed is still under way. */
  get hasTypedCommands(): boolean {
    return this.state.threads.some(isTyped);
  }

  monitor<T extends object>(type: Monitor<T>): T {
    return this.context.monitor(type);
  }

  /** Lets commands be given to another chip. Call before the machine first runs. */
  addNode(name: string, world: ScriptWorld): void {
    this.addContext(name, world);
    world.onExit.add(() => this.wake(({ phase }) => phase === 'waiting'));
  }

  /** Reads the files that statements name and checks them against the board. It changes no machine state. */
  async prepare(
    name: string | undefined,
    parsed: readonly Statement[],
    files: ScriptFiles,
  ): Promise<{ prepared: PreparedScript; diagnostics: Diagnostic[] }> {
    const statements: Statement[] = [];
    const diagnostics: Diagnostic[] = [];
    for (const statement of parsed) {
      const { line, start, end, operands } = statement;
      try {
        const ready = await commandOf(statement).prepare?.(operands, this.context, files);
        statements.push({ ...statement, operands: ready ?? operands });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        diagnostics.push({ line, start, end, message: error.message });
      }
    }
    return { prepared: Object.freeze({ name, statements }), diagnostics };
  }

  /** For the script itself, before the machine first runs. */
  start(prepared: PreparedScript): void {
    const thread: Thread = { prepared, index: 0, phase: 'before', began: 0, due: 0, topic: undefined, memo: {} };
    if (!isTyped(thread)) this.script = prepared;
    this.state.threads.push(thread);
    this.wake((each) => each === thread);
  }

  private addContext(name: string, world: ScriptWorld): ScriptContext {
    const monitors = new Map<Monitor, object>();
    const context: ScriptContext = {
      ...world,
      monitor: <T extends object>(type: Monitor<T>) => monitors.get(type) as T,
      announce: (topic) => this.wake((thread) => thread.topic === topic),
      isAwaited: (topic) => this.state.threads.some((thread) => thread.topic === topic),
      node: (other) => this.contextOf(other),
    };
    for (const type of new Set(COMMANDS.flatMap((command) => command.monitors ?? [])))
      monitors.set(type, new type(context));
    this.contexts.set(name, context);
    return context;
  }

  private contextOf(name: string): ScriptContext {
    const context = this.contexts.get(name);
    if (context) return context;
    throw new InputError(`there is no node ${name}.${didYouMean(name, [...this.contexts.keys()])}`);
  }

  /** No more time will pass, so the rest of the script is checked against the machine as it is. */
  private conclude(ending: string): void {
    this.state.ending = ending;
    this.wake(() => true);
  }

  private wake(isConcerned: (thread: Thread) => boolean): void {
    const { time } = this.context.machine.clock;
    for (const thread of this.state.threads) {
      if (!isConcerned(thread)) continue;
      thread.due = time;
      this.alarm.atTime(time);
    }
  }

  private proceed(): void {
    const { threads } = this.state;
    const { time } = this.context.machine.clock;
    for (const thread of threads.filter(({ due }) => due <= time)) {
      if (thread.phase === 'announced') this.stopPoints.pass(() => this.advance(thread));
      else this.advance(thread);
    }
    this.alarm.atTime(Math.min(...threads.map(({ due }) => due)));
  }

  private advance(thread: Thread): void {
    const { statements } = thread.prepared;
    for (; thread.index < statements.length; thread.index++) {
      const statement = statements[thread.index];
      if (thread.phase === 'before' && !isTyped(thread)) {
        // The alarm fires again in this same cycle. In between, a debugger can stop.
        thread.phase = 'announced';
        return this.stopPoints.reach(statement.line);
      }
      if (thread.phase === 'before' && this.isQueued(thread)) return void (thread.due = Infinity);
      const step = this.step(thread, statement);
      if (step !== 'done') {
        if ('wanted' in step) return this.end(thread, this.describe(thread, statement, step));
        thread.due = step.until;
        if (step.part && !isTyped(thread)) this.stopPoints.reach(statement.line, step.part);
        return this.subscribe(thread, step.topic);
      }
      this.subscribe(thread, undefined);
      thread.phase = 'before';
    }
    this.end(thread, {});
  }

  private isQueued(thread: Thread): boolean {
    return takesTurns(thread) && this.state.threads.find(takesTurns) !== thread;
  }

  private step(thread: Thread, statement: Statement): StepResult {
    const { context } = this;
    const now = context.machine.clock.time;
    const isFirstStep = thread.phase !== 'waiting';
    if (isFirstStep) Object.assign(thread, { phase: 'waiting', began: now, memo: {} });
    const { began, memo } = thread;
    const origin = isTyped(thread) ? 'typed' : 'script';
    const task: CommandTask = { context, origin, now, began, isFirstStep, ending: this.state.ending, memo };
    try {
      return commandOf(statement).step(statement.operands, task);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { wanted: 'a command that can be carried out', seen: error.message };
    }
  }

  /** A pin's topic is its name. Peripherals make edges only on observed pins, so they must be told. */
  private subscribe(thread: Thread, topic: string | undefined): void {
    const before = thread.topic;
    if (before === topic) return;
    thread.topic = topic;
    for (const { machine } of this.contexts.values())
      for (const name of [before, topic]) if (name) machine.chip.pins.find(name)?.interestChanged();
  }

  private describe({ prepared }: Thread, { line, text }: Statement, { wanted, seen }: Failure): Outcome {
    const { ending } = this.state;
    const when = `at ${formatDuration(this.context.machine.clock.time)}${ending ? `, when ${ending}` : ''}`;
    const place = prepared.name === undefined ? '' : `${prepared.name}:${line}: `;
    const message = `failed: ${text}`;
    return {
      failure: `${place}${message}\n  wanted: ${wanted}\n  seen:   ${seen}\n  when:   ${when}`,
      problem: { message, line, wanted, seen, when },
    };
  }

  private end(thread: Thread, result: Outcome): void {
    this.subscribe(thread, undefined);
    this.state.threads.splice(this.state.threads.indexOf(thread), 1);
    if (takesTurns(thread)) this.wake(takesTurns);
    if (!isTyped(thread) && result.failure === undefined) this.stopPoints.reach(undefined);
    if (!isTyped(thread) && result.failure !== undefined) this.onFailure.emit(result.failure);
    this.context.machine.inputLog.output(() => this.onResult.emit({ typed: isTyped(thread), ...result }))();
  }
}
