import { MILLISECOND, SECOND } from '../../engine';
import type { Debugger } from '../debugger';
import { replayTo } from '../history/replayer';

/** Always replayed, whatever the deadline, so that a busy host shows the same. */
const FIRST_SPAN = 10 * MILLISECOND;
const GROWTH = 8;

interface LookBackLimits {
  /** How far back to go at most, in simulated time. */
  readonly span: number;
  /** How much of the host's time to spend on longer stretches. */
  readonly milliseconds: number;
}

/**
 * Attaches a watcher to the recent past: replays ever longer spans up to the present while time allows, and returns the
 * watcher of the longest, still open. The debugger must be halted. The machine is left as it was.
 */
export function lookBack<T extends { close(): void }>(
  { machine, timeline }: Debugger,
  watch: () => T,
  { span, milliseconds }: LookBackLimits,
): T | undefined {
  const { clock } = machine;
  const { snapshots } = timeline;
  const deadline = performance.now() + milliseconds;
  const { hertz } = clock;
  const present = Math.min(clock.cycle, timeline.replayEnd.cycle);
  const earliest = Math.max(snapshots.first.cycle, present - Math.ceil((span * hertz) / SECOND));
  if (earliest >= present) return undefined;

  /** Undefined if the deadline comes first. */
  function watchFrom(start: number, until = Infinity): T | undefined {
    machine.restore(snapshots.latestAt(start).snapshot);
    if (!replayTo(machine, { cycle: start, deadline: until })) return undefined;
    const watcher = watch();
    if (!replayTo(machine, { cycle: present, deadline: until })) return void watcher.close();
    // Inputs that arrived in this very cycle belong to it.
    machine.run({ cycle: present });
    return watcher;
  }

  return timeline.detour(() => {
    let start = Math.max(earliest, present - Math.ceil((FIRST_SPAN * hertz) / SECOND));
    let watcher = watchFrom(start);
    while (start > earliest && performance.now() < deadline) {
      // The old watcher must not see the next replay. If that times out, the old span is replayed again.
      watcher?.close();
      const earlier = Math.max(earliest, present - GROWTH * (present - start));
      watcher = watchFrom(earlier, deadline);
      if (!watcher) return watchFrom(start);
      start = earlier;
    }
    return watcher;
  });
}
