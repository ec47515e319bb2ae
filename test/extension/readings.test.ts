import assert from 'node:assert/strict';
import { Readings } from '../../src/extension/peripherals/readings';

/** Feeds one register's values, each with its stop or none, and gives the bits marked after each. */
function marks(...samples: [value: number, stop?: number][]) {
  const readings = new Readings();
  return samples.map(
    ([value, stop]) => readings.add([{ summary: '', isClocked: true, values: [value] }], stop)[0].changed[0],
  );
}

describe('marks on changed registers', () => {
  it('show what a step changed, until the next step', () => {
    assert.deepEqual(marks([0b01, 1], [0b11, 2], [0b11, 2], [0b11, 3]), [0, 0b10, 0b10, 0]);
  });

  it('show an edit made at a stop', () => {
    assert.deepEqual(marks([1, 1], [5, 1], [5, 2]), [0, 4, 0]);
  });

  it('linger for four readings while the firmware runs', () => {
    assert.deepEqual(marks([0], [1], [1], [1], [1], [1]), [0, 1, 1, 1, 1, 0]);
  });

  it('compare a stop with the last stop, not with a glimpse of the run between', () => {
    assert.equal(marks([0, 1], [3], [1], [1, 2]).at(-1), 1);
  });
});
