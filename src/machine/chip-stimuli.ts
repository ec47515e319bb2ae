import type { Chip } from '../chip/chip';
import { Drive, type Pin } from '../chip/pins';
import { didYouMean, InputError, MICROSECOND } from '../engine';
import type { Handlers } from './stimulus';

/** How long a `reset` stimulus holds RST low. */
const RESET_PULSE = 10 * MICROSECOND;

const DRIVES = { low: Drive.Low, high: Drive.High, float: Drive.Float };

/** By its own name, or by that of its alternate function. */
export function findPin({ pins: { all } }: Chip, name: string): Pin {
  const pin = all.find((candidate) => candidate.name === name || candidate.functionName === name);
  if (pin) return pin;
  const names = all.flatMap((known) => [known.name, known.functionName ?? []].flat());
  throw new InputError(`The chip has no pin ${name}.${didYouMean(name, names)}`);
}

/** What can be done to the chip on any board: to its pins, its supplies and its temperature. */
export function chipHandlers(chip: Chip): Handlers {
  const { scheduler, temperature, vdd, vbat } = chip.context;
  const resetButton = chip.pins.get('RST').driver('the reset button');
  const resetRelease = scheduler.alarm(() => resetButton.drive(Drive.Float));
  return {
    pin({ pin: name, drive }) {
      const pin = findPin(chip, name);
      if (!Object.hasOwn(DRIVES, drive)) throw new InputError(`A pin is high, low or float, not ${drive}.`);
      return () => pin.force(DRIVES[drive]);
    },
    voltage({ pin: name, waveform }) {
      const pin = findPin(chip, name);
      return () => pin.setSource(waveform);
    },
    wire(ends) {
      const [from, to] = [findPin(chip, ends.from), findPin(chip, ends.to)];
      if (from === to) throw new InputError(`A wire needs two pins, but both ends are ${from.name}.`);
      return () => from.wireTo(to);
    },
    quantity({ quantity: wanted, waveform }) {
      const quantity = [temperature, vdd, vbat].find(({ name }) => name === wanted);
      if (!quantity) throw new InputError(`There is no ${wanted} to set.`);
      return () => quantity.set(waveform);
    },
    reset: () => () => {
      resetButton.drive(Drive.Low);
      resetRelease.afterTime(RESET_PULSE);
    },
    'power-cycle': () => () => chip.system.powerCycle(),
  };
}
