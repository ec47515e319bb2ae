import type { Machine, RunLimit } from '../../machine/machine';
import type { Stop } from '../../cpu/debug-hooks';
import { Traps } from '../control/traps';
import { Snapshots } from './snapshots';

/** A job that yields whenever its time slice is used up, so that it can be paused at any time. */
export type Plan<T = void> = Generator<void, T, void>;

/** Calls `cleanUp` when the plan ends, fails or is abandoned. */
export function* withCleanUp<T>(work: Plan<T>, cleanUp: () => void): Plan<T> {
  try {
    return yield* work;
  } finally {
    cleanUp();
  }
}

const SLICE_MS = 4;
const PIECE_MS = 2;
const LEAST_PIECE_CYCLES = 1 << 10;
const MOST_PIECE_CYCLES = 1 << 21;
/** A seek leaves snapshots this many cycles before its goal, since one step back is often followed by more. */
const APPROACH = [1 << 17, 1 << 13, 1 << 9];
/** A replay skips this many breakpoint hits cheaply. After `MOST_IDLE_STOPS` more stops it suspends the traps. */
const MOST_PASSED_BREAKPOINTS = 10_000;
const MOST_IDLE_STOPS = 100;
const FIRST_WINDOW_CYCLES = 256;
/** More than any instruction or exception entry takes. */
const LONGEST_STEP_CYCLES = 256;

interface Moment {
  readonly cycle: number;
  readonly time: number;
}

/** Moves the machine through simulated time, forwards and back, in slices. */
export class Timeline {
  readonly snapshots: Snapshots;
  readonly traps = new Traps(this.machine.cpu.hooks);
  private limit = { cycle: Infinity, time: Infinity };
  private sliceEnd = 0;
  private pieceCycles = LEAST_PIECE_CYCLES;
  private lastRunEnd = 0;
  /** Cached from when the machine was last at the end of the recording. */
  private ends: { readonly recording: Moment; readonly replay: Moment };

  constructor(
    private readonly machine: Machine,
    historyBytes?: number,
  ) {
    this.snapshots = new Snapshots(machine, historyBytes);
    this.ends = this.findEnds();
    machine.engine.state.beforeRestore.add(() => (this.ends = this.findEnds()));
  }

  /** The end of the recording, which after a step back is later than the present. */
  get end(): Moment {
    return this.findEnds().recording;
  }

  /** How far a detour may go. */
  get replayEnd(): Moment {
    return this.findEnds().replay;
  }

  /** Lets `work` restore and run the machine, up to `replayEnd`, then puts everything back, even mid-step. */
  detour<T>(work: () => T): T {
    const { machine } = this;
    this.ends = this.findEnds();
    return machine.cpu.hooks.detour(() => {
      const present = machine.save(this.snapshots.latestAt(machine.clock.cycle).snapshot);
      try {
        return work();
      } finally {
        machine.restore(present);
      }
    });
  }

  /** True if the CPU's next action is the instruction at PC, not sleep or an exception entry. */
  get isAtInstruction(): boolean {
    return !this.isIdle && this.machine.cpu.states.due() === 0;
  }

  startSlice({ cycle = Infinity, time = Infinity }: RunLimit): void {
    this.limit = { cycle, time };
    this.lastRunEnd = performance.now();
    this.sliceEnd = this.lastRunEnd + SLICE_MS;
  }

  /** Runs to the first stop, or to `until`. A `step` is an instruction, an exception entry, or some sleep. */
  *run(until: number | 'step'): Plan<Stop[]> {
    const { machine } = this;
    const { clock } = machine;
    for (;;) {
      while (this.isSliceOver) yield;
      const reach = until === 'step' ? this.wakeCycle + Number(!this.isIdle) : this.wakeCycle + this.pieceCycles;
      const cycle = Math.min(Math.max(reach, clock.cycle + 1), this.limit.cycle, until === 'step' ? Infinity : until);
      const start = performance.now();
      const deadline = until === 'step' ? Infinity : this.sliceEnd;
      const stops = machine.run({ cycle, time: this.limit.time, deadline });
      this.lastRunEnd = performance.now();
      const spent = this.lastRunEnd - start;
      this.snapshots.noteWork(spent);
      if (until === 'step') return stops;
      if (spent > 2 * PIECE_MS) this.pieceCycles = Math.max(this.pieceCycles >> 1, LEAST_PIECE_CYCLES);
      else if (spent < PIECE_MS / 2 && clock.cycle >= reach)
        this.pieceCycles = Math.min(2 * this.pieceCycles, MOST_PIECE_CYCLES);
      if (stops.length > 0 || clock.cycle >= until) return stops;
    }
  }

  *withBreakpoints<T>(addresses: Iterable<number>, work: Plan<T>): Plan<T> {
    return yield* withCleanUp(work, this.traps.addBreakpoints(addresses));
  }

