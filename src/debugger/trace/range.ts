/** A stretch of simulated time, in nanoseconds. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export const overlap = (a: Range, b: Range): Range => ({ from: Math.max(a.from, b.from), to: Math.min(a.to, b.to) });

export const lengthOf = (ranges: readonly Range[]): number => ranges.reduce((sum, { from, to }) => sum + to - from, 0);

/** The parts of a range that none of the others covers, in order. */
export function without(range: Range, others: readonly Range[]): Range[] {
  const rest: Range[] = [];
  let { from } = range;
  for (const other of others.toSorted((a, b) => a.from - b.from)) {
    if (other.from >= range.to) break;
    if (other.from > from) rest.push({ from, to: other.from });
    from = Math.max(from, other.to);
  }
  return from < range.to ? [...rest, { from, to: range.to }] : rest;
}

/** Merges overlapping ranges, in order. */
export function union(ranges: readonly Range[]): Range[] {
  const always = { from: -Infinity, to: Infinity };
  return without(always, without(always, ranges));
}
