export interface LineCount {
  count: number;
  /** How often each way out of a decision was taken, by its block and branch numbers. */
  readonly branches: Map<string, number>;
}

/** Lines count from 1. */
export interface FileCounts {
  readonly lines: Map<number, LineCount>;
  readonly functions: Map<string, { readonly line: number; count: number }>;
}

function entry<K, V>(map: Map<K, V>, key: K, blank: V): V {
  if (!map.has(key)) map.set(key, blank);
  return map.get(key) ?? blank;
}

function addRecord({ lines, functions }: FileCounts, kind: string, [first, ...rest]: string[]): void {
  const line = (): LineCount => entry(lines, Number(first), { count: 0, branches: new Map() });
  if (kind === 'DA') line().count += Number(rest[0]);
  else if (kind === 'BRDA') {
    const { branches } = line();
    const key = rest.slice(0, -1).join();
    // A dash stands for a decision that was never reached.
    branches.set(key, (branches.get(key) ?? 0) + (Number(rest.at(-1)) || 0));
  } else if (kind === 'FN') {
    // The number of its last line may come before the name.
    entry(functions, rest.join().replace(/^\d+,/, ''), { line: Number(first), count: 0 });
  } else if (kind === 'FNDA') {
    const counted = functions.get(rest.join());
    if (counted) counted.count += Number(first);
  }
}

/** The sums of lcov reports, by source file. */
export function sumReports(reports: Iterable<string>): Map<string, FileCounts> {
  const files = new Map<string, FileCounts>();
  for (const report of reports) {
    let file: FileCounts | undefined;
    for (const [, kind, value] of report.matchAll(/^([A-Z]+):(.*)$/gm)) {
      if (kind === 'SF') file = entry(files, value, { lines: new Map(), functions: new Map() });
      else if (file) addRecord(file, kind, value.split(','));
    }
  }
  return files;
}
