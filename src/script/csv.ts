import { SECOND } from '../engine/clock';
import { InputError } from '../engine/input-error';
import { type Dimension, MEASURE, parseMeasure, TIME } from './units';

export interface CsvOptions {
  /** Of the values. */
  readonly dimension: Dimension;
  /** The values' heading, or their column counted from 1. Else they are the first after the times. */
  readonly column?: string | undefined;
  /** The time from row to row, for a file that has no times. */
  readonly interval?: number | undefined;
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const NUMBER = new RegExp(`^${MEASURE.source}$`, 'iu');
/** Oscilloscopes count from the trigger, so their times begin below zero. */
const SIGNED_TIME = { ...TIME, least: -TIME.most };
/** A spreadsheet's errors, such as #DIV/0! and #N/A, are not comments. */
const COMMENT = /^\s*(#(?![a-z/0]+[!?]|n\/a)|\/\/|"?sep=)/i;
const SEPARATORS = ['\t', ';', '|', ','];
const SAMPLE_LINES = 50;

function split(line: string, separator: string): string[] {
  const cells = [''];
  let isQuoted = false;
  for (const character of separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line) {
    if (character === '"') isQuoted = !isQuoted;
    else if (character === separator && !isQuoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells.map((cell) => cell.trim());
}

const holdsNumbers = (cells: readonly string[], least: number): boolean =>
  cells.filter((cell) => NUMBER.test(cell)).length >= least;

function rowsOf(text: string, columns: number): Row[] {
  const lines = text
    .normalize('NFKC')
    .split('\n')
    .map((content, index) => ({ content, line: index + 1 }))
    .filter(({ content }) => /[^\s,;|"]/.test(content) && !COMMENT.test(content));
  const sample = lines.slice(-SAMPLE_LINES);
  const score = (separator: string): number =>
    sample.filter(({ content }) => holdsNumbers(split(content, separator), 2)).length;
  // A lone column has no separator, and then a comma is a decimal one.
  const isLone = columns === 1 && sample.every(({ content }) => !content.includes('.'));
  const candidates = [...SEPARATORS, ' '].filter((separator) => !(isLone && separator === ','));
  const separator = candidates.reduce((best, each) => (score(each) > score(best) ? each : best));
  return lines.map(({ content, line }) => ({ line, cells: split(content, separator) }));
}

/** The unit that a heading such as "time (ms)", "t_us" or "ADC0 [mV]" gives. */
function unitOf(headings: readonly (string | undefined)[], { units }: Dimension): string | undefined {
  return headings
    .map((heading = '') => /(?:^|[\s_/([])([\p{L}°℃]+)[)\]]?$/u.exec(heading)?.[1].toLowerCase())
    .find((unit) => unit !== undefined && units.has(unit));
}

const timeColumnOf = ({ cells }: Row): number => cells.findIndex((cell) => /^(t|time|seconds?)(\b|_)/i.test(cell));

function columnOf(name: string, wanted: string, headings: readonly Row[]): number {
  if (/^[1-9]\d*$/.test(wanted)) return Number(wanted) - 1;
  const isIt = (cell: string): boolean =>
    [cell, cell.replace(/\s*[([].*/, '')].some((each) => each.toLowerCase() === wanted.toLowerCase());
  const found = headings.map(({ cells }) => cells.findIndex(isIt)).find((index) => index >= 0);
  if (found === undefined) throw new InputError(`${name} has no column "${wanted}".`);
  return found;
}

/** Times in nanoseconds, and values. Without a unit in a cell or its heading, they are seconds, and volts or °C. */
export function parseCsv(text: string, name: string, options: CsvOptions): { times: number[]; values: number[] } {
  const { dimension, column, interval } = options;
  const columns = interval === undefined ? 2 : 1;
  const rows = rowsOf(text, column === undefined ? columns : 2);
  const isData = ({ cells }: Row): boolean =>
    holdsNumbers(cells, columns) || holdsNumbers(cells.filter(Boolean).slice(0, 1), 1);
  let first = rows.findIndex(isData);
  if (first < 0) throw new InputError(`${name} has no rows of numbers.`);
  // A damaged first row must not pass for a heading.
  while (first > 0 && holdsNumbers(rows[first - 1].cells, 1) && timeColumnOf(rows[first - 1]) < 0) first--;
  const headings = rows.slice(0, first).reverse();
  const data = rows.slice(first);

  const start = Math.min(
    ...data
      .slice(0, SAMPLE_LINES)
      .map(({ cells }) => cells.findIndex((cell) => NUMBER.test(cell)))
      .filter((index) => index >= 0),
  );
  const namedTime = headings.slice(0, 2).map(timeColumnOf);
  const timeColumn = interval === undefined ? (namedTime.find((index) => index >= 0) ?? start) : -1;
  const nextColumn =
    interval !== undefined
      ? start
      : timeColumn > start && data[0].cells.length === timeColumn + 1
        ? timeColumn - 1
        : timeColumn + 1;
  const valueColumn = column === undefined ? nextColumn : columnOf(name, column, headings);

  const readerOf = (index: number, of: Dimension, base: string, missing: string): ((row: Row) => number) => {
    const unit =
      unitOf(
        headings.slice(0, 2).map(({ cells }) => cells.at(index)),
        of,
      ) ?? base;
    const hasPoints = data.some(({ cells }) => cells.some((cell) => /^[-+]?\d*\.\d/.test(cell)));
    return ({ line, cells }) => {
      const cell = cells.at(index);
      try {
        if (!cell) throw new InputError(missing);
        const [, , own] = NUMBER.exec(cell) ?? [];
        if (own === undefined) throw new InputError(`"${cell.slice(0, 40)}" is not a number.`);
        return parseMeasure((hasPoints ? cell : cell.replace(',', '.')) + (own ? '' : unit), of);
      } catch (error) {
        throw new InputError(`${name}, line ${line}: ${(error as InputError).message}`);
      }
    };
  };
  const [baseUnit] = dimension.units.keys();
  const values = data.map(
    readerOf(valueColumn, dimension, baseUnit, 'the value is missing. For a file without times, add "every 1ms".'),
  );
  if (interval !== undefined) return { times: values.map((_, index) => index * interval), values };
  const times = data.map(readerOf(timeColumn, SIGNED_TIME, 's', 'the time is missing.'));
  const fall = times.findIndex((time, index) => time < times[index - 1]);
  if (fall > 0) {
    throw new InputError(
      `${name}, line ${data[fall].line}: the time goes back, from ${times[fall - 1] / SECOND} s to ${times[fall] / SECOND} s.`,
    );
  }
  return { times: times.map((time) => time - Math.min(times[0], 0)), values };
}
