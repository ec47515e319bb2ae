import assert from 'node:assert/strict';
import fc from 'fast-check';
import { curveOf } from '../../../src/debugger/trace/curve';
import { SignalRecord } from '../../../src/debugger/trace/record';
import { Track } from '../../../src/debugger/trace/track';
import { sine } from '../../../src/engine/waveform';
import { fuzz } from '../../support/fuzz';
import { seededRandom } from '../../support/random';

const entriesOf = ({ times, values, length }: Track) => Array.from({ length }, (_, i) => [times[i], values[i]]);

describe('the record of a signal', () => {
  it('is true wherever it says so, and bounded, in whatever order it is recorded', () => {
    const property = fc.property(fc.integer(), (seed) => {
      const { below, chance } = seededRandom(seed);
      const truth = new Track();
      for (let time = 0; time < 100_000; time += chance(0.01) ? below(2000) : 1 + below(10))
        truth.add(time, time, below(4));
      const record = new SignalRecord();
      for (let round = 0; round < 30; round++) {
        const from = below(90_000);
        const range = { from, to: from + 1 + below(10_000) };
        record.insert(truth.slice(range), range.to);
        record.fit(1024, range);
        assert.ok(record.track.length <= 1024);
        assert.deepEqual(record.gaps(range, (range.to - range.from) / 8 + 1), []);
        for (const stretch of record.stretches.filter(({ grain }) => grain === 0)) {
          const [kept, whole] = [record.track, truth].map((track) => entriesOf(track.slice(stretch)));
          assert.deepEqual(kept, whole);
        }
      }
    });
    fc.assert(property, fuzz(1, 30));
  });

  it('keeps a lone peak and a crowd of changes in what it thins', () => {
    const take = new Track();
    for (let time = 0; time < 10_000; time++) take.add(time, time, time === 1234 ? 99 : time & 1);
    const record = new SignalRecord();
    record.insert(take, 10_000);
    record.fit(1024, { from: 9900, to: 10_000 });
    assert.deepEqual([record.isExactAt(1234), record.isExactAt(9900), record.track.valueAt(1234)], [false, true, 99]);
    assert.deepEqual(record.track.outline(0, 10_000, 1024).values, [null, 1]);
  });

  it('forgets the stretches farthest from the view when there are too many', () => {
    const record = new SignalRecord();
    for (let time = 0; time < 10_000; time += 10) {
      const take = new Track();
      take.add(time, time, time);
      record.insert(take, time + 5);
      record.fit(4096, { from: time, to: time + 5 });
    }
    assert.ok(record.stretches.length <= 256 && record.track.length <= 256);
    assert.deepEqual([record.isExactAt(0), record.isExactAt(9992), record.isEdge(5)], [false, true, false]);
  });
});

describe('a curve', () => {
  it('has few points, and the peaks of a sine at any zoom', () => {
    const track = new Track();
    track.add(0, 0, 0);
    for (const span of [1e3, 1e5, 1e9]) {
      const { values } = curveOf(track, { from: 0, to: span }, span / 100, () => sine(0, 1000, 1.5, 1));
      assert.ok(values.length <= 505);
      assert.deepEqual([Math.min(...values).toFixed(2), Math.max(...values).toFixed(2)], ['0.50', '2.50']);
    }
  });
});
