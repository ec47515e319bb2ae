import { curveOf } from '../trace/curve';
import { without, type Range } from '../trace/range';
import { Track } from '../trace/track';
import { FINEST_TICK, VcdWriter, writeTracks } from '../../formats/vcd';
import { InputError } from '../../engine';
import type { RecordedSignal, Trace } from './trace';

/** A voltage that moves is sampled about this often in all. */
const VOLTAGE_SAMPLES = 1 << 15;

/** With NaN where not every change is known. */
function trackOf({ record, waveforms }: RecordedSignal, range: Range): Track {
  const gaps = record.gaps(range);
  const grain = Math.max((range.to - range.from) / VOLTAGE_SAMPLES, FINEST_TICK);
  const track = new Track();
  for (const part of [...gaps, ...without(range, gaps)].sort((a, b) => a.from - b.from)) {
    if (gaps.includes(part)) {
      track.add(part.from, 0, NaN);
    } else if (waveforms) {
      const { times, values } = curveOf(record.track, part, grain, (code) => waveforms.waveformOf(code));
      times.forEach((time, index) => track.add(time, 0, values[index]));
    } else {
      const { times, values, length } = record.track.slice(part);
      for (let index = 0; index < length; index++) track.add(times[index], 0, values[index]);
    }
  }
  return track;
}

/** The exact records as VCD, and the names of the signals that have unknown ranges. */
export function vcdOf({ recorded }: Trace): { text: string; incomplete: string[] } {
  const exact = recorded.flatMap(({ record }) =>
    record.stretches.filter(({ from, to, grain }) => grain === 0 && from < to),
  );
  if (exact.length === 0) throw new InputError('The logic analyser has recorded nothing.');
  const range = { from: Math.min(...exact.map(({ from }) => from)), to: Math.max(...exact.map(({ to }) => to)) };
  const pieces: string[] = [];
  const writer = new VcdWriter(recorded, FINEST_TICK, (piece) => pieces.push(piece));
  const tracks = recorded.map((signal) => trackOf(signal, range));
  writeTracks(writer, tracks, range.to);
  const incomplete = recorded.filter(({ record }) => record.gaps(range).length > 0);
  return { text: pieces.join(''), incomplete: incomplete.map(({ name }) => name) };
}
