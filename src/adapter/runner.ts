import type { Debugger, ResumeAction } from '../debugger/debugger';
import type { Halt, HaltReason } from '../debugger/control/halt';
import type { Plan } from '../debugger/history/timeline';
import { CPU_THREAD } from '../debugger/rtos/threads';
import { Listeners } from '../engine';
import { RunController } from '../session/run/run-controller';
import type { Session } from '../session/session';
import type { Client } from './client';
import { describeBug, errors } from './errors';

const DAP_REASONS: Partial<Record<HaltReason, string>> = { 'start of history': 'entry', requested: 'pause' };

/** Gives the client's run requests to the run controller, and turns its halts into events. */
export class Runner {
  readonly controller: RunController;
  readonly onResume = new Listeners();
  /** Fires just before the client is sent `stopped`. */
  readonly onStop = new Listeners<Halt>();
  /** The thread that the client last resumed. */
  private thread = CPU_THREAD;
  private afterReport: (() => void) | undefined;
  private reporting: Promise<void> | undefined;

  constructor(
    private readonly client: Client,
    private readonly session: Session,
    private readonly debug: Debugger,
    private readonly close: () => Promise<void>,
  ) {
    this.controller = new RunController(session, { debug });
    this.controller.onHalt.add((halt) => void this.report(() => halt));
    session.attach({ isCongested: client.isCongested });
    void this.serve();
  }

  get hasEnded(): boolean {
    return this.controller.ending !== undefined;
  }

  /** The firmware is running, or its stop is still being reported. */
  get isBusy(): boolean {
    return this.controller.isRunning || this.reporting !== undefined;
  }

  /** Throws if the action cannot start. Call `drive` once the request has been answered. */
  prepare(action: ResumeAction): void {
    if (this.hasEnded) throw errors.ended();
    if (this.isBusy) throw errors.running();
    this.debug.resume(action);
  }

  drive(thread = CPU_THREAD): void {
    this.thread = thread;
    this.onResume.emit();
    this.client.announceRun(thread);
    this.controller.proceed();
  }

  start(action: ResumeAction): void {
    this.prepare(action);
    this.drive();
  }

  /** Resolves when the machine stands still. A `silent` one sends no event. */
  async interrupt(how: 'pause' | 'silent'): Promise<void> {
    const { controller } = this;
    if (controller.isRunning && how === 'pause') return this.report(() => controller.pause());
    if (controller.isRunning) controller.interrupt();
    await this.reporting;
  }

  /** Reports a stop that no run led to. */
  standAt(halt: Halt): Promise<void> {
    return this.report(() => this.controller.settle(this.debug.haltWith(halt)));
  }

  /** Goes to a cycle of the recorded run, and resolves when that stop has been reported. */
  async seek(cycle: number): Promise<void> {
    const { controller, debug } = this;
    function* plan(): Plan<Halt> {
      yield* debug.timeline.seek(cycle);
      return { reason: 'goto' };
    }
    if (this.hasEnded) return;
    controller.resume({ kind: 'plan', plan, backwards: true });
    await new Promise<void>((resolve) => (this.afterReport = resolve));
  }

  /** Tells the client which threads there are, and gives their ids. */
  announceThreads(): number[] {
    const others = this.debug.threads.list().filter(({ id }) => id !== CPU_THREAD);
    // The CPU comes last, since Helix selects the thread that it last heard of.
    const ids = [...others.map(({ id }) => id), CPU_THREAD];
    this.client.announceThreads(ids);
    return ids;
  }

  /** Ends the run for good. */
  end(): void {
    this.controller.end({ reason: 'killed' });
    if (this.controller.isRunning) this.controller.interrupt();
  }

  /** A bug in the simulator pauses the firmware, and the client may go on from there. */
  private async serve(): Promise<void> {
    while (!this.hasEnded) {
      await this.controller.run().catch((error: unknown) => {
        this.client.say(describeBug(error), { category: 'stderr' });
        return this.report(() => this.controller.pause());
      });
    }
  }

  private report(stop: () => Halt): Promise<void> {
    return (this.reporting = this.announce(stop)
      .catch((error: unknown) => this.client.say(describeBug(error), { category: 'stderr' }))
      .finally(() => {
        this.reporting = undefined;
        this.afterReport?.();
      }));
  }

  private async announce(stop: () => Halt): Promise<void> {
    const { client } = this;
    const halt = stop();
    const { reason, description, breakpointIds } = halt;
    const threadId = halt.thread ?? (reason === 'step' ? this.thread : CPU_THREAD);
    // Warnings come before the stop that follows them.
    await this.session.flush();
    if (this.hasEnded) return;
    if (reason === 'exit') {
      await this.close();
      client.emit('exited', { exitCode: halt.exitStatus ?? 0 });
      return client.emit('terminated', undefined);
    }
    const threads = this.announceThreads();
    this.onStop.emit(halt);
    if (description) client.say(description, reason === 'exception' ? { category: 'stderr' } : {});
    client.announceStop({
      reason: DAP_REASONS[reason] ?? reason,
      threadId: threads.includes(threadId) ? threadId : CPU_THREAD,
      allThreadsStopped: true,
      description: description?.split('\n')[0],
      text: description,
      hitBreakpointIds: breakpointIds && [...breakpointIds],
    });
  }
}
