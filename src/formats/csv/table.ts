import { InputError } from '../../engine';
import { MEASURE } from '../units';
import { isClockTime } from './clock-times';
import { isIndexHeading, timeRank } from './headings';

export interface CsvRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  /** The rows above the data, the nearest first. */
  readonly headings: readonly CsvRow[];
  readonly data: readonly CsvRow[];
}

export const NUMBER = new RegExp(`^${MEASURE.source}$`, 'iu');
export const SAMPLE_LINES = 50;
/** A spreadsheet's errors, such as #DIV/0! and #N/A, are not comments. */
const COMMENT = /^\s*(#(?![a-z/0]+[!?]|n\/a)|\/\/|```|"?sep=)/i;
const SEPARATORS = ['\t', ';', '|', ','];
const MOST_PREAMBLE_LINES = 200;

export const isNumeric = (cell = ''): boolean => NUMBER.test(cell) || isClockTime(cell);

const holdsNumbers = (cells: readonly string[], least: number): boolean => cells.filter(isNumeric).length >= least;
const beginsWithNumber = ({ cells }: CsvRow): boolean => isNumeric(cells.find(Boolean));
const namesTime = ({ cells }: CsvRow): boolean => cells.some((cell) => !isNumeric(cell) && timeRank(cell) > 0);

function split(line: string, separator: string): string[] {
  const cells = [''];
  let isQuoted = false;
  // Where spaces separate, a unit in brackets still belongs to its heading.
  const spaced = (): string =>
    line
      .trim()
      .replace(/\s+/g, ' ')
      .replace(/ (?=[([])/g, '');
  for (const character of separator === ' ' ? spaced() : line) {
    if (character === '"') isQuoted = !isQuoted;
    else if (character === separator && !isQuoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells.map((cell) => cell.trim());
}

function separatorOf(lines: readonly string[], columns: number): string {
  // Under this heading of Rigol's, a row may have one cell.
  if (/, ?tInc ?=/.test(lines.at(0) ?? '')) return ',';
  const sample = lines.slice(-SAMPLE_LINES);
  const score = (separator: string): number => {
    const rows = sample.map((line) => split(line, separator));
    // Rows of one number decide only a tie: they may end in a separator.
    const tieBreak = rows.filter(([first]) => isNumeric(first)).length / (SAMPLE_LINES + 1);
    return rows.filter((cells) => holdsNumbers(cells, 2)).length + tieBreak;
  };
  const headsColumns = (line: string): boolean => {
    const [first, ...others] = split(line, ',');
    return others.length > 0 && !isNumeric(first) && (first === '' || isIndexHeading(first) || timeRank(first) > 0);
  };
  // A lone column has no separator, and then a comma is a decimal one.
  const isLone =
    columns === 1 && sample.every((line) => !line.includes('.')) && !lines.slice(0, SAMPLE_LINES).some(headsColumns);
  const [first = '', last = ''] = [lines.at(0), sample.at(-1)];
  // A separator that makes the first and last rows equally wide wins a tie, even over the spaces in "1 Mar 2024".
  const even = SEPARATORS.filter((each) => split(last, each).length === Math.max(split(first, each).length, 2));
  const spaces = even.length === 0 || split(last, ' ').every(isNumeric) ? [' '] : [];
  const candidates = [...even, ...SEPARATORS, ...spaces].filter((each) => !(isLone && each === ','));
  return candidates.reduce((best, each) => (score(each) > score(best) ? each : best));
}

function firstDataRow(rows: readonly CsvRow[], columns: number): number {
  // The settings that an oscilloscope lists first hold numbers too, but each begins with its name.
  const firstNumber = rows.slice(0, MOST_PREAMBLE_LINES).findIndex(beginsWithNumber);
  const above = firstNumber > 0 ? rows[firstNumber - 1] : undefined;
  if (above && (above.cells[0] === 'Sequence' || namesTime(above))) return firstNumber;
  // pandas numbers the columns that have no names, and leaves the heading of its index empty.
  const isNumbering = ({ cells }: CsvRow): boolean =>
    cells.every((cell, index) => cell === (index ? `${index - 1}` : ''));
  if (rows.length > 1 && isNumbering(rows[0]) && rows[1].cells[0] !== '') return 1;
  let first = rows.findIndex((row) => holdsNumbers(row.cells, columns) || beginsWithNumber(row));
  // Dates in a form that is not read leave one number to a row. They are reported by their line.
  if (first < 0 && rows.length > 1 && namesTime(rows[0])) return 1;
  // A damaged first row must not pass for a heading.
  while (first > 0 && holdsNumbers(rows[first - 1].cells, 1) && !namesTime(rows[first - 1])) first--;
  return first;
}

/** Tektronix's TDS and TBS write their settings beside the first samples, in three columns. */
function withoutSideNotes(rows: CsvRow[]): CsvRow[] {
  const cells = rows.at(0)?.cells ?? [];
  if (cells[0] !== 'Record Length' || !isNumeric(cells[3]) || !isNumeric(cells[4])) return rows;
  return rows.map(({ line, cells }) => ({ line, cells: cells.map((cell, index) => (index < 3 ? '' : cell)) }));
}

/** Splits a text into cells, and its headings from its data. A row of data has at least `columns` numbers. */
export function readTable(text: string, name: string, columns: number, isColumnNamed: boolean): Table {
  const lines = text.normalize('NFKC').split('\n');
  const filled = lines
    .map((content, index) => ({ content, line: index + 1 }))
    .filter(({ content }) => /[^\s,;|"]/.test(content) && !COMMENT.test(content));
  const contents = filled.map(({ content }) => content);
  const separator = separatorOf(contents, isColumnNamed ? 2 : columns);
  const rows = withoutSideNotes(filled.map(({ content, line }) => ({ line, cells: split(content, separator) })));
  const first = firstDataRow(rows, columns);
  if (first < 0) throw new InputError(`${name} has no rows of numbers.`);
  const headings = rows.slice(0, first).reverse();
  const data = rows.slice(first);

  // NumPy and gnuplot put the headings in a comment, and "#" may itself head an index.
  const line = data[0].line - 1;
  const comment = lines[line - 1] ?? '';
  const commented = [comment.replace(/^\s*#/, ''), comment]
    .map((content) => ({ line, cells: split(content, separator) }))
    .find((row) => row.cells.length === data[0].cells.length && namesTime(row));
  if (commented && comment.trimStart().startsWith('#') && !headings.some(namesTime)) headings.unshift(commented);
  return { headings, data };
}
