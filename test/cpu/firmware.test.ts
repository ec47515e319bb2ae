import assert from 'node:assert/strict';
import { testFirmware } from '../support/machine';

describe('compiled firmware', () => {
  it('starts, computes, sleeps under SysTick and exits with its status', () => {
    const { status, reported } = testFirmware('hello').run();
    assert.deepEqual({ status, reported }, { status: 7, reported: { factorial: 3628800, ticks: 5 } });
  });
});
