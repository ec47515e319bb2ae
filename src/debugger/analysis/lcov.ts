import type { Coverage, CoverageEntry } from './coverage';

type Entry<K> = Extract<CoverageEntry, { kind: K }>;

function summed(coverage: Coverage): CoverageEntry[] {
  const sums = new Map<string, CoverageEntry>();
  for (const entry of coverage) {
    const key = JSON.stringify({ ...entry, count: 0 });
    sums.set(key, { ...entry, count: entry.count + (sums.get(key)?.count ?? 0) });
  }
  return [...sums.values()].sort((a, b) => a.line - b.line);
}

function record(file: string, entries: readonly CoverageEntry[]): string[] {
  const ofKind = <K extends CoverageEntry['kind']>(kind: K): Entry<K>[] =>
    entries.filter((entry): entry is Entry<K> => entry.kind === kind);
  const totals = (prefix: string, counted: readonly CoverageEntry[]): string[] => [
    `${prefix}F:${counted.length}`,
    `${prefix}H:${counted.filter(({ count }) => count > 0).length}`,
  ];
  const [functions, branches, lines] = [ofKind('function'), ofKind('branch'), ofKind('line')];
  const reached = new Set(branches.filter(({ count }) => count > 0).map(({ line, decision }) => `${line},${decision}`));
  return [
    'TN:',
    `SF:${file}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ count, name }) => `FNDA:${count},${name}`),
    ...totals('FN', functions),
    ...branches.map(
      ({ line, decision, way, count }) =>
        `BRDA:${line},${decision},${way},${reached.has(`${line},${decision}`) ? count : '-'}`,
    ),
    ...totals('BR', branches),
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    ...totals('L', lines),
    'end_of_record',
  ];
}

/** The tracefile that lcov, genhtml and coverage services read. Counts of the same thing are added up. */
export function formatLcov(coverage: Coverage): string {
  const byFile = new Map<string, CoverageEntry[]>();
  for (const entry of summed(coverage)) {
    if (!byFile.has(entry.file)) byFile.set(entry.file, []);
    byFile.get(entry.file)?.push(entry);
  }
  const files = [...byFile].sort(([a], [b]) => (a < b ? -1 : 1));
  // A name from the firmware must not start a line of its own.
  return files
    .flatMap(([file, entries]) => record(file, entries).map((line) => `${line.replace(/[\r\n]/g, ' ')}\n`))
    .join('');
}
