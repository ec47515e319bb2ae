import { MILLISECOND, type Clock } from '../engine/clock';
import { hex } from '../engine/format';
import { InputError } from '../engine/input-error';
import type { I2cDevice, I2cDeviceState } from './buses/i2c-device';

const WRITE_CYCLE = 5 * MILLISECOND;
/** What one address byte reaches. */
const BLOCK_SIZE = 256;
/** Up to the 24C16, the block is chosen by the low bits of the bus address. Larger parts take two address bytes. */
const LARGEST_WITH_BLOCKS = 2048;
/** The usual page size for each size in bytes, from the 24C01 to the 24C512. */
// prettier-ignore
const PAGE_SIZES = new Map([
  [128, 8], [256, 8], [512, 16], [1024, 16], [2048, 16], [4096, 32], [8192, 32], [16384, 64], [32768, 64], [65536, 128],
]);

export interface EepromOptions {
  readonly kind: 'eeprom';
  readonly address: number;
  /** In bytes; 256, a 24C02, if not given. */
  readonly size?: number;
  readonly pageSize?: number;
}

export interface EepromState extends I2cDeviceState {
  readonly kind: 'eeprom';
  readonly memory: Uint8Array;
  readonly pageSize: number;
  pointer: number;
  /** The memory address as far as it has come, and how many of its bytes are missing. */
  newPointer: number;
  addressBytesLeft: number;
  /** What the next STOP will program, by memory address. */
  page: Record<number, number>;
  busyUntil: number;
}

export function blankEeprom({ address, size = BLOCK_SIZE, ...options }: EepromOptions): EepromState {
  const usualPageSize = PAGE_SIZES.get(size);
  if (!usualPageSize)
    throw new InputError(`An EEPROM's size must be a power of two from 128 to 65536 bytes, not ${size}.`);
  const { pageSize = usualPageSize } = options;
  if (!Number.isInteger(pageSize) || pageSize < 1 || size % pageSize !== 0) {
    throw new InputError(`An EEPROM's page size must be a power of two up to its size, not ${pageSize}.`);
  }
  const addressCount = size <= LARGEST_WITH_BLOCKS ? Math.ceil(size / BLOCK_SIZE) : 1;
  if (address % addressCount !== 0) {
    throw new InputError(
      `An EEPROM of ${size} bytes takes ${addressCount} addresses, so its first must be a multiple of ${addressCount}, ` +
        `not ${hex(address, 2)}.`,
    );
  }
  const progress = { pointer: 0, newPointer: 0, addressBytesLeft: 0, page: {}, busyUntil: 0 };
  return { kind: 'eeprom', address, addressCount, memory: new Uint8Array(size).fill(0xff), pageSize, ...progress };
}

/** A serial EEPROM of the 24Cxx family. */
export class Eeprom implements I2cDevice {
  constructor(
    private readonly state: EepromState,
    private readonly clock: Clock,
  ) {}

  /** It is deaf during a write cycle, which is how firmware polls for the end of one. */
  addressed(address: number): boolean {
    const { state } = this;
    state.page = {};
    state.newPointer = address - state.address;
    state.addressBytesLeft = state.memory.length > LARGEST_WITH_BLOCKS ? 2 : 1;
    return this.clock.time >= state.busyUntil;
  }

  write(byte: number): void {
    const { state } = this;
    if (state.addressBytesLeft > 0) {
      state.newPointer = (state.newPointer << 8) | byte;
      if (--state.addressBytesLeft === 0) state.pointer = state.newPointer % state.memory.length;
      return;
    }
    state.page[state.pointer] = byte;
    const inPage = state.pointer % state.pageSize;
    state.pointer += ((inPage + 1) % state.pageSize) - inPage;
  }

  read(): number {
    const { state } = this;
    const byte = state.memory[state.pointer];
    state.pointer = (state.pointer + 1) % state.memory.length;
    return byte;
  }

  stopped(): void {
    const { state } = this;
    for (const [address, byte] of Object.entries(state.page)) {
      state.memory[Number(address)] = byte;
      state.busyUntil = this.clock.time + WRITE_CYCLE;
    }
    state.page = {};
  }
}
