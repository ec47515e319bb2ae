import { FORMAT_8N1 } from '../../chip/peripherals/uart/frame';
import type { Debugger } from '../../debugger/debugger';
import { decodeI2c, decodeSpi, decodeUart, type Annotation, type Range } from '../../debugger/trace/decoders';
import { lookBack } from '../../debugger/trace/look-back';
import { Recorder } from '../../debugger/trace/recorder';
import { interruptSignal, pinSignal, variableSignal, type Signal } from '../../debugger/trace/signals';
import type { Track } from '../../debugger/trace/track';
import { FINEST_TICK, VcdWriter, writeTracks } from '../../debugger/trace/vcd';
import { InputError } from '../../engine/input-error';
import type { Channel, Row, TraceQuery, TraceView } from './protocol';

const LOOK_BACK = { span: Infinity, milliseconds: 300 };
/** With more edges than this to a column, words are too narrow to draw. */
const MOST_EDGES_A_COLUMN = 4;
/** Where the present stands in a view that follows it, once there is a future to show. */
const PRESENT_AT = { live: 0.98, past: 0.7 };

/** The pins of a bus. The first has the most edges. */
function pinsOf(channel: Channel): string[] {
  if (channel.kind === 'uart') return [channel.pin];
  if (channel.kind === 'i2c') return [channel.scl, channel.sda];
  if (channel.kind === 'spi') return [channel.clock, channel.data, ...(channel.select ? [channel.select] : [])];
  return [channel.name];
}

/** Records a set of channels, and shows any stretch of them. */
export class Analyser {
  private readonly signals: Signal[] = [];
  /** For each channel the indexes of its signals, or why it has none. */
  private readonly sources: (number[] | string)[];
  private recorder: Recorder;
  private hasLookedBack = false;

  constructor(
    private readonly debug: Debugger,
    private readonly channels: readonly Channel[],
  ) {
    this.sources = channels.map((channel) => this.connect(channel));
    this.recorder = this.record();
  }

  view({ span, from: wanted, columns }: TraceQuery, isStopped: boolean): TraceView {
    if (isStopped) this.fillIn();
    const now = this.debug.machine.clock.time;
    const [start, end] = [this.recorder.start.time, this.recorder.end.time];
    const from = wanted ?? Math.max(now - span * (now < end ? PRESENT_AT.past : PRESENT_AT.live), 0);
    const range = { from, to: from + span };
    return { from, span, now, start, end, rows: this.channels.map((_, index) => this.row(index, range, columns, end)) };
  }

  /** The track whose changes are the edges of a channel. */
  trackOf(channel: number): Track {
    const source = this.sources.at(channel) ?? `The logic analyser has no channel ${channel}.`;
    if (typeof source === 'string') throw new InputError(source);
    return this.recorder.tracks[source[0]];
  }

  writeVcd(write: (text: string) => void): void {
    writeTracks(new VcdWriter(this.signals, FINEST_TICK, write), this.recorder.tracks, this.recorder.end.time);
  }

  close(): void {
    this.recorder.close();
  }

  private record(): Recorder {
    return new Recorder(this.debug.machine, this.signals);
  }

  private connect(channel: Channel): number[] | string {
    const { debug, signals } = this;
    try {
      const made =
        channel.kind === 'interrupt'
          ? [interruptSignal(debug.machine, channel.name)]
          : channel.kind === 'variable'
            ? [variableSignal(debug, channel.name)]
            : pinsOf(channel).map((name) => pinSignal(debug.machine.board.pin(name)));
      return made.map((signal) => {
        const known = signals.findIndex(({ name, width }) => name === signal.name && width === signal.width);
        return known < 0 ? signals.push(signal) - 1 : known;
      });
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  /** Takes from history what came before the recording began. */
  private fillIn(): void {
    const { cycle } = this.debug.machine.clock;
    const { start } = this.recorder;
    if (cycle < start.cycle || (!this.hasLookedBack && start.cycle > 0)) {
      const past = lookBack(this.debug, () => this.record(), LOOK_BACK);
      const isBetter = past !== undefined && past.start.cycle < start.cycle;
      (isBetter ? this.recorder : past)?.close();
      if (isBetter) this.recorder = past;
    }
    this.hasLookedBack = true;
  }

  private row(index: number, range: Range, columns: number, end: number): Row {
    const source = this.sources[index];
    if (typeof source === 'string') return { error: source };
    const tracks = source.map((signal) => this.recorder.tracks[signal]);
    const [main] = tracks;
    const isLegible = main.indexAt(range.to) - main.indexAt(range.from) <= MOST_EDGES_A_COLUMN * columns;
    const annotations = isLegible ? this.decode(this.channels[index], tracks, range, end) : undefined;
    if (annotations) return { annotations };
    return { outline: main.outline(range.from, range.to, (range.to - range.from) / columns) };
  }

  private decode(channel: Channel, tracks: Track[], range: Range, end: number): Annotation[] | undefined {
    const { chip, board } = this.debug.machine;
    if (channel.kind === 'i2c') return decodeI2c(tracks[0], tracks[1], range);
    if (channel.kind === 'spi') {
      const { polarity, phase, size } = chip.ssi.shape;
      const settings =
        channel.mode === undefined ? { mode: 2 * polarity + phase, bits: size } : { mode: channel.mode, bits: 8 };
      return decodeSpi({ clock: tracks[0], data: tracks[1], select: tracks.at(2) }, settings, range);
    }
    if (channel.kind !== 'uart') return undefined;
    const { settings } = chip.uarts[board.pin(channel.pin).functionName?.startsWith('U1') ? 1 : 0];
    return decodeUart(tracks[0], channel.baud ? { baud: channel.baud, format: FORMAT_8N1 } : settings, range, end);
  }
}
