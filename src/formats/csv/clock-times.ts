import { SECOND } from '../../engine';

const DAY = 86_400;
const UNIX_DIGITS = 10;
/** "2024-03-01T12:00:00.004Z", "0 days 00:00:00.004" or "12:00:00,004". */
const CLOCK_TIME =
  /^(?:(\d{4})-(\d\d)-(\d\d)[T ]|(\d+) days?,? )?(\d{1,2}):([0-5]\d):([0-5]\d)(?:[.,](\d+))? ?(?:Z|([-+])(\d\d):?(\d\d))?$/;

/** In two parts, since the nanoseconds since 1970 are too many for a number. */
export interface ClockTime {
  readonly seconds: number;
  readonly nanoseconds: number;
}

export const isClockTime = (cell: string): boolean => CLOCK_TIME.test(cell);

export function parseClockTime(cell: string): ClockTime | undefined {
  const parts = CLOCK_TIME.exec(cell);
  if (!parts) return undefined;
  const number = (group: number): number => Number(parts.at(group) ?? 0);
  const date = parts.at(1) ? Date.UTC(number(1), number(2) - 1, number(3)) / 1000 : number(4) * DAY;
  const zone = (parts.at(9) === '-' ? -1 : 1) * (3600 * number(10) + 60 * number(11));
  return {
    seconds: date + 3600 * number(5) + 60 * number(6) + number(7) - zone,
    nanoseconds: Math.round(Number(`0.${parts.at(8) ?? 0}`) * SECOND),
  };
}

/** A time since 1970, from 2001 on. `decimals` of its whole digits are parts of a second: 3 for milliseconds. */
export function parseUnixTime(cell: string, decimals: number): ClockTime | undefined {
  const [, whole = '', fraction = ''] = /^([1-9]\d*)(?:[.,](\d+))?$/.exec(cell) ?? [];
  if (whole.length !== UNIX_DIGITS + decimals) return undefined;
  return {
    seconds: Number(whole.slice(0, UNIX_DIGITS)),
    nanoseconds: Math.round(Number(`0.${whole.slice(UNIX_DIGITS)}${fraction}`) * SECOND),
  };
}
