import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Debugger, ResumeAction } from '../debugger/debugger';
import type { Halt, HaltReason } from '../debugger/control/halt';
import { CPU_THREAD } from '../debugger/rtos/threads';
import { Listeners } from '../engine/listeners';
import { RunLoop } from '../session/run-loop';
import type { Session } from '../session/session';
import type { Client } from './client';
import { describeBug, errors } from './errors';

const CONGESTION_WAIT_MS = 10;
const DAP_REASONS: Partial<Record<HaltReason, string>> = { 'start of history': 'entry', requested: 'pause' };

/** Drives the debugger's plans in the background, and tells the client how each one ends. */
export class Runner {
  readonly loop: RunLoop;
  readonly onResume = new Listeners();
  /** Just before the client hears of it. */
  readonly onStop = new Listeners<Halt>();
  hasEnded = false;
  private driving: Promise<void> | undefined;
  private interruption: 'pause' | 'silent' | undefined;

  constructor(
    private readonly client: Client,
    private readonly session: Session,
    private readonly debug: Debugger,
    private readonly close: () => Promise<void>,
  ) {
    this.loop = new RunLoop(session);
  }

  /** Also while a stop is being reported. */
  get isBusy(): boolean {
    return this.driving !== undefined;
  }

  /** Throws if the motion cannot start. Call `drive` once the request has been answered. */
  prepare(action: ResumeAction): void {
    if (this.hasEnded) throw errors.ended();
    if (this.isBusy) throw errors.running();
    this.debug.resume(action);
  }

  drive(thread = CPU_THREAD): void {
    this.interruption = undefined;
    this.onResume.emit();
    this.client.announceRun(thread);
    this.driving = this.follow(thread);
  }

  start(action: ResumeAction): void {
    this.prepare(action);
    this.drive();
  }

  /** Resolves when the machine stands still. A `silent` one sends no event. */
  async interrupt(how: 'pause' | 'silent'): Promise<void> {
    this.interruption = how;
    this.loop.stop();
    await this.driving;
  }

  /** Reports a stop that no run led to. */
  standAt(halt: Halt): Promise<void> {
    return this.report(this.debug.haltWith(halt), CPU_THREAD);
  }

  /** Tells the client which threads there are, and gives their ids. */
  announceThreads(): number[] {
    const others = this.debug.threads.list().filter(({ id }) => id !== CPU_THREAD);
    // The CPU comes last, since Helix selects the thread that it last heard of.
    const ids = [...others.map(({ id }) => id), CPU_THREAD];
    this.client.announceThreads(ids);
    return ids;
  }

  /** For good. */
  end(): void {
    this.hasEnded = true;
    this.interruption = 'silent';
    this.loop.stop();
  }

  private async follow(thread: number): Promise<void> {
    const { debug, client } = this;
    let halt: Halt | undefined;
    try {
      halt = await (debug.isRewinding ? this.rewind() : this.run());
    } catch (error) {
      client.say(describeBug(error), { category: 'stderr' });
    }
    try {
      const isWanted = halt !== undefined || this.interruption !== 'silent';
      halt ??= debug.pause();
      if (isWanted && !this.hasEnded)
        await this.report(halt, halt.thread ?? (halt.reason === 'step' ? thread : CPU_THREAD));
    } catch (error) {
      client.say(describeBug(error), { category: 'stderr' });
    }
    this.driving = undefined;
  }

  /** It rests while the client is not taking what was sent. */
  private async run(): Promise<Halt | undefined> {
    const { client, debug, loop } = this;
    while (this.interruption === undefined) {
      const result = await loop.run((limit) => (client.isCongested ? 'congested' : debug.advance(limit)));
      if (result !== 'congested') return result;
      await setTimeout(CONGESTION_WAIT_MS);
    }
    return undefined;
  }

  /** The host's loop would pace it, and let input in. */
  private async rewind(): Promise<Halt | undefined> {
    for (; this.interruption === undefined; await setImmediate()) {
      const halt = this.debug.advance();
      if (halt) return halt;
    }
    return undefined;
  }

  private async report(halt: Halt, threadId: number): Promise<void> {
    const { client, session } = this;
    const { reason, description, breakpointIds } = halt;
    if (!session.machine.inputLog.isInPast) session.beforeStop.emit();
    await session.flush();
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
