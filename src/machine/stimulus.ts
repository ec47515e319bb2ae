import type { Waveform } from '../engine/waveform';
import type { CanStimulus } from './links/can-bus';
import type { I2cTransfer } from '../devices/buses/i2c-second-master';
import type { EthernetStimulus } from './links/ethernet-cable';
import type { SpiTransfer } from './links/spi-host';

export const QUANTITY_NAMES = ['temperature', 'VDD', 'VBAT'] as const;
export type QuantityName = (typeof QUANTITY_NAMES)[number];

export const I2C_DEVICE_NAMES = ['eeprom', 'lm75'] as const;
export type I2cDeviceName = (typeof I2C_DEVICE_NAMES)[number];

/** Something done to the board, as plain data. Times are in nanoseconds; those in a waveform count from power-on. */
export type Stimulus =
  /** The board's own parts give way on a pin that is driven like this, until it floats again. */
  | { readonly kind: 'pin'; readonly pin: string; readonly drive: 'high' | 'low' | 'float' }
  | { readonly kind: 'voltage'; readonly pin: string; readonly waveform: Waveform }
  /** In volts or degrees Celsius. */
  | { readonly kind: 'quantity'; readonly quantity: QuantityName; readonly waveform: Waveform }
  | { readonly kind: 'button'; readonly button: string; readonly held: boolean }
  /** A pulse of `RESET_PULSE` on RST. */
  | { readonly kind: 'reset' }
  | { readonly kind: 'power-cycle' }
  | { readonly kind: 'uart'; readonly uart: number; readonly bytes: Uint8Array }
  | { readonly kind: 'break'; readonly uart: number }
  /** Negative `counts` turn backwards. */
  | { readonly kind: 'turn'; readonly encoder: number; readonly counts: number; readonly duration: number }
  /** `size` and `pageSize` are those of an EEPROM, in bytes. */
  | {
      readonly kind: 'attach';
      readonly device: I2cDeviceName;
      readonly address: number;
      readonly size?: number;
      readonly pageSize?: number;
    }
  /** The temperature of the LM75 at `address`, or of every one. */
  | { readonly kind: 'lm75'; readonly address?: number; readonly celsius: number }
  /** By a master outside the chip. */
  | { readonly kind: 'i2c'; readonly transfer: I2cTransfer }
  | { readonly kind: 'spi'; readonly transfer: SpiTransfer }
  | CanStimulus
  | EthernetStimulus
  | { readonly kind: 'wire'; readonly from: string; readonly to: string }
  /** `card` is what `CardSlot.add` gave. Null empties the slot. */
  | { readonly kind: 'card'; readonly card: number | null };
