import type { Machine } from '../machine/machine';
import { Listeners } from '../engine';

const LINES_KEPT = 32;

/** A place at which a script can be stopped: before a line, before a part of one, or at its end. */
export interface StopPoint {
  /** Counts from 1. */
  readonly number: number;
  readonly cycle: number;
  /** Undefined at the end of the script. */
  readonly line?: number;
  /** Such as a packet of a download. */
  readonly part?: string;
}

/** Tracks the stop points that a script reaches. A listener may hold the scheduler, to pause before one. */
export class StopPoints {
  /** From inside a run, and in replays too. */
  readonly onStopPoint = new Listeners<StopPoint>();
  private readonly state = {
    latest: null as StopPoint | null,
    previous: null as StopPoint | null,
    lines: [] as StopPoint[],
  };
  /** The last stop point whose output was emitted. A cycle can hold several, so the input log cannot tell. */
  private furthest = 0;

  constructor(private readonly machine: Machine) {
    machine.engine.state.add('script.stopPoints', this.state);
    machine.inputLog.onNewFuture.add(() => (this.furthest = Math.min(this.furthest, this.count)));
  }

  get latest(): StopPoint | undefined {
    return this.state.latest ?? undefined;
  }

  get count(): number {
    return this.latest?.number ?? 0;
  }

  /** Where a step back leads: to the start of what is under way, or else over one part or one whole line. */
  get behind(): StopPoint | undefined {
    const { latest, previous, lines } = this.state;
    if (!this.machine.engine.scheduler.isHeld) return latest ?? undefined;
    return (latest?.part === undefined ? lines.at(-2) : previous) ?? undefined;
  }

  /** While the script is paused, the earlier lines that ran in this same cycle. */
  get earlierThisMoment(): StopPoint[] {
    const { latest, lines } = this.state;
    return this.machine.engine.scheduler.isHeld
      ? lines.filter((each) => each !== latest && each.cycle === latest?.cycle)
      : [];
  }

  reach(line: number | undefined, part?: string): void {
    const { state, machine } = this;
    const stopPoint = Object.freeze({ number: this.count + 1, cycle: machine.clock.cycle, line, part });
    state.previous = state.latest;
    state.latest = stopPoint;
    if (part === undefined) state.lines = [...state.lines.slice(-LINES_KEPT), stopPoint];
    machine.engine.scheduler.markBreak();
    this.onStopPoint.emit(stopPoint);
  }

  /** Runs what follows the latest stop point, as a replay if it has run before. */
  pass(action: () => void): void {
    const { inputLog } = this.machine;
    const wasReplaying = inputLog.setReplaying(this.count <= this.furthest);
    this.furthest = Math.max(this.furthest, this.count);
    action();
    inputLog.setReplaying(wasReplaying);
  }
}
