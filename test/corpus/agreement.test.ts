import assert from 'node:assert/strict';
import { machineWithImage } from '../support/machine';
import { describeCorpus, vendorImages } from './vendor';

const CYCLES = 1_500_000;

describeCorpus("the vendor's programs, translated", () => {
  for (const { program, toolchain, elf } of vendorImages()) {
    it(`${program} (${toolchain}) reaches the same state as when interpreted`, () => {
      const [interpreted, translated] = [{ interpret: true }, { hotness: 20 }].map((options) => {
        const machine = machineWithImage(elf, options);
        while (machine.clock.cycle < CYCLES) machine.run({ cycle: CYCLES });
        return machine.save().parts;
      });
      assert.deepEqual(translated, interpreted);
    });
  }
});
