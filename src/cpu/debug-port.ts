import { isOnPrivateBus } from './data-port';
import type { SystemBus } from './connections';
import type { AccessSize } from './isa/operations';
import type { Memory } from './memory';
import { bitBandBit, bitBandByte, isBitBandAlias } from './memory-map';
import type { PrivateBus } from './system/private-bus';

/** The address space as a debugger sees it, bypassing the MPU, flash protection and clock gates. */
export class DebugPort {
  constructor(
    private readonly memory: Memory,
    private readonly privateBus: PrivateBus,
    private readonly bus: SystemBus,
  ) {}

  /** The aligned word around `address`, or undefined if unmapped. It changes nothing. */
  peekWord(address: number): number | undefined {
    const aligned = address & ~3;
    const word = this.memory.readAt(aligned, 4);
    if (word !== undefined) return word >>> 0;
    if (isOnPrivateBus(aligned)) return this.privateBus.peek(aligned);
    if (!isBitBandAlias(aligned)) return this.bus.peek(aligned >>> 0);
    const byte = this.peek(bitBandByte(aligned), 1).at(0);
    return byte === undefined ? undefined : (byte >> bitBandBit(aligned)) & 1;
  }

  /** As many of the bytes as come before an unmapped one. It changes nothing. */
  peek(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    let word: number | undefined;
    for (let i = 0; i < length; i++) {
      const at = (address + i) >>> 0;
      if (i === 0 || (at & 3) === 0) word = this.peekWord(at);
      if (word === undefined) return bytes.subarray(0, i);
      bytes[i] = word >>> (8 * (at & 3));
    }
    return bytes;
  }

  /**
   * Writes memory, flash included, or registers by the widest aligned accesses that fit. Returns how many bytes came
   * before an unmapped one. From outside a run, call it only through the input log.
   */
  poke(address: number, bytes: Uint8Array): number {
    const offset = this.memory.map.offsetOf(address, bytes.length);
    if (offset >= 0) {
      this.memory.setBytes(offset, bytes);
      return bytes.length;
    }
    let done = 0;
    while (done < bytes.length) {
      const at = (address + done) >>> 0;
      const size = ([4, 2, 1] as const).find((size) => at % size === 0 && size <= bytes.length - done) ?? 1;
      if (!this.pokeUnit(at, size, bytes.subarray(done, done + size))) break;
      done += size;
    }
    return done;
  }

  private pokeUnit(address: number, size: AccessSize, bytes: Uint8Array): boolean {
    if (this.memory.map.offsetOf(address, size) >= 0) return this.poke(address, bytes) === size;
    if (isBitBandAlias(address)) {
      const byte = this.peek(bitBandByte(address), 1).at(0);
      if (byte === undefined) return false;
      const mask = 1 << bitBandBit(address);
      return this.poke(bitBandByte(address), Uint8Array.of(bytes[0] & 1 ? byte | mask : byte & ~mask)) === 1;
    }
    const value = bytes.reduce((word, byte, i) => word | (byte << (8 * i)), 0);
    return isOnPrivateBus(address)
      ? this.privateBus.write(address, size, value, true)
      : this.bus.poke(address, size, value);
  }
}
