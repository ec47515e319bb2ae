import type { Stop } from '../../cpu/debug-hooks';
import type { Halt } from '../../debugger/control/halt';
import type { Debugger, ResumeAction } from '../../debugger/debugger';
import { Listeners } from '../../engine';
import type { RunLimit } from '../../machine/machine';
import { FaultReporter } from '../reports/faults';
import type { Session } from '../session';
import type { Ending, EndReason, Verdict } from './ending';
import { RunLoop } from './run-loop';

export interface DebugOptions {
  readonly debug: Debugger;
  /** The end of the script halts the machine, with the reason `requested`. Without a debugger it always does. */
  readonly haltsAfterScript?: boolean;
  /** On ARM, GDB takes a watchpoint to stop before its access, and then steps over that itself, in either direction. */
  readonly haltsBeforeAccess?: boolean;
}

/**
 * Runs a session for any front end. Without a debugger the machine runs at once, until it exits, locks up or ends its
 * script, and no history is recorded. With one, it stands until `resume`, and the front end decides what ends the run.
 */
export class RunController {
  readonly loop: RunLoop;
  /** The debugger has halted by itself, and the output so far has been passed on. */
  readonly onHalt = new Listeners<Halt>();
  /** From `proceed` until a halt or `interrupt`. */
  isRunning = false;
  ending: EndReason | undefined;
  /** Set once the script has ended, if that halts the machine. */
  scriptResult: Verdict | undefined;
  private readonly faults: FaultReporter | undefined;
  private goesBack = false;
  private endWait: (() => void) | undefined;

  constructor(
    private readonly session: Session,
    private readonly options?: DebugOptions,
  ) {
    this.loop = new RunLoop(session);
    this.faults = options ? undefined : new FaultReporter(session);
    session.script?.runner.onResult.add(({ typed, ...result }) => {
      if (typed || (options && !options.haltsAfterScript)) return;
      this.scriptResult = result;
      session.machine.cpu.hooks.halt(this);
    });
  }

  private get debug(): Debugger {
    if (!this.options) throw new Error('This run has no debugger.');
    return this.options.debug;
  }

  /** Resolves when the run has ended, when `signal` aborts it, or at the simulated time `until`. */
  async run(signal?: AbortSignal, until = Infinity): Promise<Ending> {
    const { clock } = this.session.machine;
    const debug = this.options?.debug;
    const wake = (): void => this.wake();
    signal?.addEventListener('abort', wake);
    try {
      while (!this.ending && !signal?.aborted && (debug?.isRewinding || clock.cycle < clock.cycleAt(until))) {
        if (!debug) await this.runPlainly(until);
        else if (!this.isRunning) await new Promise<void>((resolve) => (this.endWait = resolve));
        // The loop would pace a search of the past, and let input in.
        else if (debug.isRewinding) await (this.advance() ?? this.session.host.nextTurn());
        else await this.loop.run((limit) => this.advance(limit), { until });
      }
    } finally {
      signal?.removeEventListener('abort', wake);
    }
    return { ...(this.ending ?? { reason: signal?.aborted ? 'stopped' : 'time' }), ...this.scriptResult };
  }

  /** Makes `run` resolve. The first reason counts. */
  end(reason: EndReason): void {
    this.ending ??= reason;
    this.wake();
  }

  /** Throws `InputError` if the action is impossible from here. */
  resume(action: ResumeAction): void {
    this.debug.resume(action);
    this.proceed();
  }

  /** Follows the plan that the debugger already has. */
  proceed(): void {
    [this.isRunning, this.goesBack] = [true, this.debug.isRewinding];
    this.wake();
  }

  /** Stops where the machine is, for the user to look. There is no `onHalt`. */
  pause(): Halt {
    return this.isRunning ? this.settle(this.interrupt()) : this.debug.halt;
  }

  /** Stops where the machine is, in order to do something else with it. */
  interrupt(): Halt {
    this.isRunning = false;
    this.loop.stop();
    return this.debug.pause();
  }

  /** Passes on all that the firmware has printed up to a stop, including what is still in a UART's FIFO. */
  settle(halt: Halt): Halt {
    const { debug, session } = this;
    if (halt.reason === 'data breakpoint' && this.options?.haltsBeforeAccess) {
      const plan = this.goesBack ? debug.timeline.run('step') : debug.timeline.seekLastInstruction();
      // It takes a few milliseconds, and must not be interrupted halfway.
      do debug.timeline.startSlice({});
      while (!plan.next().done);
      debug.haltWith(halt);
    }
    if (!session.machine.inputLog.isInPast) session.beforeStop.emit();
    void session.flush();
    return halt;
  }

  private wake(): void {
    this.loop.stop();
    this.endWait?.();
  }

  private advance(limit?: RunLimit): Halt | undefined {
    const halt = this.debug.advance(limit);
    if (!halt) return undefined;
    this.isRunning = false;
    this.onHalt.emit(this.settle(halt));
    return halt;
  }

  private async runPlainly(until: number): Promise<void> {
    const { machine, script, options } = this.session;
    const advance = (limit: RunLimit): Stop[] | undefined => {
      const stops = machine.run(limit);
      return stops.length > 0 ? stops : undefined;
    };
    const stops = (await this.loop.run(advance, { until, endsItself: script !== undefined })) ?? [];
    await this.faults?.explainPending();
    const exit = stops.find((stop) => stop.reason === 'exit');
    // A probe can bring a chip back from a lockup, as it must one with blank flash.
    const isDead = options.jtag === undefined && stops.some(({ reason }) => reason === 'lockup');
    if (exit || isDead || this.scriptResult) this.end(exit ?? { reason: isDead ? 'lockup' : 'script' });
  }
}
