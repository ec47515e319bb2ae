import { type AddressRange, groupBy, lazy, memoise, partitionPoint, RangeMap } from '../../engine';
import type { DebugInfo, Unit } from '../dwarf';
import type { LineProgram, TableRow } from '../dwarf/line-program';
import type { FunctionIndex } from '../functions/function-index';

interface Sequence extends AddressRange {
  readonly rows: readonly TableRow[];
}

/** The statements of one source file, by line. */
interface FileLines {
  readonly live: ReadonlyMap<number, readonly TableRow[]>;
  readonly discarded: ReadonlySet<number>;
}

const byFile = (rows: readonly TableRow[]): Map<string, TableRow[]> => groupBy(rows, ({ file }) => file);

/** The line tables of one symbol file. A look-up by address reads only the table of the unit there. */
export class LineIndex {
  constructor(
    private readonly info: DebugInfo,
    private readonly functions: FunctionIndex,
  ) {}

  private readonly sequencesOf = memoise((program: LineProgram | undefined) => {
    const live: Sequence[] = [];
    const discarded: TableRow[][] = [];
    for (const rows of program?.sequences() ?? []) {
      const [{ start }, { end }] = [rows[0], rows[rows.length - 1]];
      if (program && isLive(program, start)) live.push({ start, end, rows });
      else discarded.push(rows);
    }
    return { live: new RangeMap(live), discarded };
  });

  private readonly tables = lazy(() =>
    Array.from(new Set(this.info.units().map((unit) => this.info.lineProgram(unit))), this.sequencesOf),
  );

  private readonly sequences = lazy(() => new RangeMap(this.tables().flatMap(({ live }) => live.sorted)));

  /** Assemblers give lines to code that no unit claims. */
  private sequenceAt(address: number): Sequence | undefined {
    const inUnit = (unit: Unit): Sequence | undefined => this.sequencesOf(this.info.lineProgram(unit)).live.at(address);
    return this.functions.fromUnitAt(address, inUnit) ?? this.sequences().at(address);
  }

  readonly rows = lazy((): readonly TableRow[] => this.sequences().sorted.flatMap(({ rows }) => rows));

  /** Of several rows for one address the last statement counts, as in GDB. */
  at(address: number): TableRow | undefined {
    const rows = this.sequenceAt(address)?.rows ?? [];
    const last = partitionPoint(rows, ({ start }) => start > address) - 1;
    if (last < 0) return undefined;
    for (let i = last; rows[i]?.start === rows[last].start; i--) {
      if (rows[i].isStatement && rows[i].line > 0) return i === last ? rows[i] : { ...rows[i], end: rows[last].end };
    }
    return rows[last];
  }

  /** Like `at`, but clang's line-0 code takes the line before it, so that a stop there has a source. */
  atOrBefore(address: number): TableRow | undefined {
    let row = this.at(address);
    const { start = address } = this.sequenceAt(address) ?? {};
    while (row?.line === 0 && row.start > start) row = this.at(row.start - 1);
    return row;
  }

  /** The rows that start in a range, up to the end of their sequence. */
  within({ start, end }: AddressRange): readonly TableRow[] {
    const rows = this.sequenceAt(start)?.rows ?? [];
    const from = (address: number): number => partitionPoint(rows, (row) => row.start >= address);
    return rows.slice(from(start), from(end));
  }

  private readonly statements = lazy(() => {
    const statements = this.sequences().sorted.flatMap(({ rows, end }) =>
      rows.filter((row) => row.isStatement && row.line > 0 && row.file && row.start < end),
    );
    return byFile(statements);
  });

  files(): Iterable<string> {
    return this.statements().keys();
  }

  private readonly discardedRows = lazy(() => byFile(this.tables().flatMap(({ discarded }) => discarded.flat())));

  readonly linesOf = memoise((file: string): FileLines => ({
    live: groupBy(this.statements().get(file) ?? [], ({ line }) => line),
    discarded: new Set((this.discardedRows().get(file) ?? []).map(({ line }) => line)),
  }));
}

/** The assemblers of Keil, IAR and TI give lines to the vector table, and go on from it to the reset code. */
function isLive({ unit }: LineProgram, start: number): boolean {
  return !unit.isDiscarded() && unit.sections.isLiveCode(start === 0 && /Assembler/.test(unit.producer()) ? 4 : start);
}
