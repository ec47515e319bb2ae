import { gpio, port, timer, uart } from '../../src/chip/parts/family';
import { LM3S8962 } from '../../src/chip/parts/lm3s8962';
import { idleChip } from './machine';

const named = (name) => LM3S8962.blocks.find((block) => block.name === name);

/** Instance 1 of a block, on the page after instance 0. */
function second(name, irq, bit) {
  const first = named(name);
  const next = (text) => text.replace('0', '1');
  return {
    ...first,
    name: next(name),
    base: first.base + 0x1000,
    gate: { ...first.gate, bit },
    interrupts: { [next(name)]: irq },
    signals: Object.fromEntries(Object.entries(first.signals).map(([role, signal]) => [role, next(signal)])),
  };
}

/** An invented part with more instances. Their addresses, gates and interrupts are those of the real family. */
export const LARGE_PART = {
  ...LM3S8962,
  name: 'LARGE',
  blocks: [
    ...LM3S8962.blocks.filter(({ name }) => name !== 'TIMER2'),
    ...[gpio('H', 32), uart(2, 33), timer(2, 23, { A: 'CCP4', B: 'CCP5' })],
    ...[second('SSI0', 34, 5), second('I2C0', 37, 14), second('CAN0', 40, 25)],
  ],
  // prettier-ignore
  pins: [
    ...LM3S8962.pins.filter(({ name }) => !/^P[BG]/.test(name)),
    ...port('B', [66, 'PWM2'], [67, 'PWM3'], [70, 'I2C0SCL'], [71, 'I2C0SDA'], [92, undefined, 'C0-'], [91, 'C0o'], [90, 'CCP5', 'C0+'], [89, 'TRST']),
    ...port('G', [19, 'CCP4'], [18, 'PWM1'], [101, 'U2Rx'], [102, 'U2Tx']),
    ...port('H', [103, 'SSI1Clk'], [104, 'SSI1Fss'], [105, 'SSI1Rx'], [106, 'SSI1Tx'], [107, 'I2C1SCL'], [108, 'I2C1SDA'], [109, 'CAN1Rx'], [110, 'CAN1Tx']),
  ],
  package: { ...LM3S8962.package, pinCount: 112 },
};

/** An invented part with three ports, one UART and one timer that has no pins. */
export const SMALL_PART = {
  ...LM3S8962,
  name: 'SMALL',
  flashSize: 64 * 1024,
  sramSize: 8 * 1024,
  did1: 0x10014000,
  maxAdcSpeed: 0,
  blocks: ['SYSCTL', 'FLASH', 'GPIOA', 'GPIOB', 'GPIOC', 'UART0', 'TIMER1'].map(named),
  pins: LM3S8962.pins.filter(({ name }) => /^P[ABC]|^RST/.test(name)),
};

/** An `idleChip` of any part. `set` writes registers of one block. */
export function idlePart(part) {
  const rig = idleChip({ part });
  const set = (block, values) =>
    Object.entries(values).forEach(([name, value]) => rig.write(`${block}.${name}`, value));
  return { ...rig, set, pin: (name) => rig.chip.pins.get(name) };
}
