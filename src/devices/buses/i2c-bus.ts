import type { Chip } from '../../chip/chip';
import { BusSlave } from '../../chip/peripherals/i2c/bus-slave';
import { Wires, type Wire } from '../../chip/peripherals/i2c/wires';
import { Drive, type Level } from '../../chip/pins/drive';
import type { PinDriver } from '../../chip/pins/pin-outside';
import { hex } from '../../engine/format';
import { InputError } from '../../engine/input-error';
import { Listeners } from '../../engine/listeners';
import { blankEeprom, Eeprom, type EepromOptions, type EepromState } from '../eeprom';
import type { I2cDevice } from './i2c-device';
import { SecondMaster, type I2cTransfer, type I2cTransferResult } from './i2c-second-master';
import { Lm75, LM75_RANGE, poweredLm75, type Lm75Options, type Lm75State } from '../lm75';

export type I2cDeviceOptions = EepromOptions | Lm75Options;
export type AttachedDevice = EepromState | Lm75State;

const NOBODY = -1;
const MAX_ADDRESS = 0x7f;
const MAX_READ = 0x10000;
const MAX_HERTZ = 3.4e6;

function checkRange(what: string, value: number, lowest: number, highest: number): void {
  if (!Number.isInteger(value) || value < lowest || value > highest) {
    throw new InputError(`${what} must be a whole number from ${lowest} to ${highest}, not ${value}.`);
  }
}

function checkAddress(address: number): void {
  if (address > MAX_ADDRESS && address <= 0xff) {
    throw new InputError(
      `An I2C address has seven bits. Without its direction bit, ${hex(address, 2)} is ${hex(address >> 1, 2)}.`,
    );
  }
  checkRange('An I2C address', address, 0, MAX_ADDRESS);
}

/**
 * All that is on PB2 and PB3 outside the chip: pull-ups, slaves and a second master. Until it is first used it leaves
 * the pins alone. Its methods act on the machine at once, or throw and change nothing; each has a check that only throws.
 */
export class I2cBus {
  /** The second master has ended a transfer. */
  readonly onTransfer = new Listeners<I2cTransferResult>();
  private readonly wires: Wires;
  private readonly drivers: Record<Wire, PinDriver>;
  private readonly master: SecondMaster;
  private readonly state = { fitted: false, devices: [] as AttachedDevice[], selected: NOBODY };

  constructor(private readonly chip: Chip) {
    const { context } = chip;
    const [i2c] = chip.blocksOf('i2c');
    context.state.add('i2cBus', this.state);
    this.wires = new Wires(context.state, 'i2cBus.wires', {
      sense: (wire) => i2c.signals[wire].pin.level,
      drive: (wire, level) => this.drive(wire, level),
    });
    this.drivers = { scl: this.connect('scl'), sda: this.connect('sda') };
    this.master = new SecondMaster(context, this.wires, (result) => this.onTransfer.emit(result));
    // Only one device is addressed at a time, so one slave serves them all.
    new BusSlave(context.state, 'i2cBus.slave', this.wires, {
      addressed: (address) => this.select(address),
      received: (byte) => {
        this.selected?.write(byte);
        return true;
      },
      requested: () => this.selected?.read(),
      framed: (event) => {
        if (event === 'stop') this.selected?.stopped?.();
        this.state.selected = NOBODY;
      },
    });
  }

  get devices(): readonly Readonly<AttachedDevice>[] {
    return this.state.devices;
  }

  /** The second master has work left. */
  get busy(): boolean {
    return this.master.busy;
  }

  checkAttach(options: I2cDeviceOptions): void {
    this.newDevice(options);
  }

  attach(options: I2cDeviceOptions): void {
    this.state.devices.push(this.newDevice(options));
    this.fitPullUps();
  }

  checkTemperature(address: number, celsius: number): void {
    this.sensorAt(address);
    const { coldest, hottest } = LM75_RANGE;
    if (!(celsius >= coldest && celsius <= hottest)) {
      throw new InputError(`An lm75 measures from ${coldest} to ${hottest} °C, not ${celsius} °C.`);
    }
  }

  /** Until this is called, an LM75 has the temperature of the chip. */
  setTemperature(address: number, celsius: number): void {
    this.checkTemperature(address, celsius);
    this.sensorAt(address).celsius = celsius;
  }

  checkTransfer(transfer: I2cTransfer): void {
    checkAddress(transfer.address);
    for (const byte of transfer.write ?? []) checkRange('A byte', byte, 0, 0xff);
    checkRange('The number of bytes to read', transfer.read ?? 0, 0, MAX_READ);
    checkRange('The I2C clock rate in hertz', transfer.hertz ?? 1, 1, MAX_HERTZ);
  }

  /** Has the second master carry out a transfer, after any that it has still to do. */
  transfer(transfer: I2cTransfer): void {
    this.checkTransfer(transfer);
    this.fitPullUps();
    this.master.add(transfer);
  }

  private get selected(): I2cDevice | undefined {
    const { clock, temperature } = this.chip.context;
    const device = this.deviceAt(this.state.selected);
    if (!device) return undefined;
    return device.kind === 'eeprom' ? new Eeprom(device, clock) : new Lm75(device, temperature);
  }

  private newDevice(options: I2cDeviceOptions): AttachedDevice {
    checkAddress(options.address);
    const device = options.kind === 'eeprom' ? blankEeprom(options) : poweredLm75(options);
    for (let address = device.address; address < device.address + device.addressCount; address++) {
      const other = this.deviceAt(address);
      if (other) throw new InputError(`An ${other.kind} already answers to I2C address ${hex(address, 2)}.`);
    }
    return device;
  }

  private sensorAt(address: number): Lm75State {
    const device = this.deviceAt(address);
    if (device?.kind !== 'lm75') throw new InputError(`No lm75 is attached at ${hex(address, 2)}.`);
    return device;
  }

  private deviceAt(address: number): AttachedDevice | undefined {
    return this.state.devices.find(
      (device) => address >= device.address && address < device.address + device.addressCount,
    );
  }

  private select(address: number): boolean {
    this.state.selected = address;
    return this.selected?.addressed(address) ?? false;
  }

  private connect(wire: Wire): PinDriver {
    const { pin } = this.chip.blocksOf('i2c')[0].signals[wire];
    pin.watch({
      changed: () => {
        if (this.state.fitted) this.wires.look();
      },
      wantsEdges: () => this.state.fitted,
      isListening: () => this.state.fitted,
    });
    return pin.driver('a device on the I2C bus');
  }

  private drive(wire: Wire, level: Level): void {
    this.drivers[wire].drive(level ? Drive.PullUp : Drive.Low);
  }

  /** SCL goes first, so that the chip sees a STOP. */
  private fitPullUps(): void {
    if (this.state.fitted) return;
    this.drive('scl', 1);
    this.drive('sda', 1);
    this.state.fitted = true;
    this.wires.look();
  }
}
