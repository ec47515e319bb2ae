/** One count. Entries that differ only in `count` add up. */
export type CoverageEntry = { readonly file: string; readonly line: number; readonly count: number } & (
  | { readonly kind: 'line' }
  | { readonly kind: 'function'; readonly name: string }
  /** `decision` numbers the decisions on a line, and `way` is 0 where the condition held and 1 where it did not. */
  | { readonly kind: 'branch'; readonly decision: number; readonly way: 0 | 1 }
);

export type Coverage = readonly CoverageEntry[];

type Entry<K> = Extract<CoverageEntry, { kind: K }>;

interface FunctionRecord {
  readonly name: string;
  readonly line: number;
  readonly end?: number;
  readonly count: number;
}

function summed(coverage: Coverage): CoverageEntry[] {
  const sums = new Map<string, CoverageEntry>();
  for (const entry of coverage) {
    const key = JSON.stringify({ ...entry, count: 0 });
    sums.set(key, { ...entry, count: entry.count + (sums.get(key)?.count ?? 0) });
  }
  return [...sums.values()].sort((a, b) => a.line - b.line);
}

/** The count of each line, ascending. As with gcov, a line has also run if a function began or a decision was made there. */
function countLines(entries: readonly CoverageEntry[]): Map<number, number> {
  const lines = new Map<number, number>();
  for (const { line, count } of entries) lines.set(line, Math.max(lines.get(line) ?? 0, count));
  for (const { kind, line, count } of entries) if (kind === 'line' && count > 0) lines.set(line, count);
  return lines;
}

/**
 * genhtml needs unique names in a file, and a function to have run if any of its lines has. It extends a function to
 * the next one unless given an end, which lcov 1 cannot read, so ends are given only where needed.
 */
function describeFunctions(functions: readonly Entry<'function'>[], lines: Map<number, number>): FunctionRecord[] {
  const linesWhere = (isWanted: (each: Entry<'function'>) => boolean): Set<number> =>
    new Set(functions.filter(isWanted).map(({ line }) => line));
  // Functions that begin on one line, as the instances of a template do, are one to genhtml.
  const called = linesWhere(({ count }) => count > 0);
  const lambdas = linesWhere(({ name }) => /^operator\(\)/.test(name));
  const starts = [...linesWhere(({ line }) => !lambdas.has(line))];
  const linesRun = [...lines].flatMap(([line, count]) => (count > 0 ? line : []));
  const uses = new Map<string, number>();
  for (const { name } of functions) uses.set(name, (uses.get(name) ?? 0) + 1);

  return functions.map(({ name: given, line, count }) => {
    const name = uses.get(given) === 1 ? given : `${given} (line ${line})`;
    // By this name genhtml knows that the lines are shared with the function around it.
    if (lambdas.has(line)) return { name: `{lambda()}::${name}`, line, count };
    if (called.has(line)) return { name, line, count };
    const next = starts.find((start) => start > line) ?? Infinity;
    const firstRun = linesRun.find((each) => each >= line && each < next);
    // The optimiser can leave a function's lines in a caller, with no record of the call.
    if (firstRun === line) return { name, line, count: 1 };
    return { name, line, count, end: firstRun && firstRun - 1 };
  });
}

function record(file: string, entries: readonly CoverageEntry[]): string[] {
  const ofKind = <K extends CoverageEntry['kind']>(kind: K): Entry<K>[] =>
    entries.filter((entry): entry is Entry<K> => entry.kind === kind);
  const totals = (prefix: string, counted: readonly { count: number }[]): string[] => [
    `${prefix}F:${counted.length}`,
    `${prefix}H:${counted.filter(({ count }) => count > 0).length}`,
  ];
  const lineCounts = countLines(entries);
  const lines = Array.from(lineCounts, ([line, count]) => ({ line, count }));
  const functions = describeFunctions(ofKind('function'), lineCounts);
  const taken = ofKind('branch').filter(({ count }) => count > 0);
  const reached = new Set(taken.map(({ line, decision }) => `${line},${decision}`));
  // genhtml refuses a line that ran and reached none of its decisions, as when a call on it never returned.
  const deciding = new Set(taken.map(({ line }) => line));
  const branches = ofKind('branch').filter(({ line }) => deciding.has(line) || lineCounts.get(line) === 0);
  return [
    'TN:',
    `SF:${file}`,
    ...functions.map(({ line, end, name }) => `FN:${line},${end === undefined ? '' : `${end},`}${name}`),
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
