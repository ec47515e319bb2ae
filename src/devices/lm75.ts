import type { Quantity } from '../chip/quantity';
import type { I2cDevice, I2cDeviceState } from './buses/i2c-device';

const Pointer = { TEMPERATURE: 0, CONFIGURATION: 1 };
const SHUTDOWN = 0x0100;
/** Temperatures are in half degrees, in the top nine bits of a word. */
const TEMPERATURE_BITS = 0xff80;
export const LM75_RANGE = { coldest: -55, hottest: 125 };

export interface Lm75Options {
  readonly kind: 'lm75';
  readonly address: number;
}

export interface Lm75State extends I2cDeviceState {
  readonly kind: 'lm75';
  /** In degrees Celsius. Without one it is as warm as the chip. */
  celsius: number | null;
  /** Temperature, configuration (in the high byte), hysteresis and overtemperature limit. */
  readonly registers: number[];
  pointer: number;
  /** How many bytes have followed its address. */
  transferred: number;
}

function temperatureWord(celsius: number): number {
  const limited = Math.min(Math.max(celsius, LM75_RANGE.coldest), LM75_RANGE.hottest);
  return (Math.round(2 * limited) << 7) & TEMPERATURE_BITS;
}

export function poweredLm75({ address }: Lm75Options): Lm75State {
  const registers = [0, 0, temperatureWord(75), temperatureWord(80)];
  return { kind: 'lm75', address, addressCount: 1, celsius: null, registers, pointer: 0, transferred: 0 };
}

/** An LM75 temperature sensor. It converts whenever it is addressed, and its OS pin is not connected. */
export class Lm75 implements I2cDevice {
  constructor(
    private readonly state: Lm75State,
    private readonly ambient: Quantity,
  ) {}

  addressed(): boolean {
    const { state } = this;
    state.transferred = 0;
    if (!(state.registers[Pointer.CONFIGURATION] & SHUTDOWN)) {
      state.registers[Pointer.TEMPERATURE] = temperatureWord(state.celsius ?? this.ambient.value);
    }
    return true;
  }

  write(byte: number): void {
    const { state } = this;
    const { registers, pointer } = state;
    const position = state.transferred++;
    if (position === 0) state.pointer = byte & 3;
    else if (pointer === Pointer.TEMPERATURE) return;
    else if (position === 1) registers[pointer] = (byte << 8) | (registers[pointer] & 0xff);
    else if (position === 2) registers[pointer] = ((registers[pointer] & 0xff00) | byte) & TEMPERATURE_BITS;
  }

  /** Reading on repeats the register. */
  read(): number {
    const { state } = this;
    const lowByte = state.transferred++ % 2 === 1 && state.pointer !== Pointer.CONFIGURATION;
    return (state.registers[state.pointer] >> (lowByte ? 0 : 8)) & 0xff;
  }
}
