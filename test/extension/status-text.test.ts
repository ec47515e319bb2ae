import assert from 'node:assert/strict';
import { statusText } from '../../src/extension/views/status-text';

const STATUS = { time: 12.3456789e9, cycle: 0, instructions: 0, hertz: 50e6, clock: '', speed: 1, realtime: true };

describe('the status bar text', () => {
  it('shows microseconds at a stop', () => {
    assert.equal(statusText(STATUS, false), '12.345679 s · 50 MHz · real time');
    assert.equal(statusText({ ...STATUS, time: 1500, realtime: false }, false), '0.002 ms · 50 MHz · full speed');
  });

  it('claims real time only while the simulation keeps up', () => {
    assert.equal(statusText(STATUS, true), '12.3 s · 50 MHz · real time');
    assert.equal(statusText({ ...STATUS, speed: 0.4 }, true), '12.3 s · 50 MHz · 0.40×');
  });

  it('shows the speed of a run that is not paced', () => {
    assert.equal(statusText({ ...STATUS, speed: 1234.5, realtime: false }, true), '12.3 s · 50 MHz · 1,235×');
  });
});
