import { MILLISECOND } from '../engine/clock';
import { hex } from '../engine/format';
import { InputError } from '../engine/input-error';
import type { DeviceContext, I2cSlave } from './device';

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

interface EepromOptions {
  readonly address: number;
  /** In bytes; 256, a 24C02, if not given. */
  readonly size?: number;
  readonly pageSize?: number;
}

/** A serial EEPROM of the 24Cxx family. */
export class Eeprom implements I2cSlave {
  readonly address: number;
  readonly addressCount: number;
  readonly memory: Uint8Array;
  private readonly pageSize: number;
  private readonly state = this.context.state('transfer', {
    pointer: 0,
    /** The memory address as far as it has come, and how many of its bytes are missing. */
    newPointer: 0,
    addressBytesLeft: 0,
    /** What the next STOP will program, by memory address. */
    page: {} as Record<number, number>,
    busyUntil: 0,
  });

  constructor(
    private readonly context: DeviceContext,
    { address, size = BLOCK_SIZE, ...options }: EepromOptions,
  ) {
    const usualPageSize = PAGE_SIZES.get(size);
    if (!usualPageSize)
      throw new InputError(`An EEPROM's size must be a power of two from 128 to 65536 bytes, not ${size}.`);
    const { pageSize = usualPageSize } = options;
    if (!Number.isInteger(pageSize) || pageSize < 1 || size % pageSize !== 0) {
      throw new InputError(`An EEPROM's page size must be a power of two up to its size, not ${pageSize}.`);
    }
    const count = size <= LARGEST_WITH_BLOCKS ? Math.ceil(size / BLOCK_SIZE) : 1;
    if (address % count !== 0) {
      throw new InputError(
        `An EEPROM of ${size} bytes takes ${count} addresses, so its first must be a multiple of ${count}, ` +
          `not ${hex(address, 2)}.`,
      );
    }
    [this.address, this.addressCount, this.pageSize] = [address, count, pageSize];
    this.memory = context.state('memory', new Uint8Array(size).fill(0xff));
    context.i2c(this);
  }

  /** It does not acknowledge during a write cycle, which is how firmware polls for the end of one. */
  addressed(address: number): boolean {
    const { state } = this;
    state.page = {};
    state.newPointer = address - this.address;
    state.addressBytesLeft = this.memory.length > LARGEST_WITH_BLOCKS ? 2 : 1;
    return this.context.time >= state.busyUntil;
  }

  write(byte: number): void {
    const { state } = this;
    if (state.addressBytesLeft > 0) {
      state.newPointer = (state.newPointer << 8) | byte;
      if (--state.addressBytesLeft === 0) state.pointer = state.newPointer % this.memory.length;
      return;
    }
    state.page[state.pointer] = byte;
    const inPage = state.pointer % this.pageSize;
    state.pointer += ((inPage + 1) % this.pageSize) - inPage;
  }

  read(): number {
    const { state } = this;
    const byte = this.memory[state.pointer];
    state.pointer = (state.pointer + 1) % this.memory.length;
    return byte;
  }

  stopped(): void {
    const { state } = this;
    for (const [address, byte] of Object.entries(state.page)) {
      this.memory[Number(address)] = byte;
      state.busyUntil = this.context.time + WRITE_CYCLE;
    }
    state.page = {};
  }
}
