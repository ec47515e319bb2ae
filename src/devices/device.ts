/** All that a device can see of the simulator. Times are simulated nanoseconds. */

export type Level = 0 | 1;

/** A device as a board lists it. Any other keys are the options of its type. */
export interface DeviceDescription {
  readonly type: string;
  /** The chip's pin for each of the device's. */
  readonly pins: Readonly<Record<string, string>>;
  readonly [option: string]: unknown;
}

/** A class of devices. The constructor asks the context for all that the device will use. */
export interface DeviceType {
  new (context: DeviceContext, options: never): object;
  /** What warnings call the device of this name. "the NAME", if not given. */
  readonly title?: (name: string) => string;
}

export interface DeviceContext {
  readonly name: string;
  readonly time: number;
  /** Of the chip and the air around it, in degrees Celsius. */
  readonly temperature: number;
  /** Plain data that is saved and restored with the machine. Whatever changes during a run must be kept in it. */
  state<T extends object>(name: string, initial: T): T;
  timer(handler: () => void): Timer;
  /** By the device's own name for it. */
  pin(name: string): DevicePin;
  /** On the pins cs, sck, mosi and, if it is wired, miso. `restart` drops half a byte, and looks at cs again. */
  spi(slave: SpiSlave): { restart(): void };
  /** On the pins scl and sda, which get pull-ups. */
  i2c(slave: I2cSlave): void;
  /** `draw` fills in a grey level from 0 to 15 for each pixel. Call the result whenever the picture may have changed. */
  display(width: number, height: number, draw: (pixels: Uint8Array) => void): () => void;
  /** Something that the user can set. A replay sets it again. `check` refuses a value by throwing an `InputError`. */
  input<T>(name: string, apply: (value: T) => void, check?: (value: T) => void): void;
  /** Wraps a function that has an effect outside the machine, so that a replay does not repeat it. */
  output<A extends unknown[]>(effect: (...args: A) => unknown): (...args: A) => void;
  /** Tells of a mistake of the firmware, once for each key. */
  warn(key: string, message: string): void;
  /** The board's power comes, or its RST line falls. The chip's internal resets do not reach a device. */
  onReset(handler: (cause: 'power-on' | 'pin') => void): void;
}

/** Each setting replaces the one before. */
export interface Timer {
  atTime(time: number): void;
  afterTime(nanoseconds: number): void;
  cancel(): void;
}

export type PinDrive = Level | 'float' | 'pull-down' | 'pull-up';

export interface DevicePin {
  /** The name of the chip's pin. */
  readonly wiredTo: string;
  /** A pin that floats keeps its last level. */
  readonly level: Level;
  readonly floating: boolean;
  readonly voltage: number;
  drive(drive: PinDrive): void;
  watch(changed: (level: Level) => void): void;
  /** Devices give way to a level or a voltage that the user puts on a pin. This takes that off. */
  reclaim(): void;
}

/** It captures on rising edges and launches on falling ones. Each method gives the next byte to send, if any. */
export interface SpiSlave {
  /** cs has gone low. */
  select?(): number | undefined;
  exchange(received: number): number | undefined;
}

export interface I2cSlave {
  readonly address: number;
  /** It answers to this many addresses, from `address` on. One, if not given. */
  readonly addressCount?: number;
  /** One of its addresses is on the bus. Return true to acknowledge. */
  addressed(address: number, isRead: boolean): boolean;
  write(byte: number): void;
  read(): number;
  /** The transfer ended with a STOP, not with another START. */
  stopped?(): void;
}
