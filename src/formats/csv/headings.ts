import { type Dimension, TEMPERATURE, TIME, VOLTAGE } from '../units';

const TIME_WORD =
  /^(times?|timestamps?|datetime|elapsed|uptime|zeit|zeitstempel|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間)$/;
const INDEX = /^(unnamed: ?0|level_0|#|index|idx|i|n|no\.?|nr\.?|row|id|seq|sequence|samples?( ?(#|no\.?|number))?)$/i;
/** Spellings of units that headings have, and scripts do not. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(nanos|nsec|nanose[ck]\p{L}*)$/u, 'ns'],
  [/^(micros|usecs|μsec|mi[ck]rose[ck]\p{L}*)$/u, 'us'],
  [/^(millis|msecs|millise[ck]\p{L}*|мс)$/u, 'ms'],
  [/^(sek|sekunden?|secondes?|segundos?)$/, 's'],
  [/^(mins|minuten)$/, 'min'],
  [/^(hrs?|stunden)$/, 'h'],
  [/^millivolts?$/, 'mv'],
  [/^microvolts?$/, 'uv'],
];
/** Units of the right kind that are not converted, so that the numbers would be off. */
const UNCONVERTED = new Map<Dimension['units'], RegExp>([
  [TIME.units, /^(ps|ticks?|cycles?|clocks?|samples?|counts?)$/],
  [VOLTAGE.units, /^(kv|nv|lsb|counts?)$/],
  [TEMPERATURE.units, /^(°?f|degf|fahrenheit|k|kelvin)$/],
]);
const OTHER_QUANTITY = /^([mμu]?a|amps?|amperes?|m?w|k?hz|k?ohms?|%|rpm|[hk]?pa)$/;

/** "timeMs" has the words "time" and "ms", and "ch1_mV" has "ch" and "mv". */
const wordsOf = (heading: string): string[] =>
  heading
    .replace(/(?<=\p{L})(?=[mu]V$)|(?<=\p{Ll})(?<![mμu](?=V$))(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/\b(time|timestamp)(?=[mun]s\b)/, '$1 ')
    .match(/[\p{L}°%]+/gu) ?? [];

/** The words that may be a unit: those in brackets, and the last. */
const unitWordsOf = (heading: string): string[] =>
  [...(heading.toLowerCase().match(/(?<=[([]\s?)[\p{L}°%]+(?=\s?[)\]])/gu) ?? []), ...wordsOf(heading).slice(-1)]
    // A number ends a name, as in "H1".
    .filter((word) => !new RegExp(`${word}\\d+$`, 'i').test(heading));

/** As in "Channel A", where the letter is a name. */
const endsInLetter = (heading: string): boolean => /(^|\s)\p{L}$/u.test(heading);

const spelt = (word: string): string => SPELLINGS.find(([spelling]) => spelling.test(word))?.[1] ?? word;

/** The unit that a heading such as "time (ms)", "t_us", "timeMs", "ms since boot" or "ADC0 [mV]" gives. */
export function unitOf(heading: string, { units }: Dimension): string | undefined {
  const anywhere = wordsOf(heading).filter((word) => /^([mμun]s|[mμu]v)$/.test(spelt(word)));
  return [...unitWordsOf(heading), ...anywhere].map(spelt).find((unit) => units.has(unit));
}

export function unconvertedUnitOf(heading: string, { units }: Dimension): string | undefined {
  // Alone, such a word is a column's name, not a unit.
  if (endsInLetter(heading) || (wordsOf(heading).length < 2 && !/^(tick|cycle)s?$/i.test(heading))) return undefined;
  return unitWordsOf(heading).find((word) => UNCONVERTED.get(units)?.test(word));
}

/** Whether it gives the unit of something else, as "I (mA)" does where volts are wanted. */
export function hasOtherUnit(heading: string, dimension: Dimension): boolean {
  if (unitOf(heading, dimension) !== undefined || (wordsOf(heading).length < 2 && heading.length < 4)) return false;
  const other = dimension === VOLTAGE ? TEMPERATURE : VOLTAGE;
  return (
    !endsInLetter(heading) && unitWordsOf(heading).some((word) => OTHER_QUANTITY.test(word) || other.units.has(word))
  );
}

/** How surely a heading names times: 3 for "time", 2 for "Zeit" or "timeMs", 1 for a mention or a unit, else 0. */
export function timeRank(heading: string): number {
  if (heading.length > 80) return 0;
  const words = wordsOf(heading);
  if (words.length > 1 && unitOf(heading, TIME) === undefined && /[([_]°?(C|F|K|m?V)[)\]]?$/.test(heading)) return 0;
  // It may as well be a temperature.
  if (heading === 'T') return 1;
  if (/^(t|time|seconds?)(\b|_)/i.test(heading)) return 3;
  if (TIME_WORD.test(words[0] ?? '')) return 2;
  const hasUnit = unitOf(heading, TIME) !== undefined && !/(^|\s)([hs]|min)$/i.test(heading);
  return hasUnit || words.some((word) => TIME_WORD.test(word)) ? 1 : 0;
}

export const isIndexHeading = (heading: string): boolean => INDEX.test(heading);
