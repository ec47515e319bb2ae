import type { Debugger } from '../debugger';
import { Replayer } from '../history/replayer';
import { lengthOf, overlap, union, without, type Range } from '../trace/range';
import { Recorder } from '../trace/recorder';
import { interruptSignal, pinSignal, variableSignal, voltageSignal, type Signal } from '../trace/signals';
import { InputError } from '../../engine';
import type { Ports } from './buses';
import {
  keyOf,
  signalsOf,
  type SignalName,
  type Channel,
  type EdgeQuery,
  type FoundEdge,
  type TraceQuery,
  type TraceView,
} from './model';
import { rangeOf, Trace, type RecordedSignal } from './trace';

/** How much of the host's time one request may spend on replays. */
const SLICE_MS = { stopped: 40, running: 20, last: 250 };
/** The share of a record's capacity that a decoder may count on before the view. Thinning keeps half exact. */
const LEAD_SHARE = 13 / 32;

/** Records the channels that were last asked for, and fills in from history whatever a view of them lacks. */
export class Analyser {
  private readonly signals = new Map<string, RecordedSignal | string>();
  private readonly recorder: Recorder;
  private readonly replayers: { readonly view: Replayer; readonly search: Replayer };
  /** The present, which a replay does not move. */
  private now = 0;
  private searchedAt: number | undefined;
  /** The ranges replayed for the view with this key. None is replayed twice, even if the records could not keep it. */
  private replayed: { readonly key: string; ranges: Range[] } | undefined;

  constructor(
    private readonly debug: Debugger,
    private query: TraceQuery,
    mostChanges?: number,
  ) {
    const { machine, timeline } = debug;
    this.recorder = new Recorder(machine, () => this.focus, mostChanges);
    this.replayers = { view: new Replayer(machine, timeline), search: new Replayer(machine, timeline) };
    machine.inputLog.onNewFuture.add(() => (this.replayed = undefined));
  }

  get trace(): Trace {
    const { machine, timeline } = this.debug;
    this.recorder.catchUp();
    return new Trace(this.signals, {
      now: (this.now = machine.clock.time),
      end: timeline.end.time,
      history: { from: timeline.snapshots.first.time, to: timeline.replayEnd.time },
      ports: this.ports,
      mostLead: Math.floor(LEAD_SHARE * this.recorder.capacity),
    });
  }

  /** Starts recording, and replays for one slice. `filling` says if there is more to replay. */
  view(query: TraceQuery, isStopped: boolean): TraceView {
    this.query = query;
    this.connect();
    this.recorder.start();
    const filling = this.fillIn(isStopped ? SLICE_MS.stopped : SLICE_MS.running);
    return { ...this.trace.view(query), filling };
  }

  /** Replays for at most one slice where the record has gaps. */
  findEdge(query: EdgeQuery): FoundEdge {
    const channel = this.channel(query.channel);
    const deadline = performance.now() + SLICE_MS.stopped;
    const { snapshots } = this.debug.timeline;
    this.recorder.start();
    for (let done: Range | undefined; ;) {
      const { time, gap } = this.trace.findEdge(channel, query);
      if (!gap || (done && without(gap, [done]).length === 0)) return { time };
      if (done && performance.now() > deadline) return { isSearching: true };
      // A backward search replays one snapshot interval at a time.
      const from = query.direction === 1 ? gap.from : Math.max(gap.from, snapshots.latestAtTime(gap.to - 1).time);
      [this.searchedAt, this.replayed] = [query.direction === 1 ? gap.from : gap.to, undefined];
      done = this.replayers.search.advance({ from, to: gap.to }, deadline);
      this.searchedAt = undefined;
    }
  }

  /** The cycle of a channel's last edge at or before a time. */
  cycleOfEdge(channel: number, time: number): number {
    const record = this.trace.recordOf(this.channel(channel));
    const { times, cycles } = record.track;
    const index = record.track.indexAt(time);
    const { end, snapshots } = this.debug.timeline;
    if (!record.isEdge(index) || record.gaps({ from: times[index], to: Math.min(time, end.time) }).length > 0)
      throw new InputError('No edge has been recorded there.');
    if (cycles[index] < snapshots.first.cycle) throw new InputError('That edge is older than the recorded history.');
    return cycles[index];
  }

