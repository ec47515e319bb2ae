import type { RunLimit } from '../../machine/machine';
import { MILLISECOND } from '../../engine';
import type { Session } from '../session';

/** Runs the machine no further than the limit. Anything but undefined ends the loop, and is its result. */
export type Advance<T> = (limit: Required<RunLimit>) => T | undefined;

export interface RunBounds {
  /** The simulated time at which to stop. */
  readonly until?: number;
  /** Something in the machine, such as a script, will end the run. */
  readonly endsItself?: boolean;
}

const SLICE_HOST_MS = 4;
const FIRST_SLICE_CYCLES = 4096;
const LEAST_SLICE_CYCLES = 256;
/** Firmware that mostly sleeps makes cycles look cheap. This bounds the delay when it then turns to real work. */
const MOST_WORK_CYCLES = 2 ** 21;
const MOST_SLICE_CYCLES = 2 ** 33;
/** The most that a paced machine gets ahead of the wall clock, and so the longest wait. */
const PACED_SLICE_MS = 16;
/** A machine that has fallen further behind than this does not try to catch up. */
const MOST_LAG_MS = 100;
/** An endless run that only sleeps would otherwise burn a core, and use up the range of the clock within minutes. */
const ENDLESS_SPEED = 10_000;
const SLICE_WITH_INPUT = 50 * MILLISECOND;

/** Runs a session forwards at the right pace, in slices of a few milliseconds with the host's input and output between. */
export class RunLoop {
  /** Pace to the wall clock. It may be changed during a run. */
  realtime: boolean;
  /** Simulated seconds to a second of the wall clock, over the last half second or so of running. */
  speed = 0;
  /** How many cycles of work fit in a slice. Cycles of sleep do not count. */
  private budget = FIRST_SLICE_CYCLES;
  private stopping = false;
  private endWait: (() => void) | undefined;

  constructor(private readonly session: Session) {
    this.realtime = session.options.realtime ?? false;
    session.onHostInput.add(() => this.endWait?.());
  }

  /** Makes `run` resolve with undefined, before another slice. */
  stop(): void {
    this.stopping = true;
    this.endWait?.();
  }

  /** Resolves with what `advance` returned, or with undefined at the end of time or after `stop`. Output is flushed. */
  async run<T>(advance: Advance<T>, { until = Infinity, endsItself }: RunBounds = {}): Promise<T | undefined> {
    this.stopping = false;
    const { session } = this;
    const { clock } = session.machine;
    const isBounded = until !== Infinity || endsItself === true;
    const hasEnded = (): boolean => this.stopping || clock.cycle >= clock.cycleAt(until);
    /** When the wall clock will have caught up with the machine. */
    let due = performance.now();
    let sample = { wall: due, time: clock.time };
    while (!hasEnded()) {
      const pace = this.pace(isBounded) * MILLISECOND;
      const span = Math.min(session.admitInput() ? SLICE_WITH_INPUT : Infinity, pace * PACED_SLICE_MS);
      const start = clock.time;
      const result = this.slice(advance, Math.min(until, start + span, session.nextLook), isBounded);
      await session.flush();
      if (result !== undefined) return result;
      const now = performance.now();
      due = Math.max(due + (clock.time - start) / pace, now - MOST_LAG_MS);
      if (now - sample.wall > 500) {
        this.speed = (clock.time - sample.time) / MILLISECOND / (now - sample.wall);
        sample = { wall: now, time: clock.time };
      }
      do await this.wait(session.isCongested ? PACED_SLICE_MS : due - performance.now());
      while (!this.stopping && (session.isCongested || due - performance.now() > PACED_SLICE_MS));
    }
    return undefined;
  }

  /** The most simulated seconds that may pass in a second. */
  private pace(isBounded: boolean): number {
    const { machine, semihosting } = this.session;
    // While a JTAG probe halts the core, time should pass as it does for the user.
    if (this.realtime || machine.cpu.coreDebug.halted) return 1;
    if (this.session.needsWallClock && !machine.inputLog.isInPast) return 1;
    if (isBounded || machine.inputLog.isInPast) return Infinity;
    const sleepsForGood = machine.cpu.activity.name !== 'running' && machine.engine.scheduler.nextCycle === Infinity;
    return sleepsForGood || semihosting.isWaitingForInput ? 1 : ENDLESS_SPEED;
  }

  /** Advances in steps until the host's time for a slice is spent. Each step skips any sleep, then runs code. */
  private slice<T>(advance: Advance<T>, time: number, isBounded: boolean): T | undefined {
    const { clock, cpu, engine } = this.session.machine;
    const last = Math.min(clock.cycle + MOST_SLICE_CYCLES, Number.MAX_SAFE_INTEGER);
    const end = performance.now() + SLICE_HOST_MS;
    const pace = this.pace(isBounded);
    for (let now = end - SLICE_HOST_MS; now < end && clock.cycle < Math.min(last, clock.cycleAt(time));) {
      const wakes = cpu.activity.name === 'running' ? clock.cycle : Math.max(clock.cycle, engine.scheduler.nextCycle);
      const cycle = Math.min(wakes + this.budget, last);
      const result = advance({ cycle, time, deadline: end });
      if (result !== undefined || this.stopping || this.pace(isBounded) < pace) return result;
      const spent = performance.now() - now;
      now += spent;
      if (spent > SLICE_HOST_MS)
        this.budget = Math.max(LEAST_SLICE_CYCLES, Math.floor((this.budget * SLICE_HOST_MS) / spent / 2));
      else if (spent < SLICE_HOST_MS / 4 && clock.cycle >= cycle)
        this.budget = Math.min(2 * this.budget, MOST_WORK_CYCLES);
    }
    return undefined;
  }

  private wait(milliseconds: number): Promise<void> {
    if (milliseconds < 1 || this.stopping) return this.session.host.nextTurn();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(milliseconds, PACED_SLICE_MS));
      this.endWait = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
