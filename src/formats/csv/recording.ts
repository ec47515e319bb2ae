import { InputError, SECOND } from '../../engine';
import { type Dimension, parseMeasure, TIME, VOLTAGE } from '../units';
import { type ClockTime, isClockTime, parseClockTime, parseUnixTime } from './clock-times';
import { Columns } from './columns';
import { unconvertedUnitOf, unitOf } from './headings';
import { NUMBER, readTable, type CsvRow, type Table } from './table';

interface CsvOptions {
  /** What the values measure. */
  readonly dimension: Dimension;
  /** The values' heading, or their column counted from 1. Else they are the first after the times. */
  readonly column?: string;
  /** The same for the times. */
  readonly time?: string;
  /** The time from row to row, for a file that has no times. */
  readonly interval?: number;
}

interface Points {
  times: number[];
  values: number[];
}

/** Oscilloscopes count from the trigger, so their times begin below zero. */
const SIGNED_TIME = { ...TIME, least: -TIME.most };
const LOGIC_HIGH = 3.3;
/** The years 2000 to 2099, as a spreadsheet counts days. */
const SERIAL_DATES = { least: 36_526, most: 73_051 };
/** A number whose comma or point could mark thousands. */
const GROUPED = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

function checkFirstTime(cell: string, unit: string | undefined): void {
  const days = Number(cell.replace(',', '.'));
  if (unit === undefined && days >= SERIAL_DATES.least && days < SERIAL_DATES.most) {
    throw new InputError(`"${cell}" could be a spreadsheet's date. Put the unit in the heading, as in "time (s)".`);
  }
  if (!NUMBER.test(cell) && /\d[:/]\d|\d{4}/.test(cell)) {
    throw new InputError(`"${cell.slice(0, 40)}" is not a number, nor a time such as 2024-03-01 12:00:00.5.`);
  }
}

class Recording {
  private readonly columns = new Columns(this.table, this.name);
  private readonly hasPoints: boolean;
  /** The comma or the point: whichever the file never clearly uses for decimals. */
  private readonly doubtfulMark: string;

  constructor(
    private readonly table: Table,
    private readonly name: string,
  ) {
    this.hasPoints = table.data.some(({ cells }) => cells.some((cell) => /^[-+]?\d*\.\d+(?![.\d])/.test(cell)));
    const isDecimalComma = (cell: string): boolean => /^[-+]?\d+,\d/.test(cell) && !GROUPED.test(cell);
    this.doubtfulMark = table.data.some(({ cells }) => cells.some(isDecimalComma)) ? '.' : ',';
  }

  points({ dimension, column, time, interval }: CsvOptions): Points {
    const { columns } = this;
    const named = column === undefined ? undefined : columns.named(column);
    const timeBase = interval === undefined ? (time === undefined ? this.timeBase() : undefined) : [0, interval];
    if (timeBase) {
      const values = this.numbers(named ?? columns.values(undefined, dimension), dimension, 'the value is missing.');
      const [start, step] = timeBase;
      return { times: values.map((_, row) => Math.max(start, 0) + row * step), values };
    }
    const timeColumn = time === undefined ? columns.times(named) : columns.named(time);
    const valueColumn = named ?? columns.values(timeColumn, dimension);
    if (valueColumn === timeColumn) {
      throw new InputError(
        `${this.name}: ${columns.describe(timeColumn)} cannot hold both times and values. Add "time" and their column, or "every 1ms".`,
      );
    }
    const missing = 'the value is missing. For a file without times, add "every 1ms".';
    const values = this.numbers(valueColumn, dimension, missing);
    const times = this.times(timeColumn);
    if (dimension !== VOLTAGE || !this.isLogicCapture(timeColumn, valueColumn)) return { times, values };
    return {
      times: times.flatMap((each) => [each, each]).slice(1),
      values: values.flatMap((level) => [level * LOGIC_HIGH, level * LOGIC_HIGH]).slice(0, -1),
    };
  }

  /** Rigol writes no times, but the first and the step: under "Start" and "Increment", or as "t0 =" and "tInc =". */
  private timeBase(): number[] | undefined {
    const { headings } = this.table;
    const setting = (above: string, before: RegExp): number | undefined => {
      const under = headings.at(1)?.cells.indexOf(above) ?? -1;
      const cells = headings.at(0)?.cells ?? [];
      const cell = under >= 0 ? cells.at(under) : cells.find((each) => before.test(each))?.replace(before, '');
      return cell ? this.inRow(headings[0], () => this.measure(cell, 's', SIGNED_TIME)) : undefined;
    };
    const step = setting('Increment', /^tInc ?= ?/);
    if (step === undefined) return undefined;
    if (step <= 0) throw new InputError(`${this.name}, line ${headings[0].line}: the increment must be above 0.`);
    return [setting('Start', /^t0 ?= ?/) ?? 0, step];
  }

