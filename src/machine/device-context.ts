import type { Chip } from '../chip/chip';
import { Drive, type Pin, type PinDriver } from '../chip/pins';
import { SpiShifter } from '../devices/buses/spi-shifter';
import type {
  DeviceContext,
  DeviceDescription,
  DevicePin,
  I2cSlave,
  Level,
  PinDrive,
  SpiSlave,
  Timer,
} from '../devices/device';
import { InputError } from '../engine';
import { findPin } from './chip-stimuli';
import type { Action } from './stimulus';

const WEAK_DRIVES = { float: Drive.Float, 'pull-down': Drive.PullDown, 'pull-up': Drive.PullUp };

export interface Display {
  readonly width: number;
  readonly height: number;
  /** Grows whenever the picture may have changed, by a restore too. It is not machine state. */
  changes: number;
  /** A grey level from 0 to 15 for each pixel, row by row from the top left. */
  pixels(): Uint8Array;
}

/** The chip's pin for one of a device's. */
export function wiredPin(chip: Chip, device: string, { pins }: DeviceDescription, name: string): Pin {
  if (!Object.hasOwn(pins, name)) throw new InputError(`The ${name} pin of ${device} is not wired.`);
  return findPin(chip, pins[name]);
}

// These two classes have # fields, so that a device written in JavaScript cannot reach the chip either.

class WiredPin implements DevicePin {
  readonly wiredTo: string;
  readonly #pin: Pin;
  readonly #driver: PinDriver;

  constructor(pin: Pin, title: string) {
    [this.wiredTo, this.#pin, this.#driver] = [pin.name, pin, pin.driver(title)];
  }

  get level(): Level {
    return this.#pin.level;
  }

  get floating(): boolean {
    return this.#pin.floating;
  }

  get voltage(): number {
    return this.#pin.voltage;
  }

  drive(drive: PinDrive): void {
    this.#driver.drive(typeof drive === 'string' ? WEAK_DRIVES[drive] : drive);
  }

  watch(changed: (level: Level) => void): void {
    this.#pin.watch({ changed });
  }

  reclaim(): void {
    if (this.#pin.overridden) this.#pin.force(Drive.Float);
  }
}

/** Gives one device its view of the machine, and notes what the device offers in return. */
export class WiredContext implements DeviceContext {
  readonly inputs = new Map<string, (value: unknown) => Action>();
  readonly i2cSlaves: I2cSlave[] = [];
  readonly displays: Display[] = [];
  readonly #chip: Chip;

  constructor(
    chip: Chip,
    readonly name: string,
    private readonly title: string,
    private readonly description: DeviceDescription,
    /** Holds the state of a device that is attached in mid-run. */
    private readonly attachedParts?: Record<string, object>,
  ) {
    this.#chip = chip;
  }

  get time(): number {
    return this.#chip.context.clock.time;
  }

  get temperature(): number {
    return this.#chip.context.temperature.value;
  }

  state<T extends object>(part: string, initial: T): T {
    if (this.attachedParts) return (this.attachedParts[part] ??= initial) as T;
    return this.#chip.context.state.add(`device.${this.name}.${part}`, initial);
  }

  timer(handler: () => void): Timer {
    this.#refuseIfAttached('timer');
    const alarm = this.#chip.context.scheduler.alarm(handler);
    return {
      atTime: (time) => alarm.atTime(time),
      afterTime: (delay) => alarm.afterTime(delay),
      cancel: () => alarm.cancel(),
    };
  }

  pin(name: string): DevicePin {
    return new WiredPin(this.#wired(name), this.title);
  }

  spi(slave: SpiSlave): { restart(): void } {
    const [cs, sck, mosi] = ['cs', 'sck', 'mosi'].map((name) => this.#wired(name));
    const miso = 'miso' in this.description.pins ? this.#wired('miso') : undefined;
    const shifter = new SpiShifter(this.#chip, this.name, this.title, { cs, sck, mosi, miso }, slave);
    return { restart: () => shifter.restart() };
  }

  i2c(slave: I2cSlave): void {
    this.i2cSlaves.push(slave);
  }

  display(width: number, height: number, draw: (pixels: Uint8Array) => void): () => void {
    function pixels(): Uint8Array {
      const picture = new Uint8Array(width * height);
      draw(picture);
      return picture;
    }
    const display = { width, height, changes: 0, pixels };
    const changed = (): void => void display.changes++;
    this.displays.push(display);
    this.#chip.context.state.onRestore.add(changed);
    return changed;
  }

  input<T>(name: string, apply: (value: T) => void, check?: (value: T) => void): void {
    this.inputs.set(name, (value) => {
      check?.(value as T);
      return () => apply(value as T);
    });
  }

  output<A extends unknown[]>(effect: (...args: A) => unknown): (...args: A) => void {
    return this.#chip.context.inputLog.output(effect);
  }

  warn(key: string, message: string): void {
    this.#chip.context.warnings.warn(`${this.name}.${key}`, message);
  }

  onReset(handler: (cause: 'power-on' | 'pin') => void): void {
    this.#chip.system.onReset.add((cause) => (cause === 'power-on' || cause === 'pin') && handler(cause));
  }

  #wired(name: string): Pin {
    this.#refuseIfAttached('pin');
    return wiredPin(this.#chip, this.name, this.description, name);
  }

  /** A restore can take an attached device away, but not the drivers and alarms that it has made. */
  #refuseIfAttached(what: string): void {
    if (!this.attachedParts) return;
    throw new InputError(
      `${this.name} needs a ${what} of its own, so it cannot be attached in mid-run. List it on the board.`,
    );
  }
}