  /** Goes to the first state at or after a cycle of the recorded run, stopping for nothing. */
  *seek(cycle: number): Plan {
    const { clock } = this.machine;
    const checkpoint = this.snapshots.latestAt(cycle);
    if (clock.cycle >= cycle || clock.cycle < checkpoint.cycle) this.snapshots.restore(checkpoint);
    for (const distance of APPROACH) {
      if (cycle - clock.cycle < 2 * distance) continue;
      yield* this.replay(() => cycle - distance);
      this.snapshots.take();
    }
    yield* this.replay(() => cycle);
    // Inputs that arrived in this very cycle belong to it.
    this.machine.run({ cycle });
  }

  /** Goes to just before the last instruction that has run. Returns false, and stays, if history does not reach it. */
  *seekLastInstruction(): Plan<boolean> {
    const { clock, cpu } = this.machine;
    const count = cpu.instructions - 1;
    const checkpoint = this.snapshots.latestWith(count);
    if (!checkpoint) return false;
    this.snapshots.restore(checkpoint);
    // No instruction takes less than a cycle, so this cannot overshoot.
    yield* this.replay(() => (cpu.instructions < count ? this.wakeCycle + count - cpu.instructions : 0));
    this.snapshots.take();
    let start = clock.cycle;
    while (cpu.instructions <= count) {
      start = clock.cycle;
      yield* this.run('step');
    }
    yield* this.seek(start);
    return true;
  }

  /**
   * Replays ever longer windows before a cycle, with breakpoints at `addresses`, and returns the last defined result of
   * `look`. Leaves the machine at an arbitrary cycle.
   */
  *searchBack<T>(
    before: number,
    look: (stops: Stop[]) => T | undefined,
    addresses: Iterable<number> = [],
  ): Plan<T | undefined> {
    // Seek first: the replay is faster before breakpoints split the translated code.
    yield* this.seek(before - FIRST_WINDOW_CYCLES);
    return yield* this.withBreakpoints(addresses, this.searchWindows(before, look));
  }

  private *searchWindows<T>(before: number, look: (stops: Stop[]) => T | undefined): Plan<T | undefined> {
    const { clock } = this.machine;
    for (let end = before, width = FIRST_WINDOW_CYCLES; end > this.snapshots.first.cycle; width *= 4) {
      const checkpoint = this.snapshots.latestAt(end - width);
      const start = end - checkpoint.cycle < 2 * width ? checkpoint.cycle : end - width;
      yield* this.seek(start);
      let found: T | undefined;
      while (clock.cycle < end) {
        const stops = yield* this.run(end);
        if (stops.length > 0) found = look(stops) ?? found;
      }
      if (found !== undefined) return found;
      end = start;
    }
    return undefined;
  }

  private *replay(goal: () => number): Plan {
    const { hooks } = this.machine.cpu;
    let idleStops = 0;
    hooks.breakpointsToPass = MOST_PASSED_BREAKPOINTS;
    try {
      while (this.machine.clock.cycle < goal()) {
        const stops = yield* this.run(goal());
        if (stops.length > 0 && ++idleStops === MOST_IDLE_STOPS) this.traps.suspend();
      }
    } finally {
      hooks.breakpointsToPass = 0;
      this.traps.resume();
    }
  }

  private findEnds(): Timeline['ends'] {
    const { clock, cpu, inputLog, engine } = this.machine;
    if (inputLog.isInPast || cpu.hooks.isOnDetour) return this.ends;
    const at = (cycle: number): Moment => ({ cycle, time: clock.timeAt(cycle) });
    // A script paused mid-cycle has not run the rest of that cycle, and a replay must not run it either.
    const margin = engine.scheduler.isHeld ? LONGEST_STEP_CYCLES : 0;
    return { recording: at(clock.cycle), replay: at(clock.cycle - margin) };
  }

  private get isIdle(): boolean {
    const { activity, memory, registers, states } = this.machine.cpu;
    if (activity.name === 'locked-up') return states.due() === 0;
    return activity.name !== 'running' || (memory.flashBusy && registers.pc < memory.flash.length);
  }

  /** No instruction can run before this cycle, unless a new input comes. */
  private get wakeCycle(): number {
    const { clock, inputLog, engine } = this.machine;
    if (!this.isIdle) return clock.cycle;
    const next = Math.min(engine.scheduler.nextCycle, inputLog.nextInputCycle, clock.cycle + 2 ** 32);
    return Math.max(next, clock.cycle);
  }

  private get isSliceOver(): boolean {
    const { clock } = this.machine;
    const { cycle, time } = this.limit;
    return this.lastRunEnd > this.sliceEnd || clock.cycle >= cycle || clock.cycle >= clock.cycleAt(time);
  }
}