  /** Saleae's digital export has a row of 0s and 1s for each change, which are not volts and have no slopes. */
  private isLogicCapture(times: number, values: number): boolean {
    const { columns, table } = this;
    return (
      /^Time ?\[s\]$/.test(columns.headingsOf(times)[0]) &&
      table.data.every(({ cells }) => /^[01]$/.test(cells[values])) &&
      (/^Channel \d+$/.test(columns.headingsOf(values)[0]) || /\.\d{9}/.test(table.data[0].cells[times]))
    );
  }

  private times(column: number): number[] {
    const { data } = this.table;
    const first = data[0].cells.at(column) ?? '';
    const unit = this.unitOf(column, SIGNED_TIME);
    const decimals = Math.log10(SECOND / (TIME.units.get(unit ?? 's') ?? SECOND));
    const parse = (cell: string): ClockTime | undefined =>
      isClockTime(first) ? parseClockTime(cell) : parseUnixTime(cell, decimals);
    const origin = parse(first);
    if (!origin) this.inRow(data[0], () => checkFirstTime(first, unit));
    const sinceOrigin = (cell = ''): number => {
      const time = parse(cell);
      if (!time || !origin) throw new InputError(`"${cell.slice(0, 40)}" is not a time of the form in the first row.`);
      const since = (time.seconds - origin.seconds) * SECOND + time.nanoseconds - origin.nanoseconds;
      if (since > TIME.most) throw new InputError(`"${cell}" is outside the range of ${TIME.range}.`);
      return since;
    };
    const times = origin
      ? data.map((row) => this.inRow(row, () => sinceOrigin(row.cells.at(column))))
      : this.numbers(column, SIGNED_TIME, 'the time is missing.');
    const fall = times.findIndex((time, index) => time < times[index - 1]);
    if (fall > 0) {
      throw new InputError(
        `${this.name}, line ${data[fall].line}: the time goes back, from ${times[fall - 1] / SECOND} s to ${times[fall] / SECOND} s.`,
      );
    }
    return times.map((time) => time - Math.min(times[0], 0));
  }

  private numbers(column: number, dimension: Dimension, missing: string): number[] {
    const [base] = dimension === SIGNED_TIME ? ['s'] : dimension.units.keys();
    const unit = this.unitOf(column, dimension) ?? base;
    // Thousands separators are plausible only with small units, such as mV and ms.
    const isSmallUnit = (dimension.units.get(unit) ?? 1) < (dimension.units.get(base) ?? 1);
    return this.table.data.map((row) =>
      this.inRow(row, () => {
        const cell = row.cells.at(column);
        if (!cell) throw new InputError(missing);
        if (isSmallUnit && GROUPED.test(cell) && cell.includes(this.doubtfulMark)) {
          throw new InputError(
            `the "${this.doubtfulMark}" in "${cell}" could mark decimals or thousands. Save the file without separators of thousands, or with a decimal point.`,
          );
        }
        return this.measure(cell, unit, dimension);
      }),
    );
  }

  private unitOf(column: number, dimension: Dimension): string | undefined {
    const isTime = dimension === SIGNED_TIME;
    // Tektronix lists the units among its settings.
    const settings = this.table.headings.find(
      ({ cells }) => cells[0] === `${isTime ? 'Horizontal' : 'Vertical'} Units`,
    );
    const headings = [...this.columns.headingsOf(column), settings?.cells.at(isTime ? 1 : column) ?? ''];
    for (const heading of headings) {
      const unit = unitOf(heading, dimension);
      if (unit !== undefined) return unit;
      const other = unconvertedUnitOf(heading, dimension);
      if (other !== undefined) {
        throw new InputError(
          `${this.name}: ${this.columns.describe(column)} is in "${other}", which is no unit of ${dimension.description}. ` +
            'Convert it, and put the new unit in its heading.',
        );
      }
    }
    return undefined;
  }

  private measure(cell: string, unit: string, dimension: Dimension): number {
    const own = NUMBER.exec(cell)?.[2];
    if (own === undefined) throw new InputError(`"${cell.slice(0, 40)}" is not a number.`);
    return parseMeasure((this.hasPoints ? cell : cell.replace(',', '.')) + (own ? '' : unit), dimension);
  }

  private inRow<T>({ line }: CsvRow, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${this.name}, line ${line}: ${error.message}`) : error;
    }
  }
}

/** Times in nanoseconds, and values. Without a unit in a cell or its heading, they are seconds, and volts or °C. */
export function parseCsv(text: string, name: string, options: CsvOptions): Points {
  const table = readTable(text, name, options.interval === undefined ? 2 : 1, options.column !== undefined);
  return new Recording(table, name).points(options);
}
