import type { DeviceDescription } from '../devices/device';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Where a device is drawn: its middle, or the top left corner of a display. */
export interface Position extends Point {
  /** The angle of the arrow on a button. One without an arrow has its name below it. */
  readonly arrow?: number;
  /** The keys that press a button, as `KeyboardEvent.key` names them. */
  readonly keys?: readonly string[];
}

/** What the panel shows, in the units of an SVG `viewBox`. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** Copper, as SVG path data. */
  readonly tracks: string;
  /** Columns of header holes, each by its top hole. */
  readonly headers: readonly (Point & { readonly holes: number })[];
  /** On the top edge, each by its left side. */
  readonly connectors: Readonly<Partial<Record<'USB' | 'Ethernet', number>>>;
  readonly chip: Point;
  readonly resetButton: Point;
  /** By name. Buttons take the focus in this order. */
  readonly devices: Readonly<Record<string, Position>>;
}

/** A board, as plain data. Nothing in this folder imports the simulator's code. */
export interface BoardDescription {
  readonly name: string;
  readonly part: string;
  readonly crystal: `${number}MHz`;
  readonly hibernationCrystal?: boolean;
  /** VBAT has a battery. Without one it is at 0 V. */
  readonly battery?: boolean;
  /** Pins that are tied to ground. */
  readonly grounded?: readonly string[];
  /** What the factory has put in USER_REG0 and USER_REG1. */
  readonly macAddress?: string;
  /** The blocks whose far end is there from the start: a UART's serial port, CAN's transceiver, the MAC's cable. */
  readonly links?: readonly string[];
  /** By name. They are built in this order. */
  readonly devices?: Readonly<Record<string, DeviceDescription>>;
  readonly drawing?: Drawing;
}
