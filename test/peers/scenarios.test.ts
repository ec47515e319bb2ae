import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { SCENARIO_FIRMWARE, scenarioOutcomes, SCENARIOS } from '../cpu/scenarios';
import { firmwarePath, testFirmware } from '../support/machine';
import { runOnQemu, scratchFolder } from './core/qemu';

const SKIP_TABLE = 0x20003100;

/** Where QEMU 7.2 is not this chip. There we follow the data sheet and the architecture, as test/cpu checks. */
const QEMU_DIFFERS = {
  priority_bits: 'it has 8 priority bits',
  stkalign_at_reset: 'STKALIGN is 1 after its reset',
  nmi_cannot_set_faultmask: 'its CPS sets FAULTMASK at any priority',
  return_without_thumb: 'it reports an unaligned fetch where PC is between words',
  breakpoint_without_debugger: 'it sets FORCED, not DBG',
  ignored_bus_fault: 'it has no BFHFNMIGN',
  smallest_subregions: 'once a disabled subregion has let an access through, it lets in the whole kilobyte',
  exclusive_elsewhere: 'its monitor matches addresses',
};

/** QEMU's Stellaris board ignores the bus errors of instructions, so another Cortex-M3 board stands in for those. */
const BOARDS = { lm3s6965evb: (name) => !name.startsWith('bus_'), 'mps2-an385': () => true };

describe('exception, fault and MPU scenarios beside QEMU', () => {
  const scratch = scratchFolder();
  let ours;

  before(() => {
    ours = Object.entries(scenarioOutcomes(testFirmware(SCENARIO_FIRMWARE, { hotness: 1 }).run().output));
  });

  for (const [board, canRun] of Object.entries(BOARDS)) {
    it(`take the same course as on ${board}`, async () => {
      const isSkipped = (name) => name in QEMU_DIFFERS || !canRun(name);
      writeFileSync(scratch('skipped.bin'), Uint8Array.from(Object.keys(SCENARIOS), isSkipped));
      const extra = ['-device', `loader,file=${scratch('skipped.bin')},addr=${SKIP_TABLE},force-raw=on`];
      const theirs = scenarioOutcomes(await runOnQemu(firmwarePath(SCENARIO_FIRMWARE), { board, extra }));
      assert.deepEqual(Object.fromEntries(ours.filter(([name]) => !isSkipped(name))), theirs);
    });
  }
});
