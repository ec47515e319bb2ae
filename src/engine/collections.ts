/** Computes once, on first use. */
export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** The value for a key. If there is none yet, `compute` gives it. */
export function getOrInsert<K, V>(map: Map<K, V>, key: K, compute: (key: K) => V): V {
  if (!map.has(key)) map.set(key, compute(key));
  return map.get(key) as V;
}

/** Computes once for each key. */
export function memoise<K, V>(compute: (key: K) => V): (key: K) => V {
  const results = new Map<K, V>();
  return (key) => getOrInsert(results, key, compute);
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** The first result that is not undefined. */
export function firstOf<T, R>(items: Iterable<T>, find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The first item with the highest score. */
export function best<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let winner: T | undefined;
  let highest = -Infinity;
  for (const item of items) {
    const value = score(item);
    if (value > highest) [winner, highest] = [item, value];
  }
  return winner;
}

/** The index of the first item that passes a test which, along the array, turns from false to true once. */
export function partitionPoint<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** `end` is exclusive. */
export interface AddressRange {
  readonly start: number;
  readonly end: number;
}

/** The addresses that a symbol or a section covers. */
export function extent({ address, size }: { address: number; size: number }): AddressRange {
  return { start: address, end: address + size };
}

export const inRange = (range: AddressRange, address: number): boolean => address >= range.start && address < range.end;

export const inRanges = (ranges: readonly AddressRange[], address: number): boolean =>
  ranges.some((range) => inRange(range, address));

/** Finds ranges, which may overlap, by address. */
export class RangeMap<T extends AddressRange> {
  readonly sorted: readonly T[];
  /** The furthest end among the ranges up to each index. */
  private readonly reach: number[] = [];

  constructor(ranges: readonly T[]) {
    this.sorted = ranges.toSorted((a, b) => a.start - b.start);
    let furthest = 0;
    for (const { end } of this.sorted) this.reach.push((furthest = Math.max(furthest, end)));
  }

  /** Those that start last come first. */
  *allAt(address: number): Generator<T> {
    for (let i = partitionPoint(this.sorted, ({ start }) => start > address) - 1; this.reach[i] > address; i--) {
      if (this.sorted[i].end > address) yield this.sorted[i];
    }
  }

  at(address: number): T | undefined {
    return firstOf(this.allAt(address), (range) => range);
  }
}
