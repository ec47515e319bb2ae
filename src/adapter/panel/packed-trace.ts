/** A trace as JSON, in which it outlives its session. */
import type { Range } from '../../debugger/trace/range';
import { SignalRecord, type Stretch } from '../../debugger/trace/record';
import type { SignalFormat } from '../../debugger/trace/signals';
import { Track } from '../../debugger/trace/track';
import { WaveformCodes } from '../../debugger/trace/waveform-codes';
import type { Waveform } from '../../engine';
import { Trace, type RecordedSignal, type TraceState } from '../../debugger/logic/trace';

/** For all signals together. That many make a message of 21 MB. */
const MOST_CHANGES = 1 << 20;

interface PackedSignal extends Omit<SignalFormat, 'waveforms'> {
  readonly waveforms?: [number, Waveform][];
  readonly stretches: readonly Stretch[];
  /** Doubles, as base64. */
  readonly times: string;
  readonly values: string;
}

export interface PackedTrace {
  readonly signals: readonly (readonly [key: string, signal: PackedSignal | string])[];
  readonly state: TraceState;
}

/** It thins the records if they are too large, least of all in `focus`. */
export function pack({ trace, focus }: { trace: Trace; focus: Range }): PackedTrace {
  const { signals, recorded, state } = trace;
  let room = MOST_CHANGES;
  const records = recorded.map(({ record }) => record).sort((a, b) => a.track.length - b.track.length);
  records.forEach((record, index) => {
    record.fit(Math.floor(room / (records.length - index)), focus);
    room -= record.track.length;
  });

  function packSignal({ name, width, names, waveforms, record: { track, stretches } }: RecordedSignal): PackedSignal {
    const text = ({ buffer }: Float64Array): string => Buffer.from(buffer, 0, 8 * track.length).toString('base64');
    const format = { name, width, names, waveforms: waveforms?.entries };
    return { ...format, stretches, times: text(track.times), values: text(track.values) };
  }

  return {
    signals: [...signals].map(([key, signal]) => [key, typeof signal === 'string' ? signal : packSignal(signal)]),
    state: { ...state, history: undefined },
  };
}

function unpackSignal({ times, values, stretches, waveforms, ...format }: PackedSignal): RecordedSignal {
  const [when, what] = [times, values].map(
    (text) => new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer),
  );
  const track = new Track();
  when.forEach((time, index) => track.push(time, 0, what[index]));
  return {
    ...format,
    waveforms: waveforms && new WaveformCodes(waveforms),
    record: new SignalRecord(track, stretches),
  };
}

export function unpack({ signals, state }: PackedTrace): Trace {
  const unpacked = signals.map(([key, each]) => [key, typeof each === 'string' ? each : unpackSignal(each)] as const);
  return new Trace(new Map(unpacked), state);
}
