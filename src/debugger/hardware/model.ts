/** What the views of the board, the pins and the CAN bus show, as plain data. */
import type { BusTraffic } from '../../machine/links/can-bus';
import type { PinActivity } from '../trace/pin-sampler';

export interface BoardView {
  /** Names the picture. Send it back as `screen`, and `pixels` is left out until the picture changes. */
  readonly screen: string;
  /** A grey level from 0 to 15 in each byte, row by row, as base64. */
  readonly pixels?: string | undefined;
  /** From 0 to 1. */
  readonly leds: Partial<Record<string, number>>;
  readonly held: readonly string[];
  readonly tone?: PinActivity | undefined;
}

export type UserDrive = 'high' | 'low' | 'float';

export interface PinView {
  readonly name: string;
  /** Left out while nothing drives or pulls it. */
  readonly level?: 0 | 1 | undefined;
  readonly direction: 'in' | 'out' | 'open drain' | 'analog' | 'off';
  /** "GPIO", the name of the alternate function, or nothing. */
  readonly function: string;
  readonly pull?: 'up' | 'down' | undefined;
  readonly volts: number;
  readonly drive: UserDrive | 'voltage';
  /** Says who fights over it, if anyone does. */
  readonly conflict?: string | undefined;
  readonly activity?: PinActivity | undefined;
}

export interface PinsView {
  readonly pins: readonly PinView[];
  readonly celsius: number;
  /** The position of each, in edges. */
  readonly encoders: readonly number[];
}

export interface CanView {
  /** The state of the chip's own, in words. */
  readonly controller: string;
  readonly isTesterOn: boolean;
  /** How many frames the tester has yet to send. */
  readonly waiting: number;
  /** The latest, with the newest first. */
  readonly frames: readonly (BusTraffic & { readonly number: number })[];
}
