import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { passes } from '../bootloader/rig';
import { readScreen } from './bench';
import { describeCorpus, vendorImages } from './vendor';

describeCorpus("the vendor's boot loader", () => {
  for (const { toolchain, elf } of vendorImages('boot_serial')) {
    it(`takes boot_demo1 from a script and starts it, built by ${toolchain}`, async () => {
      const demo = vendorImages('boot_demo1').find((each) => each.toolchain === toolchain);
      const script = `loader sync; loader ping; expect loader status success
        loader raw 03 21 20; expect loader nak; loader flash "${demo.elf}"; loader reset; wait 500ms`;
      const rig = await passes(script, { loader: false, images: [elf] });
      const image = readFileSync(demo.bin);
      assert.deepEqual(rig.flash(0x1000, image.length), image);
      assert.match(readScreen(rig.machine.board.devices.display.pixels()), /Boot Loader Demo One/);
      assert.deepEqual(rig.exchange().slice(-3), ['RESET', 'ACK', 'The chip is reset']);
    });
  }
});