  /** Stops watching the machine, and keeps what it has recorded. */
  close(): void {
    this.recorder.stop();
  }

  /** Call as the session ends. No replay is possible later, so it first fills in what it can of the last view. */
  finish(): { trace: Trace; focus: Range } {
    this.recorder.start();
    this.fillIn(SLICE_MS.last);
    this.close();
    return { trace: this.trace, focus: this.focus };
  }

  private get focus(): Range {
    if (this.searchedAt !== undefined) return { from: this.searchedAt, to: this.searchedAt };
    const { machine, timeline } = this.debug;
    return rangeOf(this.query, machine.cpu.hooks.isOnDetour ? this.now : machine.clock.time, timeline.end.time);
  }

  private get ports(): Ports {
    const { chip, board } = this.debug.machine;
    const { polarity, phase, size } = chip.blocksOf('ssi')[0].shape;
    const settings = this.query.channels.flatMap((channel) => {
      if (channel.kind !== 'uart' || typeof this.signals.get(keyOf(signalsOf(channel)[0])) !== 'object') return [];
      const pin = board.pin(channel.pin);
      const uarts = chip.blocksOf('uart');
      const uart = uarts.find(({ tx, rx }) => tx.signal.pin === pin || rx.signal.pin === pin) ?? uarts[0];
      const { baud, format } = uart.settings;
      return [[channel.pin, { baud, format }] as const];
    });
    return { uarts: Object.fromEntries(settings), spi: { mode: 2 * polarity + phase, bits: size } };
  }

  private channel(index: number): Channel {
    const channel = this.query.channels.at(index);
    if (!channel) throw new InputError(`The logic analyser has no channel ${index}.`);
    return channel;
  }

  /** Matches the signals to the query. One that was not found is tried again, since symbols may come later. */
  private connect(): void {
    const wanted = new Map(this.query.channels.flatMap(signalsOf).map((name) => [keyOf(name), name]));
    for (const [key, signal] of this.signals) {
      if (typeof signal !== 'string' && wanted.has(key)) continue;
      if (typeof signal !== 'string') this.recorder.remove(signal.record);
      this.signals.delete(key);
    }
    for (const [key, name] of wanted) {
      if (this.signals.has(key)) continue;
      try {
        const signal = this.signalFor(name);
        this.signals.set(key, { ...signal, record: this.recorder.add(signal) });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.signals.set(key, error.message);
      }
    }
  }

  private signalFor({ kind, name }: SignalName): Signal {
    const { debug } = this;
    if (kind === 'interrupt') return interruptSignal(debug.machine, name);
    if (kind === 'variable') return variableSignal(debug, name);
    return (kind === 'pin' ? pinSignal : voltageSignal)(debug.machine.board.pin(name));
  }

  private fillIn(milliseconds: number): TraceView['filling'] {
    const deadline = performance.now() + milliseconds;
    for (let reached: number | undefined; ;) {
      const { trace, focus, query } = this;
      const key = JSON.stringify([focus, query.columns, query.channels]);
      const replayed = (this.replayed = this.replayed?.key === key ? this.replayed : { key, ranges: [] });
      const history = trace.state.history ?? focus;
      const gaps = trace.missing(query).flatMap((gap) => without(overlap(gap, history), replayed.ranges));
      if (gaps.length === 0) return undefined;
      if (reached !== undefined && performance.now() > deadline) {
        const inSight = overlap(focus, history);
        return { time: reached, share: Math.max(1 - lengthOf(gaps) / Math.max(lengthOf([inSight]), 1), 0) };
      }
      const done = this.replayers.view.advance(gaps[0], deadline);
      replayed.ranges = union([...replayed.ranges, overlap(done, gaps[0])].filter(({ from, to }) => from < to));
      reached = done.to;
    }
  }
}
