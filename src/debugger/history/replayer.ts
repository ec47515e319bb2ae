import type { Machine, RunLimit } from '../../machine/machine';
import type { Snapshot } from '../../engine';
import type { Range } from '../trace/range';
import type { Timeline } from './timeline';

/** Short enough not to overrun a deadline by much, even with the fastest signal traced. */
const FIRST_PIECE_CYCLES = 1 << 12;
const CHEAP_PIECE_MS = 2;

/** Call inside `Timeline.detour`. Runs to a cycle or a time, ignoring stops. False if the deadline came first. */
export function replayTo(
  machine: Machine,
  { cycle: goal, time = Infinity, deadline = Infinity }: RunLimit & { readonly cycle: number },
): boolean {
  const { clock } = machine;
  const origin = clock.cycle;
  for (let piece = FIRST_PIECE_CYCLES; clock.cycle < Math.min(goal, clock.cycleAt(time));) {
    const start = performance.now();
    // Each call makes progress, however busy the host is.
    if (start > deadline && clock.cycle > origin) return false;
    const cycle = Math.min(goal, clock.cycle + piece);
    machine.run({ cycle, time, deadline });
    if (performance.now() - start > CHEAP_PIECE_MS) piece = Math.max(piece >> 2, FIRST_PIECE_CYCLES);
    else if (clock.cycle >= cycle) piece = Math.min(2 * piece, 1 << 30);
  }
  return true;
}

/** Replays ranges of history for observers, such as the logic analyser, in slices between those of the live run. */
export class Replayer {
  /** Where the last slice ended. */
  private position: { readonly time: number; readonly snapshot: Snapshot } | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly timeline: Timeline,
  ) {
    machine.inputLog.onNewFuture.add(() => (this.position = undefined));
  }

  /** Replays towards `to`, from the nearest saved state at or before `from`. Returns the range covered. */
  advance({ from, to }: Range, deadline: number): Range {
    const { machine, timeline, position } = this;
    const checkpoint = timeline.snapshots.latestAtTime(from);
    const start = position && position.time <= from && position.time > checkpoint.time ? position : checkpoint;
    const { cycle } = timeline.replayEnd;
    return timeline.detour(() => {
      machine.restore(start.snapshot);
      // A nanosecond more, so that rounding leaves no sliver.
      const isDone = replayTo(machine, { cycle, time: to + 1, deadline });
      this.position = { time: machine.clock.time, snapshot: machine.save(start.snapshot) };
      return { from: start.time, to: Math.max(machine.clock.time, isDone ? to : 0) };
    });
  }
}
