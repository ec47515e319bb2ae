import { InputError, listOf, MICROSECOND, MILLISECOND, SECOND } from '../engine';

/** A kind of measurement, and the units in which it may be written. */
export interface Dimension {
  /** For messages: "a time, such as 20ms". */
  readonly description: string;
  readonly examples: readonly string[];
  /** By lower-case spelling, as a multiple of the base unit. */
  readonly units: ReadonlyMap<string, number>;
  readonly least: number;
  readonly most: number;
  readonly range: string;
}

export const suchAs = (noun: string, ...examples: string[]): Pick<Dimension, 'description' | 'examples'> => ({
  description: `${noun}, such as ${listOf(examples)}`,
  examples,
});

export function units(...rows: [spellings: string, factor: number][]): Map<string, number> {
  return new Map(rows.flatMap(([spellings, factor]) => spellings.split(' ').map((unit) => [unit, factor] as const)));
}

/** In nanoseconds. Beyond 104 days they would no longer be counted exactly. */
export const TIME: Dimension = {
  ...suchAs('a time', '500us', '20ms', '1.5s'),
  units: units(
    ['ns', 1],
    ['us \u00b5s \u03bcs usec', MICROSECOND],
    ['ms msec millisecond milliseconds', MILLISECOND],
    ['s sec secs second seconds', SECOND],
    ['min minute minutes', 60 * SECOND],
    ['h hour hours', 3600 * SECOND],
    ['day days', 86_400 * SECOND],
  ),
  least: 0,
  most: 100 * 86_400 * SECOND,
  range: '0 to 100 days',
};

export const VOLTAGE: Dimension = {
  ...suchAs('a voltage', '1.65V', '500mV'),
  units: units(['v volt volts', 1], ['mv', 1e-3], ['uv \u00b5v \u03bcv', 1e-6]),
  least: -100,
  most: 100,
  range: '-100 V to 100 V',
};

export const TEMPERATURE: Dimension = {
  ...suchAs('a temperature', '40C'),
  units: units(['c °c ºc ℃ degc celsius', 1]),
  least: -273.15,
  most: 1000,
  range: '-273.15 °C to 1000 °C',
};

export const FREQUENCY: Dimension = {
  ...suchAs('a frequency', '440Hz', '1kHz'),
  units: units(['hz', 1], ['khz', 1e3], ['mhz', 1e6]),
  least: 1e-6,
  most: 1e8,
  range: '0.000001 Hz to 100 MHz',
};

/** From 0 to 1. */
export const SHARE: Dimension = {
  ...suchAs('a percentage', '25%'),
  units: units(['%', 0.01]),
  least: 0,
  most: 1,
  range: '0% to 100%',
};

/** A number and its unit, each a group. A comma may stand for the point. */
export const MEASURE = /([-+\u2212]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[-+]?\d+)?)\s*((?:[\p{L}\u00b0\u2103]+|%)?)/iu;

/** Throws an `InputError` whose message starts in lower case, to follow a file and line. */
export function parseMeasure(text: string, dimension: Dimension): number {
  const [whole, number = '', unit = ''] = MEASURE.exec(text.trim()) ?? [];
  const size = Number(number.replace(',', '.').replace('\u2212', '-'));
  const factor = dimension.units.get(unit.toLowerCase()) ?? (unit === '' && size === 0 ? 0 : undefined);
  if (whole !== text.trim() || factor === undefined) throw new InputError(`"${text}" is not ${dimension.description}.`);
  if (/^\D?[1-9]\d{0,2},\d{3}$/.test(number)) {
    throw new InputError(`the comma in "${text}" could mark decimals or thousands. Use a point, or leave it out.`);
  }
  // 0.07 × 1e9 is not quite a whole number.
  const value = Number((size * factor).toPrecision(15));
  if (value >= dimension.least && value <= dimension.most) return value;
  throw new InputError(`"${text}" is outside the range of ${dimension.range}.`);
}
