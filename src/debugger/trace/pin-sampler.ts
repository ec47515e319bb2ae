import type { Machine } from '../../machine/machine';
import type { Level, Pin } from '../../chip/pins';
import { MILLISECOND, SECOND } from '../../engine';
import { all } from '../control/traps';

/** What a pin has been doing lately. */
export interface PinActivity {
  readonly hertz: number;
  /** The share of the time spent high, from 0 to 1. */
  readonly duty: number;
  /** True for even periods, as of a clock but not of data. */
  readonly isRegular: boolean;
}

const MOST_EDGES = 24;
/** Older edges are dropped, as long as two whole periods are left. */
const MEMORY = 30 * MILLISECOND;
const LEAST_EDGES = 5;
const PERIODS_UNTIL_STALE = 1.5;
const JITTER = 0.2;

interface Window {
  readonly pin: Pin;
  times: number[];
  /** The level after the last edge. */
  level: Level;
  isOpen: boolean;
}

/** While anything watches one of its pins, the SSI makes every edge on all of them. */
const isOnSsi = ({ pin }: Window): boolean => pin.functionName?.startsWith('SSI') === true;

/** Measures pins in short windows: after a few edges it stops until `reopen`, so a fast signal costs little. */
export class PinSampler {
  readonly close: () => void;
  private readonly windows: readonly Window[];

  constructor(
    private readonly machine: Machine,
    pins: readonly Pin[],
    private readonly mostEdges = MOST_EDGES,
  ) {
    this.windows = pins.map((pin) => ({ pin, times: [], level: 0, isOpen: true }));
    this.close = all(
      this.windows.map((window) =>
        window.pin.watch({
          changed: (level) => this.edge(window, level),
          wantsEdges: () => window.isOpen,
          isListening: () => window.isOpen,
        }),
      ),
    );
  }

  /** By pin name. Steady pins are left out. */
  read(): Map<string, PinActivity> {
    const now = this.machine.clock.time;
    const activities = new Map<string, PinActivity>();
    for (const window of this.windows) {
      const { times, isOpen } = window;
      const old = times.findIndex((time) => time > now - MEMORY);
      if (isOpen) times.splice(0, Math.min(old < 0 ? Infinity : old, times.length - LEAST_EDGES));
      const activity = measure(window);
      const isStale =
        activity && isOpen && now - times[times.length - 1] > (PERIODS_UNTIL_STALE * SECOND) / activity.hertz;
      if (activity && !isStale) activities.set(window.pin.name, activity);
    }
    return activities;
  }

  reopen(): void {
    for (const window of this.windows) {
      if (window.isOpen) continue;
      window.times = [];
      window.isOpen = true;
      window.pin.interestChanged();
    }
  }

  private edge(window: Window, level: Level): void {
    if (!window.isOpen) return;
    window.level = level;
    if (window.times.push(this.machine.clock.time) < this.mostEdges) return;
    const isFromSsi = isOnSsi(window) && window.pin.alternateFunction?.routed;
    for (const full of isFromSsi ? this.windows.filter(isOnSsi) : [window]) {
      full.isOpen = false;
      full.pin.interestChanged();
    }
  }
}

/** Measures the whole periods up to the last edge. Needs two, since one may be a lone pulse and a pause. */
function measure({ times, level }: Window): PinActivity | undefined {
  const periods = (times.length - 1) >> 1;
  const last = times.length - 1;
  const span = times[last] - times[last - 2 * periods];
  if (periods < 2 || span === 0) return undefined;
  let [atLevel, isRegular] = [0, true];
  for (let end = last; end >= 2; end -= 2) {
    atLevel += times[end - 1] - times[end - 2];
    if (Math.abs(((times[end] - times[end - 2]) * periods) / span - 1) > JITTER) isRegular = false;
  }
  return { hertz: (periods * SECOND) / span, duty: level ? atLevel / span : 1 - atLevel / span, isRegular };
}
