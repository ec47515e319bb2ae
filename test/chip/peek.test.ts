import assert from 'node:assert/strict';
import { idleChip } from '../support/machine';
import { scribble } from './scribble';

const PAGE_BYTES = 0x1000;

/** The parts of the state that `act` changes. A snapshot shares with its base all that is unchanged. */
function partsChangedBy({ machine }, act) {
  const before = machine.save();
  act();
  const { parts } = machine.save(before);
  return Object.keys(parts).filter((name) => parts[name] !== before.parts[name]);
}

/** As the register view, the memory view and the overview do. */
function lookAt({ chip }, block) {
  for (let offset = 0; offset < PAGE_BYTES; offset += 4) {
    block.peek(offset);
    chip.cpu.debugPort.peekWord(block.base + offset);
  }
  block.summary();
}

function assertLookingIsHarmless(rig, blocks) {
  const warnings = rig.warnings.length;
  assert.deepEqual(
    partsChangedBy(rig, () => blocks.forEach((block) => lookAt(rig, block))),
    [],
  );
  assert.deepEqual(rig.warnings.slice(warnings), []);
}

describe('peeking at every address', () => {
  for (const options of [{ board: 'bare' }, { board: 'ek-lm3s8962' }, { lenient: true }]) {
    it(`changes nothing in an idle chip with ${JSON.stringify(options)}`, () => {
      const rig = idleChip(options);
      rig.advance(1000);
      assertLookingIsHarmless(rig, rig.chip.blocks);
    });
  }

  idleChip().chip.blocks.forEach(({ name }, index) => {
    it(`changes nothing in ${name} while it is busy`, () => {
      const rig = idleChip();
      const block = rig.chip.blocks[index];
      if (!name.startsWith('GPIO'))
        rig.route(...rig.chip.blocksOf('gpio').flatMap(({ pins }) => pins.map((pin) => pin.name)));
      let writes = 0;
      const stride = Math.ceil(Object.keys(block.table).length / 4);
      scribble(rig, [block], 2, () => ++writes % stride === 0 && assertLookingIsHarmless(rig, [block]));
      assertLookingIsHarmless(rig, [block]);
    });
  });

  // Each leaves something that a read by firmware takes away, which also shows that a change would be seen.
  for (const [register, writes] of Object.entries({
    'SYSTICK.STCTRL': { STRELOAD: 100, STCTRL: 5 },
    'UART0.UARTDR': { UARTIBRD: 1, UARTLCRH: 0x70, UARTCTL: 0x381, UARTDR: 0x55 },
    'SSI0.SSIDR': { SSICPSR: 2, SSICR0: 7, SSICR1: 3, SSIDR: 0x55 },
    'ADC.ADCSSFIFO3': { ADCSSCTL3: 6, ADCACTSS: 8, ADCPSSI: 8 },
  })) {
    it(`leaves in ${register} what a read takes`, () => {
      const rig = idleChip();
      const [name] = register.split('.');
      for (const gates of ['RCGC0', 'RCGC1']) rig.write(`SYSCTL.${gates}`, -1);
      for (const [target, value] of Object.entries(writes)) rig.write(`${name}.${target}`, value);
      rig.advance(5000);
      assertLookingIsHarmless(rig, rig.chip.blocks);
      assert.notDeepEqual(
        partsChangedBy(rig, () => rig.read(register)),
        [],
      );
    });
  }
});
