import { decodeFrame, FrameError, stopBitIndex, type FrameFormat } from '../../chip/peripherals/uart/frame';
import { hex, SECOND } from '../../engine';
import type { Range } from './range';
import type { Track } from './track';

/** A decoded span of a bus. */
export interface Annotation {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly kind: 'data' | 'control' | 'error';
}

// Each decoder backs up to a word boundary before its range, so the range never changes the framing.

const ESCAPES: Partial<Record<number, string>> = { 9: '\\t', 10: '\\n', 13: '\\r' };

function characterText(byte: number): string {
  const shown = ESCAPES[byte] ?? (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : undefined);
  return shown === undefined ? hex(byte, 2) : `'${shown}' ${hex(byte, 2)}`;
}

export interface UartFormat {
  readonly baud: number;
  readonly format: FrameFormat;
}

/** `end` is how far the record goes: a character that it cuts short is left out. */
export function decodeUart(line: Track, { baud, format }: UartFormat, range: Range, end: number): Annotation[] {
  const { times, values, length } = line;
  const bit = SECOND / baud;
  const stopBit = stopBitIndex(format);
  const annotations: Annotation[] = [];
  // Only an idle line is high for this long.
  const followsIdle = (index: number): boolean =>
    values[index] === 0 && times[index] - times[index - 1] > (stopBit + 0.5) * bit;
  let index = Math.max(line.indexAt(range.from), 1);
  while (index > 1 && !followsIdle(index)) index--;

  for (; index < length && times[index] <= range.to; index++) {
    const start = times[index];
    if (values[index] !== 0) continue;
    if (start + (stopBit + 0.5) * bit > end) break;
    let [levels, at] = [0, index];
    for (let n = 0; n <= stopBit; n++) {
      while (at + 1 < length && times[at + 1] <= start + (n + 0.5) * bit) at++;
      levels |= values[at] << n;
    }
    // A start bit that is over by its middle was noise.
    if (levels & 1) continue;
    index = at;
    const frameEnd = start + (stopBit + 1) * bit;
    if (frameEnd < range.from) continue;
    const character = decodeFrame(format, levels);
    const error = character & FrameError.Framing ? 'framing' : character & FrameError.Parity ? 'parity' : undefined;
    const text = levels === 0 ? 'Break' : characterText(character & 0xff) + (error ? ` ${error} error` : '');
    annotations.push({ start, end: frameEnd, text, kind: error ? 'error' : 'data' });
  }
  return annotations;
}

interface SpiLines {
  readonly clock: Track;
  readonly data: Track;
  /** Low while the device is selected. Without it, a pause of the clock ends a word. */
  readonly select?: Track;
}

export interface SpiSettings {
  /** Twice the clock's polarity, plus its phase. */
  readonly mode: number;
  readonly bits: number;
}

/** A gap between clock edges that is this many times the one after it is a pause. */
const PAUSE_RATIO = 8;

export function decodeSpi({ clock, data, select }: SpiLines, { mode, bits }: SpiSettings, range: Range): Annotation[] {
  const { times, values, length } = clock;
  const captureLevel = mode === 0 || mode === 3 ? 1 : 0;
  const annotations: Annotation[] = [];
  const startsAnew = (index: number): boolean =>
    select
      ? select.times[select.indexAt(times[index])] > times[index - 1]
      : index + 1 < length && times[index] - times[index - 1] > PAUSE_RATIO * (times[index + 1] - times[index]);
  let index = Math.max(clock.indexAt(range.from), 1);
  while (index > 1 && !startsAnew(index)) index--;

  let [word, count, start] = [0, 0, 0];
  for (; index < length && (count > 0 || times[index] <= range.to); index++) {
    const time = times[index];
    if (startsAnew(index)) count = 0;
    // The select line may rise in the very moment of the last capture.
    if (values[index] !== captureLevel || (select?.valueAt(time) && select.valueAt(times[index - 1]))) continue;
    if (count === 0) [word, start] = [0, time];
    word = 2 * word + data.valueAt(time);
    if (++count < bits) continue;
    count = 0;
    const margin = (time - start) / (bits - 1) / 2;
    if (time + margin < range.from) continue;
    annotations.push({ start: start - margin, end: time + margin, text: hex(word, Math.ceil(bits / 4)), kind: 'data' });
  }
  return annotations;
}

export function decodeI2c(scl: Track, sda: Track, range: Range): Annotation[] {
  const annotations: Annotation[] = [];
  const put = (start: number, end: number, text: string, kind: Annotation['kind']): void => {
    if (end >= range.from && start <= range.to) annotations.push({ start, end, text, kind });
  };
  // Data that changes along with an edge of the clock is neither a start nor a stop.
  const isCondition = (index: number): boolean => {
    const edge = scl.indexAt(sda.times[index]);
    return scl.values[edge] === 1 && scl.times[edge] < sda.times[index];
  };
  let change = Math.max(sda.indexAt(range.from), 1);
  while (change > 1 && !(sda.values[change] === 0 && isCondition(change))) change--;
  if (change >= sda.length) return annotations;

  let expects: 'start' | 'address' | 'data' = 'start';
  let [byte, count, start] = [0, 0, 0];
  for (let edge = scl.indexAt(sda.times[change]) + 1; edge <= scl.length; edge++) {
    const time = edge < scl.length ? scl.times[edge] : Infinity;
    for (; change < sda.length && sda.times[change] < time; change++) {
      if (!isCondition(change)) continue;
      const at = sda.times[change];
      const isStop = sda.values[change] === 1;
      const half = at - scl.times[edge - 1];
      if (!isStop) put(at, Math.min(time, at + half), 'Start', 'control');
      else if (expects !== 'start') put(at - half, at, 'Stop', 'control');
      [expects, count] = [isStop ? 'start' : 'address', 0];
    }
    if (edge === scl.length || (count === 0 && time > range.to)) break;
    if (expects === 'start' || scl.values[edge] === 0) continue;
    const level = sda.valueAt(time);
    if (count === 0) [byte, start] = [0, time];
    if (count++ < 8) {
      byte = 2 * byte + level;
      continue;
    }
    const text = expects === 'data' ? hex(byte, 2) : `${hex(byte >> 1, 2)} ${byte & 1 ? 'read' : 'write'}`;
    put(start, time, text, 'data');
    // A master ends a read with a NAK, but after an address a NAK means that no device answered.
    put(time, time + (time - start) / 8, level ? 'NAK' : 'ACK', level && expects === 'address' ? 'error' : 'control');
    [expects, count] = ['data', 0];
  }
  return annotations;
}
