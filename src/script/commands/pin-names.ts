import { DEFAULT_PART } from '../../chip/parts';
import type { LineReader } from '../line-reader';

/** A pin goes by its own name, or by that of its alternate function. */
const PINS = new Map(
  DEFAULT_PART.pins.flatMap(({ name, functionName = name }) => [[name, name] as const, [functionName, name] as const]),
);

export const PIN_NAMES = [...PINS.keys()];
export const LEVELS = ['high', 'low', 'float'] as const;

/** Gives the pin's own name. */
export function readPin(reader: LineReader): string {
  const name = reader.oneOf(PIN_NAMES, 'a pin');
  return PINS.get(name) ?? name;
}

/** For `claims`: whether a name and then one of the words come next. A misspelt pin then gets a pin's error. */
export function isNameThen(reader: LineReader, words: readonly string[]): boolean {
  const ahead = reader.fork();
  return ahead.consume(/\w+(?=\s)/y) !== '' && words.includes(ahead.peek());
}
