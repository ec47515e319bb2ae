import { setImmediate } from 'node:timers/promises';
import type { RunLimit } from '../machine/machine';
import { Debugger, type ResumeAction } from '../debugger/debugger';
import type { Halt } from '../debugger/control/halt';
import type { Plan } from '../debugger/history/timeline';
import { Listeners } from '../engine/listeners';
import type { Symbols } from '../symbols/model';
import { RunLoop } from '../session/run-loop';
import type { Session } from '../session/session';

/** Moves the debugger as GDB expects a target to move. It outlives each connection. */
export class Driver {
  readonly debug: Debugger;
  readonly onHalt = new Listeners<Halt>();
  /** A sleeping or locked-up core runs on, as it does after a probe has halted it. */
  readonly wake: () => void;
  private readonly loop: RunLoop;
  private goesBack = false;
  private hasEnded = false;
  private endWait: (() => void) | undefined;

  constructor(
    private readonly session: Session,
    symbols: Symbols,
  ) {
    const { machine } = session;
    const { activity } = machine.cpu;
    this.debug = new Debugger({ machine, symbols });
    this.loop = new RunLoop(session);
    this.wake = machine.inputLog.channel('gdb.wake', () => activity.name !== 'held' && activity.become('running'));
    this.resetFilters();
  }

  /** GDB's users expect a fault to go on into its handler. */
  resetFilters(): void {
    this.debug.filters.settings = { ...this.debug.filters.settings, faults: false, resets: false };
  }

  resume(action: ResumeAction): void {
    this.debug.resume(action);
    this.goesBack = this.debug.isRewinding;
    this.loop.stop();
    this.endWait?.();
  }

  /** Stops where the machine is, with no `onHalt`. */
  pause(): Halt {
    this.loop.stop();
    return this.debug.isRunning ? this.settle(this.debug.pause()) : this.debug.halt;
  }

  /** Makes `run` resolve. */
  end(): void {
    this.hasEnded = true;
    this.loop.stop();
    this.endWait?.();
  }

  /** Follows each plan that `resume` makes, until `end` or until the given simulated time. */
  async run(until: number): Promise<void> {
    const { debug } = this;
    const { clock } = debug.machine;
    const advance = (limit?: RunLimit): Halt | undefined => {
      const halt = debug.advance(limit);
      if (halt) this.onHalt.emit(this.settle(halt));
      return halt;
    };
    while (!this.hasEnded && (debug.isRewinding || clock.cycle < clock.cycleAt(until))) {
      if (!debug.isRunning) await new Promise<void>((resolve) => (this.endWait = resolve));
      // The host's loop would pace a search of the past, and let input in.
      else if (debug.isRewinding) await (advance() ?? setImmediate());
      else await this.loop.run(advance, { until });
    }
  }

  private settle(halt: Halt): Halt {
    const { debug, session } = this;
    // On ARM, GDB takes a watchpoint to stop before its access, and then steps over that itself, in either direction.
    if (halt.reason === 'data breakpoint') {
      this.finish(this.goesBack ? debug.timeline.run('step') : debug.timeline.seekLastInstruction());
      debug.haltWith(halt);
    }
    if (!debug.machine.inputLog.isInPast) session.beforeStop.emit();
    void session.flush();
    return halt;
  }

  /** For work that takes a few milliseconds. */
  private finish(work: Plan<unknown>): void {
    do this.debug.timeline.startSlice({});
    while (!work.next().done);
  }
}
