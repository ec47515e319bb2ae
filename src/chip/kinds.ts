import type { ChipContext } from './context';
import { type BlockDescription, describedBlocks } from './parts';
import type { Peripheral } from './peripheral';
import { Adc } from './peripherals/adc/adc';
import { Can } from './peripherals/can/can';
import { Comparator } from './peripherals/comparator/comparator';
import { Mac } from './peripherals/ethernet/mac';
import { Phy } from './peripherals/ethernet/phy';
import { Gpio } from './peripherals/gpio/gpio';
import { Hibernation } from './peripherals/hibernation/hibernation';
import { I2c } from './peripherals/i2c/i2c';
import { Pwm } from './peripherals/pwm/pwm';
import { Qei } from './peripherals/qei/qei';
import { Ssi } from './peripherals/ssi/ssi';
import { Timer } from './peripherals/timer/timer';
import { Uart } from './peripherals/uart/uart';
import { Watchdog } from './peripherals/watchdog/watchdog';

/**
 * The class for each kind of block. Blocks are built and reset in this order, and within a kind by address. The order
 * decides behaviour: alarms that are due together fire in the order in which they were made, and so do listeners.
 */
export const KINDS = {
  // First, so that a reset takes the pins away before other blocks change what they drive.
  gpio: Gpio,
  // Next, so that a clock edge, made or skipped, comes before what other blocks do in that cycle.
  ssi: Ssi,
  timer: Timer,
  uart: Uart,
  i2c: I2c,
  adc: Adc,
  comparator: Comparator,
  pwm: Pwm,
  qei: Qei,
  can: Can,
  phy: Phy,
  // After the kinds that it links to.
  mac: Mac,
  // Last, so that other blocks finish a cycle in which these cut the power or reset the chip.
  hibernation: Hibernation,
  watchdog: Watchdog,
} satisfies Record<string, new (context: ChipContext, description: BlockDescription, links: never) => Peripheral>;

export type Kind = keyof typeof KINDS;

export function buildBlocks(context: ChipContext): Peripheral[] {
  const built: Peripheral[] = [];
  for (const [kind, Block] of Object.entries(KINDS)) {
    for (const description of describedBlocks(context.part, kind)) {
      const links = Object.entries(description.links ?? {}).map(([role, name]) => [role, blockNamed(built, name)]);
      built.push(new Block(context, description, Object.fromEntries(links) as never));
    }
  }
  return built;
}

export function blockNamed(built: readonly Peripheral[], name: string): Peripheral {
  const block = built.find((each) => each.name === name);
  if (!block) throw new Error(`${name} has not been built. Its kind must be in KINDS, before any that links to it.`);
  return block;
}
