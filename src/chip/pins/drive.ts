export type Level = 0 | 1;

/** What one driver does to a pin. Low and high equal the levels, so a level can be passed as a drive. */
export const Drive = { Low: 0, High: 1, Float: 2, PullDown: 3, PullUp: 4 } as const;
export type Drive = (typeof Drive)[keyof typeof Drive];

export const SUPPLY_VOLTS = 3.3;

/** A set of drives has a bit for each kind that is on a net. */
export const STRONG = (1 << Drive.Low) | (1 << Drive.High);

/** Strong beats weak, and low beats high. A net that floats keeps its level. */
export function levelOf(drives: number, before: Level): Level {
  if (drives & STRONG) return drives & (1 << Drive.Low) ? 0 : 1;
  if (drives & (1 << Drive.PullDown)) return 0;
  return drives & (1 << Drive.PullUp) ? 1 : before;
}
