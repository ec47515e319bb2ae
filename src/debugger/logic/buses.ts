import { FORMAT_8N1 } from '../../chip/peripherals/uart/frame';
import {
  decodeI2c,
  decodeSpi,
  decodeUart,
  type Annotation,
  type SpiSettings,
  type UartFormat,
} from '../trace/decoders';
import { union, without, type Range } from '../trace/range';
import type { SignalRecord } from '../trace/record';
import { MILLISECOND } from '../../engine';
import type { Channel } from './model';

type BusChannel = Extract<Channel, { kind: 'uart' | 'spi' | 'i2c' }>;
export const isBus = (channel: Channel): channel is BusChannel => ['uart', 'spi', 'i2c'].includes(channel.kind);

/** The settings of the chip's own ports. */
export interface Ports {
  /** By the name of a pin. */
  readonly uarts: Readonly<Record<string, UartFormat>>;
  readonly spi: SpiSettings;
}

/** No word has a pause this long. It is more than a character at 300 baud. */
const QUIET = 50 * MILLISECOND;
const MOST_EDGES_A_WORD = 64;
/** A UART decoder that starts mid-stream finds the framing within this many edges. */
const MOST_UART_LEAD = 2048;

/** Whether the words in a range are wide enough to draw. */
export function isLegible([{ track }]: readonly SignalRecord[], { from, to }: Range, columns: number): boolean {
  return track.indexAt(to) - track.indexAt(from) <= 4 * columns;
}

/** The last time that a select line was high, up to a time. */
function lastDeselected({ track }: SignalRecord, time: number): number {
  const index = track.indexAt(time);
  if (index >= 0 && track.values[index] & 1) return time;
  return index > 0 && track.values[index - 1] & 1
    ? Math.max(track.times[index] - 1, track.times[index - 1])
    : -Infinity;
}

/**
 * Widens a range to what a decoder needs for framing: back to a pause of the bus, within `mostLead` edges. If a gap in
 * the record comes first, it reaches a little into the gap.
 */
export function framingRange(bus: BusChannel, records: readonly SignalRecord[], range: Range, mostLead: number): Range {
  const [main] = records;
  const { times, length } = main.track;
  const select = bus.kind === 'spi' ? records.at(2) : undefined;
  const gaps = records.flatMap((record) => record.gaps({ from: 0, to: range.from }));
  const known = Math.max(0, ...gaps.map(({ to }) => to));
  const deselected = select ? lastDeselected(select, range.from) : -Infinity;
  const last = main.track.indexAt(range.from);
  const first = last - Math.min(mostLead, bus.kind === 'uart' ? MOST_UART_LEAD : Infinity);

  function findStart(): number {
    for (let index = last, time = range.from; ; time = times[index--]) {
      const previous = Math.max(index < 0 ? 0 : times[index], known);
      if (deselected >= previous) return deselected;
      if (!select && time - previous >= QUIET) return time - QUIET;
      if (previous === known) return known - QUIET;
      if (index <= first) return previous;
    }
  }

  const beyond = main.track.indexAt(range.to) + MOST_EDGES_A_WORD;
  return { from: findStart(), to: Math.min(range.to + QUIET, beyond < length ? times[beyond] : Infinity) };
}

/** The words in a range. `framing` is its `framingRange`, as far as the run goes. */
export function decode(
  bus: BusChannel,
  records: readonly SignalRecord[],
  range: Range,
  framing: Range,
  ports: Ports,
): Annotation[] {
  const parts = without(framing, union(records.flatMap((record) => record.gaps(framing))));
  return parts.flatMap((part): Annotation[] => {
    if (part.to < range.from || part.from > range.to) return [];
    const lines = records.map(({ track }) => track.slice(part, (value) => value & 1));
    if (bus.kind === 'i2c') return decodeI2c(lines[0], lines[1], range);
    if (bus.kind === 'uart') {
      const format = bus.baud ? { baud: bus.baud, format: FORMAT_8N1 } : ports.uarts[bus.pin];
      return decodeUart(lines[0], format, range, part.to);
    }
    const settings = bus.mode === undefined ? ports.spi : { mode: bus.mode, bits: 8 };
    const select = lines.at(2);
    const words = decodeSpi({ clock: lines[0], data: lines[1], select }, settings, range);
    if (!select || select.values[0] === 1 || part.from <= 0) return words;
    // The bits of a transfer can be counted only from its start.
    const end = select.length > 1 ? select.times[1] : part.to;
    const text = 'Unframed: the start of this transfer is too far back';
    const framed = words.filter(({ start }) => start >= end);
    return framed.length < words.length ? [{ start: part.from, end, text, kind: 'control' }, ...framed] : framed;
  });
}
