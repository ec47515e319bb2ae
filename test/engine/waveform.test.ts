import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  nextComparison,
  nextCrossing,
  scaled,
  sine,
  steady,
  throughPoints,
  valueAt,
  variesAfter,
} from '../../src/engine/waveform';
import { fuzz } from '../support/fuzz';

const ramp = throughPoints([100, 200], [0, 2]);
const END = 400;

const points = fc
  .array(
    fc.tuple(
      fc.nat(2 * END).map((n) => n / 2),
      fc.nat(3),
    ),
    { minLength: 1, maxLength: 6 },
  )
  .map((pairs) => pairs.sort((a, b) => a[0] - b[0]))
  .map((pairs) =>
    throughPoints(
      pairs.map(([time]) => time),
      pairs.map(([, value]) => value),
    ),
  );
const sines = fc
  .tuple(fc.nat(100), fc.integer({ min: 20, max: 200 }))
  .map(([start, period]) => sine(start, period + 0.3, 1.4, 1.3));

/** The times up to END at which a comparison changes, by trying every nanosecond. */
const changesByTrial = (holds) =>
  Array.from({ length: END }, (_, n) => n + 1).filter((time) => holds(time) !== holds(time - 1));

function timesFrom(next) {
  const times = [];
  for (let time = next(0); time <= END; time = next(time)) times.push(time);
  return times;
}

describe('waveforms', () => {
  it('runs straight between points, and level outside them', () => {
    assert.deepEqual(
      [0, 100, 125, 200, 999].map((time) => valueAt(ramp, time)),
      [0, 0, 0.5, 2, 2],
    );
    assert.deepEqual(
      [199, 200].map((time) => variesAfter(ramp, time)),
      [true, false],
    );
    assert.equal(valueAt(scaled(ramp, 3), 150), 3);
  });

  it('steps where two points share a time', () => {
    const step = throughPoints([50, 50], [0, 3]);
    assert.deepEqual([valueAt(step, 49.9), valueAt(step, 50), nextCrossing(step, 1, 0)], [0, 3, 50]);
  });

  it('starts a sine at its centre, rising, and keeps its phase for hours', () => {
    const wave = scaled(sine(10, 1000, 1, 0.5), 2);
    assert.deepEqual(
      [10, 260, 760, 1e13 + 260].map((time) => Number(valueAt(wave, time).toFixed(6))),
      [2, 3, 1, 3],
    );
  });

  it('never crosses a threshold that it does not pass', () => {
    for (const wave of [steady(3), ramp, sine(0, 1000, 1, 0.5)]) assert.equal(nextCrossing(wave, 2, 0), Infinity);
  });

  it('gives the next whole nanosecond when asked between two', () => {
    assert.equal(nextCrossing(throughPoints([0.5, 1.4], [0, 9]), 2, 0.5), 1);
  });

  it('finds the crossings that trying every nanosecond finds', () => {
    const property = fc.property(fc.oneof(points, sines), fc.constantFrom(0, 1, 1.5, 2), (wave, threshold) => {
      const expected = changesByTrial((time) => valueAt(wave, time) > threshold);
      assert.deepEqual(
        timesFrom((time) => nextCrossing(wave, threshold, time)),
        expected,
      );
    });
    fc.assert(property, fuzz(1, 300));
  });

  it('misses no moment at which one waveform passes another', () => {
    const property = fc.property(fc.oneof(points, sines), fc.oneof(points, sines), (a, b) => {
      const looks = timesFrom((time) => nextComparison(a, b, time));
      const changes = changesByTrial((time) => valueAt(a, time) > valueAt(b, time));
      assert.deepEqual(
        changes.filter((time) => !looks.includes(time)),
        [],
      );
    });
    fc.assert(property, fuzz(1, 300));
  });

  it('looks at two equal sines only once a period, and at two finished ramps never', () => {
    const wave = sine(0, 6400, 1, 1);
    assert.equal(nextComparison(wave, wave, 0), 6400);
    assert.equal(nextComparison(ramp, throughPoints([0, 300], [5, 4]), 0), Infinity);
  });
});
