import type { Engine, GatedClock } from '../engine';

/** What one end of a serial line counts in, cycles or nanoseconds, with the one alarm that it needs. */
export interface LineTimer {
  now(): number;
  /** Infinity cancels. */
  wakeAt(moment: number): void;
}

/** Counts in the cycles of a block's clock. */
export function cycleTimer(clock: GatedClock, wake: () => void): LineTimer {
  const alarm = clock.alarm(wake);
  return { now: () => clock.cycle, wakeAt: (cycle) => alarm.atCycle(Math.round(cycle)) };
}

export function nanosecondTimer({ clock, scheduler }: Engine, wake: () => void): LineTimer {
  const alarm = scheduler.alarm(wake);
  return { now: () => clock.time, wakeAt: (time) => alarm.atTime(time) };
}
