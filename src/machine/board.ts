import type { BoardDescription } from '../boards/description';
import type { Chip } from '../chip/chip';
import { Drive, type Pin } from '../chip/pins';
import type { I2cBus } from '../devices/buses/i2c-bus';
import { InputError, steady } from '../engine';
import { chipHandlers, findPin } from './chip-stimuli';
import { Devices } from './devices';
import { CanBus } from './links/can-bus';
import { EthernetCable } from './links/ethernet-cable';
import { serialHandlers, SerialPort } from './links/serial-port';
import { SpiHost } from './links/spi-host';
import { PinMeter } from './pin-meter';
import type { Action, Handlers, Stimulus } from './stimulus';

/** The block that a part must have to take a stimulus. */
const NEEDED_BLOCKS: Partial<Record<Stimulus['kind'], string>> = {
  attach: 'I2C controller',
  i2c: 'I2C controller',
  spi: 'SSI',
  can: 'CAN controller',
  'can-node': 'CAN controller',
  'can-level': 'CAN controller',
  ethernet: 'Ethernet controller',
  cable: 'Ethernet controller',
};

/** All that is around the chip: the devices of a description, and a link to the outside for each block that has one. */
export class Board {
  readonly name: string;
  readonly devices: Devices;
  /** By the number of the UART. */
  readonly serialPorts: readonly SerialPort[];
  readonly i2c: I2cBus | undefined;
  readonly spiHost: SpiHost | undefined;
  readonly can: CanBus | undefined;
  readonly ethernet: EthernetCable | undefined;
  private readonly meters: readonly PinMeter[];
  private readonly handlers: Handlers;
  private readonly channel = this.chip.context.inputLog.channel<Stimulus>('board', (stimulus) => this.apply(stimulus));

  /**
   * The order here decides behaviour: alarms that are due together fire in the order in which they were made, and a
   * pin tells its watchers in the order in which they came. The chip is built first, so it acts before the board does.
   */
  constructor(
    private readonly chip: Chip,
    description: BoardDescription,
  ) {
    const { context, pins } = chip;
    const { name, links = [], devices = {} } = description;
    this.name = name;

    // 1. Meters, which must see an edge before a device can answer it with another.
    this.meters = pins.all.map((pin) => new PinMeter(context, pin));

    // 2. What the part has on any board, so that its order does not depend on the board's devices.
    const ofChip = chipHandlers(chip);
    this.serialPorts = chip.blocksOf('uart').map((uart) => new SerialPort(chip, uart, links.includes(uart.name)));
    this.devices = new Devices(chip, name);
    for (const { description: qei } of chip.blocksOf('qei'))
      this.devices.add(qei.name, { type: 'encoder', pins: qei.signals ?? {} });
    const i2c = (this.i2c = this.devices.i2cBus());
    const [ssi, can, phy] = [chip.blocksOf('ssi').at(0), chip.blocksOf('can').at(0), chip.blocksOf('phy').at(0)];
    this.spiHost = ssi && new SpiHost(context, ssi.signals);
    this.can = can && new CanBus(chip, can, links.includes(can.name));
    this.ethernet = phy && new EthernetCable(context, phy, links.includes('MAC'));

    // 3. The board's own wiring, and then its devices, which so find their pins at rest.
    if (description.macAddress) chip.system.preloadUserRegisters(...userRegistersOf(description.macAddress));
    if (!description.battery) context.vbat.set(steady(0));
    for (const pin of description.grounded ?? []) this.pin(pin).driver('ground', Drive.Low);
    for (const [device, wiring] of Object.entries(devices)) this.devices.add(device, wiring);

    this.handlers = {
      ...ofChip,
      ...serialHandlers(this.serialPorts),
      ...this.devices.handlers(),
      ...this.spiHost?.handlers,
      ...this.can?.handlers,
      ...this.ethernet?.handlers,
      i2c: i2c && (({ transfer }) => i2c.prepareTransfer(transfer)),
      attach: i2c && (({ device, ...options }) => this.devices.prepareAttach(device, options)),
    };
  }

  pin(name: string): Pin {
    return findPin(this.chip, name);
  }

  meter(pin: string): PinMeter {
    return this.meters[this.chip.pins.all.indexOf(this.pin(pin))];
  }

  /** From outside, between runs: it is logged, so a replay repeats it. A bad one throws and is not logged. */
  send(stimulus: Stimulus): void {
    this.check(stimulus);
    this.channel('bytes' in stimulus ? { ...stimulus, bytes: new Uint8Array(stimulus.bytes) } : stimulus);
  }

  /** From inside the machine, as a script's alarm is: it acts at once and is not logged. */
  apply(stimulus: Stimulus): void {
    this.prepare(stimulus)();
  }

  /** Throws an `InputError` if this board cannot take the stimulus. It changes nothing. */
  check(stimulus: Stimulus): void {
    this.prepare(stimulus);
  }

  private prepare(stimulus: Stimulus): Action {
    const { kind } = stimulus;
    const handler = this.handlers[kind];
    if (handler) return handler(stimulus as never);
    const block = NEEDED_BLOCKS[kind];
    throw new InputError(
      block ? `The ${this.chip.part.name} has no ${block}.` : `The board takes no ${kind} stimulus.`,
    );
  }
}

/** USER_REG0 and USER_REG1 hold three bytes each, the first one lowest. */
function userRegistersOf(macAddress: string): [number, number] {
  const [a, b, c, d, e, f] = macAddress.split(':').map((byte) => parseInt(byte, 16));
  return [a | (b << 8) | (c << 16), d | (e << 8) | (f << 16)];
}
