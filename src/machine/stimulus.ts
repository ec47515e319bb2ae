import type { CanFrame } from '../chip/peripherals/can/frame';
import type { LinkPartner } from '../chip/peripherals/ethernet/negotiation';
import type { I2cTransfer } from '../devices/buses/i2c-second-master';
import type { Level } from '../devices/device';
import type { Waveform } from '../engine';

export const QUANTITY_NAMES = ['temperature', 'VDD', 'VBAT'] as const;
export type QuantityName = (typeof QUANTITY_NAMES)[number];

export const I2C_DEVICE_NAMES = ['eeprom', 'lm75'] as const;

/** Words that are sent back to back. */
export interface SpiTransfer {
  readonly words: readonly number[];
  readonly hertz: number;
  /** 2 × SPO + SPH; 0 if not given. */
  readonly mode?: number;
  /** 8 if not given. */
  readonly bits?: number;
  readonly format?: 'spi' | 'ti' | 'microwire';
}

/** Something done to the board, as plain data. Times are in nanoseconds; those in a waveform count from power-on. */
export type Stimulus =
  /** The board's devices give way on a pin that is driven like this, until it floats again. */
  | { readonly kind: 'pin'; readonly pin: string; readonly drive: 'high' | 'low' | 'float' }
  | { readonly kind: 'voltage'; readonly pin: string; readonly waveform: Waveform }
  /** In volts or degrees Celsius. */
  | { readonly kind: 'quantity'; readonly quantity: QuantityName; readonly waveform: Waveform }
  /** Sets one of the inputs that a device has declared. */
  | { readonly kind: 'input'; readonly device: string; readonly input: string; readonly value: unknown }
  | { readonly kind: 'button'; readonly button: string; readonly held: boolean }
  /** A pulse on RST. */
  | { readonly kind: 'reset' }
  | { readonly kind: 'power-cycle' }
  | { readonly kind: 'uart'; readonly uart: number; readonly bytes: Uint8Array }
  | { readonly kind: 'break'; readonly uart: number }
  /** Negative `counts` turn backwards. */
  | { readonly kind: 'turn'; readonly encoder: number; readonly counts: number; readonly duration: number }
  /** `size` and `pageSize` are those of an EEPROM, in bytes. */
  | {
      readonly kind: 'attach';
      readonly device: (typeof I2C_DEVICE_NAMES)[number];
      readonly address: number;
      readonly size?: number;
      readonly pageSize?: number;
    }
  /** The temperature of the LM75 at `address`, or of every one. */
  | { readonly kind: 'lm75'; readonly address?: number; readonly celsius: number }
  /** By a master outside the chip. */
  | { readonly kind: 'i2c'; readonly transfer: I2cTransfer }
  | { readonly kind: 'spi'; readonly transfer: SpiTransfer }
  /** The test node joins the bus, if it has not, and sends a frame. */
  | { readonly kind: 'can'; readonly frame: CanFrame }
  /** The test node joins or leaves. A `bitRate` of null follows the chip's, as at first; none keeps what it has. */
  | { readonly kind: 'can-node'; readonly present: boolean; readonly bitRate?: number | null }
  /** What a fault holds the bus at. 0 is dominant. */
  | { readonly kind: 'can-level'; readonly level: Level }
  /** A frame for the chip, with no FCS. It starts at `time` or now, once the line is free. `damaged` spoils its FCS. */
  | { readonly kind: 'ethernet'; readonly bytes: Uint8Array; readonly time?: number; readonly damaged?: boolean }
  /** Null pulls the cable out. */
  | { readonly kind: 'cable'; readonly partner: LinkPartner | null }
  | { readonly kind: 'wire'; readonly from: string; readonly to: string }
  /** `card` is what `CardSlot.add` gave. Null empties the slot. */
  | { readonly kind: 'card'; readonly card: number | null };

export type Action = () => void;

/** By kind. A handler changes nothing: it throws an `InputError`, or returns the action that carries the stimulus out. */
export type Handlers = { readonly [S in Stimulus as S['kind']]?: (stimulus: S) => Action };
