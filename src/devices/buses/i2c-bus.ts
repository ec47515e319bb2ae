import { BusSlave } from '../../chip/peripherals/i2c/bus-slave';
import { Wires, type Wire } from '../../chip/peripherals/i2c/wires';
import { Drive, type Level, type Pin, type PinDriver } from '../../chip/pins';
import { type Engine, hex, InputError, isWholeIn, Listeners } from '../../engine';
import type { I2cSlave } from '../device';
import { SecondMaster, type I2cTransfer, type I2cTransferResult } from './i2c-second-master';

const NOBODY = -1;
const MAX_ADDRESS = 0x7f;
const MAX_READ = 0x10000;
const MAX_HERTZ = 3.4e6;

function checkRange(what: string, value: number, lowest: number, highest: number): void {
  if (isWholeIn(value, lowest, highest)) return;
  throw new InputError(`${what} must be a whole number from ${lowest} to ${highest}, not ${value}.`);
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
 * All that is on a pair of pins outside the chip: pull-ups, slaves and a second master. It goes by edges, so an I2C
 * block or firmware may make them. Until it is first used it leaves the pins alone.
 */
export class I2cBus {
  /** The second master has ended a transfer. */
  readonly onTransfer = new Listeners<I2cTransferResult>();
  /** Each with its type of device. */
  private readonly slaves = new Map<I2cSlave, string>();
  private readonly wires: Wires;
  private readonly drivers: Record<Wire, PinDriver>;
  readonly master: SecondMaster;
  private readonly state = { fitted: false, selected: NOBODY };

  constructor(
    engine: Engine,
    name: string,
    private readonly pins: Record<Wire, Pin>,
  ) {
    engine.state.add(name, this.state);
    this.wires = new Wires(engine.state, `${name}.wires`, {
      sense: (wire) => pins[wire].level,
      drive: (wire, level) => this.drive(wire, level),
    });
    this.drivers = { scl: this.connect('scl'), sda: this.connect('sda') };
    this.master = new SecondMaster(engine, `${name}.master`, this.wires, (result) => this.onTransfer.emit(result));
    // Only one device is addressed at a time, so one slave serves them all.
    new BusSlave(engine.state, `${name}.slave`, this.wires, {
      addressed: (address, isRead) => {
        this.state.selected = address;
        return this.selected?.addressed(address, isRead) ?? false;
      },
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

  /** Throws an `InputError` unless the slave's addresses are free. */
  checkSlave({ address: first, addressCount = 1 }: I2cSlave): void {
    checkAddress(first);
    for (let address = first; address < first + addressCount; address++) {
      const other = this.slaveAt(address);
      if (other)
        throw new InputError(`An ${this.slaves.get(other)} already answers to I2C address ${hex(address, 2)}.`);
    }
  }

  add(slave: I2cSlave, type: string): void {
    this.slaves.set(slave, type);
    this.fitPullUps();
  }

  remove(slave: I2cSlave): void {
    this.slaves.delete(slave);
  }

  /** Checks a transfer. The result has the second master carry it out, after any that it has still to do. */
  prepareTransfer(transfer: I2cTransfer): () => void {
    checkAddress(transfer.address);
    for (const byte of transfer.write ?? []) checkRange('A byte', byte, 0, 0xff);
    checkRange('The number of bytes to read', transfer.read ?? 0, 0, MAX_READ);
    checkRange('The I2C clock rate in hertz', transfer.hertz ?? 1, 1, MAX_HERTZ);
    return () => {
      this.fitPullUps();
      this.master.add(transfer);
    };
  }

  private get selected(): I2cSlave | undefined {
    return this.slaveAt(this.state.selected);
  }

  private slaveAt(wanted: number): I2cSlave | undefined {
    return [...this.slaves.keys()].find(
      ({ address, addressCount = 1 }) => wanted >= address && wanted < address + addressCount,
    );
  }

  private connect(wire: Wire): PinDriver {
    const pin = this.pins[wire];
    const isFitted = (): boolean => this.state.fitted;
    pin.watch({ changed: () => isFitted() && this.wires.look(), wantsEdges: isFitted, isListening: isFitted });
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
