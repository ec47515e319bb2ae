import { InputError } from '../engine/input-error';
import type { DeviceContext, I2cSlave } from './device';

const Pointer = { TEMPERATURE: 0, CONFIGURATION: 1 };
const SHUTDOWN = 0x0100;
/** Temperatures are in half degrees, in the top nine bits of a word. */
const TEMPERATURE_BITS = 0xff80;
const [COLDEST, HOTTEST] = [-55, 125];

function temperatureWord(celsius: number): number {
  return (Math.round(2 * Math.min(Math.max(celsius, COLDEST), HOTTEST)) << 7) & TEMPERATURE_BITS;
}

function checkTemperature(celsius: number): void {
  if (celsius >= COLDEST && celsius <= HOTTEST) return;
  throw new InputError(`An lm75 measures from ${COLDEST} to ${HOTTEST} °C, not ${celsius} °C.`);
}

/** An LM75 temperature sensor. It converts whenever it is addressed, and its OS pin is not connected. */
export class Lm75 implements I2cSlave {
  readonly address: number;
  private readonly state = this.context.state('sensor', {
    /** Until it is set, the sensor is as warm as the chip. */
    celsius: null as number | null,
    /** Temperature, configuration (in the high byte), hysteresis and overtemperature limit. */
    registers: [0, 0, temperatureWord(75), temperatureWord(80)],
    pointer: 0,
    /** How many bytes have followed its address. */
    transferred: 0,
  });

  constructor(
    private readonly context: DeviceContext,
    { address }: { address: number },
  ) {
    this.address = address;
    context.i2c(this);
    context.input('temperature', (celsius: number) => (this.state.celsius = celsius), checkTemperature);
  }

  addressed(): boolean {
    const { state } = this;
    state.transferred = 0;
    if (!(state.registers[Pointer.CONFIGURATION] & SHUTDOWN)) {
      state.registers[Pointer.TEMPERATURE] = temperatureWord(state.celsius ?? this.context.temperature);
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
