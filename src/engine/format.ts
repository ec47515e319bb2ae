/** `0x` and upper-case digits, as the data sheet writes them. */
export function hex(value: number, digits = 8): string {
  return `0x${(value >>> 0).toString(16).toUpperCase().padStart(digits, '0')}`;
}

const significant = (value: number): string => String(Number(value.toPrecision(6)));

export function formatDuration(nanoseconds: number): string {
  if (nanoseconds >= 1e9) return `${significant(nanoseconds / 1e9)} s`;
  if (nanoseconds >= 1e6) return `${significant(nanoseconds / 1e6)} ms`;
  if (nanoseconds >= 1e3) return `${significant(nanoseconds / 1e3)} µs`;
  return `${significant(nanoseconds)} ns`;
}

export function formatFrequency(hertz: number): string {
  if (hertz >= 1e6) return `${significant(hertz / 1e6)} MHz`;
  if (hertz >= 1e3) return `${significant(hertz / 1e3)} kHz`;
  return `${significant(hertz)} Hz`;
}

/** "a, b or c". */
export const listOf = (words: readonly string[]): string =>
  words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
