import assert from 'node:assert/strict';
import { testFirmware } from '../support/machine';
import { SCENARIO_FIRMWARE, scenarioOutcomes, SCENARIOS } from './scenarios';

describe('exception, fault and MPU scenarios', () => {
  it('take the course that the architecture gives', () => {
    assert.deepEqual(scenarioOutcomes(testFirmware(SCENARIO_FIRMWARE).run().output), SCENARIOS);
  });
});
