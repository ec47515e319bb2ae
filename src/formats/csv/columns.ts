import { InputError } from '../../engine';
import type { Dimension } from '../units';
import { hasOtherUnit, isIndexHeading, timeRank } from './headings';
import { isNumeric, type CsvRow, SAMPLE_LINES, type Table } from './table';

/** Works out which column holds what. Where the file leaves that in doubt, it throws an `InputError` that says so. */
export class Columns {
  /** Those that hold numbers, counted from 0. */
  private readonly numeric: number[];
  private readonly sample = this.table.data.slice(0, SAMPLE_LINES);

  constructor(
    private readonly table: Table,
    private readonly name: string,
  ) {
    const indices = this.sample.flatMap(({ cells }) => cells.flatMap((cell, index) => (isNumeric(cell) ? index : [])));
    this.numeric = [...new Set(indices)].sort((a, b) => a - b);
  }

  /** A column may have a name in one row and its unit in the next. */
  headingsOf(column: number): string[] {
    return this.table.headings.slice(0, 2).map(({ cells }) => cells.at(column) ?? '');
  }

  /** By its heading, or by its number from 1. */
  named(wanted: string): number {
    if (/^[1-9]\d*$/.test(wanted)) return Number(wanted) - 1;
    const isIt = (cell: string): boolean =>
      [cell, cell.split(/[([]/)[0].trimEnd()].some((each) => each.toLowerCase() === wanted.toLowerCase());
    const found = this.table.headings.map(({ cells }) => cells.findIndex(isIt)).find((index) => index >= 0);
    if (found === undefined) throw new InputError(`${this.name} has no column "${wanted}".`);
    return found;
  }

  /** The column of the times. `values` is the column of the values, if the script names it. */
  times(values: number | undefined): number {
    const [first = 0, second, third] = this.numeric as (number | undefined)[];
    const headed = this.headedTimes(values);
    this.checkWidth();
    if (headed !== undefined) return headed;
    const hasRisingSecond = second !== undefined && third !== undefined && second !== values && this.rises(second);
    if (this.isIndex(first)) {
      throw new InputError(
        `${this.name}: ${this.describe(first)} seems to number the rows, and no heading names the times. ` +
          `Add "time ${(hasRisingSecond ? second : first) + 1}" if they are in that column, or "every 1ms" if there are none.`,
      );
    }
    if (hasRisingSecond && this.counts(first)) {
      throw new InputError(
        `${this.name}: ${this.describe(first)} could hold the times, or number the rows. Add "column ${second + 1}" ` +
          `if the values come next, or "time ${second + 1}" if the times do, or else "time ${first + 1}".`,
      );
    }
    return first;
  }

  /** The column of the values: the first after the times, or else the last before them. */
  values(times: number | undefined, dimension: Dimension): number {
    const others = this.numeric.filter((column) => column !== times);
    const likely = others.filter((column) => !this.isIndex(column) && this.rankOf(column) < 2);
    // A column that is all errors or empty must be reported, not passed over.
    const next = times === undefined ? undefined : times + 1;
    if (next !== undefined && !others.includes(next) && this.headingsOf(next).some(Boolean)) return next;
    // Failing that, take a column such as "sample" or "T", but never an index before the times.
    const rest = others.filter((column) => !this.isIndex(column) || column > (times ?? -1));
    const after = likely.filter((column) => column > (times ?? -1));
    const column = after.at(0) ?? likely.at(-1) ?? rest.at(-1) ?? next ?? 0;
    const isVague = (other: number): boolean => /^(samples?|i|)$/i.test(this.headingsOf(other)[0]);
    if (next !== undefined && column > next && this.isIndex(next) && isVague(next)) {
      throw new InputError(
        `${this.name}: ${this.describe(next)} could hold the values, or number the rows. ` +
          `Add "column ${next + 1}" or "column ${column + 1}".`,
      );
    }
    const doubt = this.headingsOf(column).some((heading) => hasOtherUnit(heading, dimension))
      ? 'has the unit of something else'
      : this.rankOf(column) > 0 && this.rises(column) && this.headingsOf(column)[0] !== 'T'
        ? 'may hold times'
        : times === undefined && this.counts(column)
          ? 'seems to number the rows'
          : undefined;
    if (doubt && likely.length > 1) {
      throw new InputError(
        `${this.name}: ${this.describe(column)} ${doubt}. Name the values, as in "column ${(after.at(1) ?? column) + 1}".`,
      );
    }
    return column;
  }

  describe(column: number): string {
    const heading = this.headingsOf(column).find(Boolean);
    return `column ${column + 1}${heading ? ` ("${heading.slice(0, 40)}")` : ''}`;
  }

  /** A title above the headings, such as "Time series", says nothing of the first column. */
  private rankOf(column: number): number {
    const rows = this.table.headings.slice(0, 2);
    const isTitle = ({ cells }: CsvRow, index: number): boolean => index > 0 && cells.filter(Boolean).length < 2;
    return Math.max(0, ...rows.map((row, index) => (isTitle(row, index) ? 0 : timeRank(row.cells.at(column) ?? ''))));
  }

  private headedTimes(values: number | undefined): number | undefined {
    const candidates = this.numeric.filter((column) => column !== values);
    const best = candidates.reduce((rank, column) => Math.max(rank, this.rankOf(column)), 0);
    const found = candidates.filter((column) => this.rankOf(column) === best);
    // Times in a form that is not read must be reported, not passed over for another column.
    const unread = this.table.headings.at(0)?.cells.findIndex((cell) => timeRank(cell) > 1) ?? -1;
    if (best === 0) return unread >= 0 && unread !== values ? unread : undefined;
    // A less sure heading, such as "rise time", counts only where nothing before it could be the times.
    const before = candidates.find((column) => column < found[0] && !this.isIndex(column) && this.rises(column));
    if (best < 3 && before !== undefined) {
      if (best === 1 && !this.rises(found[0])) return before;
      throw new InputError(
        `${this.name}: the times could be in ${this.describe(before)} or ${this.describe(found[0])}. ` +
          `Add "time ${before + 1}" or "time ${found[0] + 1}".`,
      );
    }
    // Some oscilloscopes give each channel its own times, under one heading.
    const isOwn = (column: number): boolean =>
      column < (values ?? 0) && this.headingsOf(column)[0] === this.headingsOf(found[0])[0];
    return found.filter(isOwn).at(-1) ?? found[0];
  }

  /** R leaves out the heading of its index, and a decimal comma without quotes splits a cell. */
  private checkWidth(): void {
    const width = this.table.headings.at(0)?.cells.length ?? 0;
    const wide = this.sample.find(({ cells }) => width > 1 && isNumeric(cells[width]));
    if (!wide || !(this.counts(0) || wide.cells.every((cell) => /^-?\d*$/.test(cell)))) return;
    throw new InputError(
      `${this.name}, line ${wide.line}: there are more cells than headings. ` +
        'Put numbers with a decimal comma in quotes, or name the columns, as in "time 2 column 3".',
    );
  }

  private numbersOf(column: number): number[] {
    return this.sample.map(({ cells }) => parseFloat((cells.at(column) ?? '').replace(',', '.')));
  }

  private rises(column: number): boolean {
    return this.numbersOf(column).every((value, row, all) => row === 0 || value > all[row - 1]);
  }

  /** Whether the column goes 0, 1, 2 or 1, 2, 3. */
  private counts(column: number): boolean {
    const first = this.sample[0].cells.at(column) === '1' ? 1 : 0;
    return this.sample.length > 2 && this.sample.every(({ cells }, row) => cells.at(column) === `${first + row}`);
  }

  private isIndex(column: number): boolean {
    const headings = this.table.headings.at(0)?.cells ?? [];
    const isUnnamed = headings.at(column) === '' && (column === 0 || this.counts(column));
    return (
      (isUnnamed || isIndexHeading(headings.at(column) ?? '')) &&
      this.numeric.length > 1 &&
      this.sample.every(({ cells }) => /^\d+$/.test(cells.at(column) ?? '')) &&
      (isUnnamed || this.rises(column))
    );
  }
}
