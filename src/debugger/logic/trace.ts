/** The extension bundles this file, to show a trace after its session has ended: keep it free of the machine. */
import { curveOf } from '../trace/curve';
import { overlap, union, without, type Range } from '../trace/range';
import { MOST_COLUMNS, type SignalRecord } from '../trace/record';
import type { SignalFormat } from '../trace/signals';
import { valueText } from '../trace/value-text';
import { FLOATING } from '../../formats/vcd';
import { InputError, valueAt } from '../../engine';
import { decode, framingRange, isBus, isLegible, type Ports } from './buses';
import {
  keyOf,
  signalsOf,
  type Channel,
  type EdgeQuery,
  type Gap,
  type Row,
  type TraceQuery,
  type TraceView,
} from './model';

/** The position of the present across a view that follows it: live, and after a step back. */
const PRESENT_AT = { live: 0.98, past: 0.7 };

export interface RecordedSignal extends SignalFormat {
  readonly record: SignalRecord;
}

export interface TraceState {
  readonly now: number;
  /** The end of the recorded run. */
  readonly end: number;
  /** What a replay can fill in. Undefined once the session has ended. */
  readonly history?: Range;
  readonly ports: Ports;
  /** How many changes before a view a record is sure to keep. */
  readonly mostLead: number;
}

/** The times that a query is about. */
export function rangeOf({ span, from: wanted }: TraceQuery, now: number, end: number): Range {
  const from = wanted ?? Math.max(now - span * (now < end ? PRESENT_AT.past : PRESENT_AT.live), 0);
  return { from, to: from + span };
}

const columnsOf = ({ columns }: TraceQuery): number => Math.min(columns, MOST_COLUMNS);

/** What the logic analyser has recorded, as rows. */
export class Trace {
  constructor(
    /** By `keyOf`. A string is the error for a signal that could not be found. */
    readonly signals: ReadonlyMap<string, RecordedSignal | string>,
    readonly state: TraceState,
  ) {}

  get recorded(): RecordedSignal[] {
    return [...this.signals.values()].filter((each) => typeof each !== 'string');
  }

  view(query: TraceQuery): TraceView {
    const { now, end, history } = this.state;
    const starts = this.recorded.map(({ record }) => record.stretches.at(0)?.from ?? end);
    return {
      from: rangeOf(query, now, end).from,
      span: query.span,
      now,
      start: Math.min(history?.from ?? end, ...starts),
      end,
      rows: query.channels.map((channel) => ({ key: keyOf(channel), ...this.row(channel, query) })),
    };
  }

  /** What the records lack for a view, in order. */
  missing(query: TraceQuery): Range[] {
    const range = this.inSight(query);
    return union(
      query.channels.flatMap((channel) => {
        const signals = this.find(channel);
        if (typeof signals === 'string' || range.from > range.to) return [];
        const records = signals.map(({ record }) => record);
        const gaps = records.flatMap((record) => record.gaps(range, query.span / columnsOf(query)));
        if (!isBus(channel) || !isLegible(records, range, columnsOf(query))) return gaps;
        const framing = framingRange(channel, records, range, this.state.mostLead);
        const margins = without(framing, [range]).flatMap((margin) => records.flatMap((record) => record.gaps(margin)));
        return this.hasThinned(records, query) ? gaps : [...gaps, ...margins];
      }),
    );
  }

  /** The record whose changes are the edges of a channel. */
  recordOf(channel: Channel): SignalRecord {
    const signals = this.find(channel);
    if (typeof signals === 'string') throw new InputError(signals);
    return signals[0].record;
  }

  /** The nearest recorded edge, and the nearest gap on the way to it that a replay could fill. */
  findEdge(channel: Channel, { time, direction }: EdgeQuery): { time?: number; gap?: Range } {
    const record = this.recordOf(channel);
    const { track } = record;
    let index = direction === 1 ? track.indexAt(time) + 1 : track.indexBefore(time);
    while (index >= 0 && index < track.length && !record.isEdge(index)) index += direction;
    const edge = record.isEdge(index) ? track.times[index] : undefined;
    // An entry is known to be an edge only if the moment before it is recorded too.
    const way = direction === 1 ? { from: time, to: edge ?? Infinity } : { from: (edge ?? 0) - 1, to: time };
    const { history } = this.state;
    return { time: edge, gap: history && record.gaps(overlap(way, history)).at(direction === 1 ? 0 : -1) };
  }

  private inSight(query: TraceQuery): Range {
    const { now, end } = this.state;
    return overlap(rangeOf(query, now, end), { from: 0, to: end });
  }

  /** Some of the view is recorded well enough for its outline, but not change by change. */
  private hasThinned(records: readonly SignalRecord[], query: TraceQuery): boolean {
    const { from, to } = this.inSight(query);
    const most = query.span / columnsOf(query);
    return records.some(({ stretches }) =>
      stretches.some((each) => each.grain > 0 && each.grain <= most && each.from < to && each.to > from),
    );
  }

  private find(channel: Channel): RecordedSignal[] | string {
    const found = signalsOf(channel).map(
      (name) => this.signals.get(keyOf(name)) ?? 'This was not recorded before the session ended.',
    );
    return found.find((each) => typeof each === 'string') ?? found.filter((each) => typeof each !== 'string');
  }

  private row(channel: Channel, query: TraceQuery): Omit<Row, 'key'> {
    const signals = this.find(channel);
    if (typeof signals === 'string') return { error: signals };
    const { now, end, ports, mostLead } = this.state;
    const [main] = signals;
    const records = signals.map(({ record }) => record);
    const range = this.inSight(query);
    if (range.from > range.to) return {};
    const grain = query.span / columnsOf(query);
    const gaps = union(records.flatMap((record) => record.gaps(range, grain))).flatMap((gap) => this.explain(gap));
    const { track } = main.record;
    if (isBus(channel)) {
      if (!isLegible(records, range, columnsOf(query)) || this.hasThinned(records, query))
        return { gaps, outline: track.outline(range.from, range.to, grain) };
      const framing = overlap(framingRange(channel, records, range, mostLead), { from: 0, to: end });
      return { gaps, annotations: decode(channel, records, range, framing, ports) };
    }
    const at = query.at ?? now;
    const value = main.record.isExactAt(at) ? this.textAt(main, at) : undefined;
    const outline = main.waveforms ? undefined : track.outline(range.from, range.to, grain);
    if (!channel.curve) return { gaps, value, outline, names: main.names };
    const curves = without(range, gaps).map((part) =>
      curveOf(track, part, grain, (code) => main.waveforms?.waveformOf(code)),
    );
    return { gaps, value, outline, curves, names: main.names };
  }

  private textAt(signal: RecordedSignal, time: number): string {
    const value = signal.record.track.valueAt(time);
    const waveform = signal.waveforms?.waveformOf(value);
    if (signal.waveforms) return `${(waveform ? valueAt(waveform, time) : value).toFixed(2)} V`;
    return signal.width === 1 && value >= FLOATING ? 'Z' : valueText(value, signal.names);
  }

  private explain(gap: Range): Gap[] {
    const { history } = this.state;
    if (!history) return [{ ...gap, reason: 'unrecorded' }];
    const parts: Gap[] = [
      { ...overlap(gap, { from: 0, to: history.from }), reason: 'forgotten' },
      { ...overlap(gap, history), reason: 'pending' },
      { ...overlap(gap, { from: history.to, to: Infinity }), reason: 'unrecorded' },
    ];
    return parts.filter(({ from, to }) => from < to);
  }
}
