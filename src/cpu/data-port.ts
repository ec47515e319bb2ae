import { type Engine, hex } from '../engine';
import type { CoreParts } from './core-parts';
import type { SystemBus } from './connections';
import { Abort, type FaultCause } from './exceptions/faults';
import { AccessMode, type AccessSize } from './isa/operations';
import type { Memory } from './memory';
import {
  bitBandBit,
  bitBandByte,
  isBitBandAlias,
  overlaps,
  PERIPHERAL_BASE,
  PRIVATE_BUS_BASE,
  SRAM_BASE,
  SRAM_OFFSET,
} from './memory-map';
import { EXECUTE, isExecutableByDefault, READ, WRITE } from './system/mpu';
import type { PrivateBus } from './system/private-bus';

export interface DataPortParts extends CoreParts {
  readonly privateBus: PrivateBus;
}

type Access = 'read' | 'write';

export const isOnPrivateBus = (address: number): boolean => address >>> 20 === PRIVATE_BUS_BASE >>> 20;

/** The core's loads and stores: alignment, the MPU, bit-banding and the buses. What fails throws an `Abort`. */
export class DataPort {
  /** Something may refuse or watch an access, so even flash and SRAM take the slow path. */
  checking = false;
  /** A watchpoint lies beyond flash and SRAM. */
  watchesDevices = false;
  private readonly memory: Memory;
  private readonly bus: SystemBus;

  constructor(
    private readonly engine: Engine,
    private readonly parts: DataPortParts,
  ) {
    ({ memory: this.memory, bus: this.bus } = parts);
    const { mpu, hooks, scb, memory } = parts;
    const update = (): void => {
      this.checking =
        mpu.enabled ||
        hooks.watchpoints.length > 0 ||
        scb.regs.CFGCTRL.UNALIGNED === 1 ||
        memory.executeOnlyBlocks.length > 0;
      const sramEnd = SRAM_BASE + memory.sram.length;
      this.watchesDevices = hooks.watchpoints.some(({ address, length }) => address + length > sramEnd);
    };
    const causes = [mpu.onChange, hooks.onWatchpointChange, scb.onConfigurationChange, memory.onProtectionChange];
    for (const cause of [...causes, engine.state.onRestore]) cause.add(update);
  }

  /** The result is not sign-extended. */
  load(address: number, size: AccessSize, mode: AccessMode): number {
    const plain = this.isFastPeripheral(address, size) ? this.bus.read(address, size) : undefined;
    if (plain !== undefined) return plain;
    const privileged = mode !== AccessMode.Unprivileged && this.parts.registers.privileged;
    if (this.checking || mode === AccessMode.Aligned) this.check(address, size, 'read', mode, privileged);
    return this.read(address, size, privileged);
  }

  store(address: number, size: AccessSize, value: number, mode: AccessMode): void {
    if (this.isFastPeripheral(address, size) && this.bus.write(address, size, value)) return;
    const privileged = mode !== AccessMode.Unprivileged && this.parts.registers.privileged;
    if (this.checking || mode === AccessMode.Aligned) this.check(address, size, 'write', mode, privileged);
    this.write(address, size, value, privileged);
  }

  /** Fills `words` from `address` up. */
  loadWords(address: number, words: number[], privileged: boolean): void {
    const first = this.fastWordIndex(address, words.length);
    if (first >= 0) {
      const sram = this.memory.sramWords;
      for (let i = 0; i < words.length; i++) words[i] = sram[first + i];
      return;
    }
    for (let i = 0, at = address; i < words.length; i++, at = (at + 4) | 0) {
      this.check(at, 4, 'read', AccessMode.Aligned, privileged);
      words[i] = this.read(at, 4, privileged);
    }
  }

  storeWords(address: number, words: readonly number[], privileged: boolean): void {
    const first = this.fastWordIndex(address, words.length);
    if (first >= 0 && !this.memory.hasSramCode) {
      const sram = this.memory.sramWords;
      for (let i = 0; i < words.length; i++) sram[first + i] = words[i];
      return;
    }
    for (let i = 0, at = address; i < words.length; i++, at = (at + 4) | 0) {
      this.check(at, 4, 'write', AccessMode.Aligned, privileged);
      this.write(at, 4, words[i], privileged);
    }
  }

  checkFetch(address: number): void {
    const { mpu, registers } = this.parts;
    const { privileged } = registers;
    const permitted = this.mpuIsInForce ? mpu.permits(address, EXECUTE, privileged) : isExecutableByDefault(address);
    if (permitted && this.memory.map.offsetOf(address, 2) >= 0) return;
    throw new Abort({ cause: permitted ? 'IBUS' : 'IERR', address: address >>> 0, access: 'fetch', privileged });
  }

  /** The fast path for aligned peripheral accesses. One that fails has no effect, and is retried on the slow path. */
  private isFastPeripheral(address: number, size: AccessSize): boolean {
    return address >> 20 === PERIPHERAL_BASE >> 20 && (address & (size - 1)) === 0 && !this.checking;
  }

  /** The index of the first of these words in SRAM, if they can take the fast path; else -1. */
  private fastWordIndex(address: number, count: number): number {
    const offset = this.memory.map.offsetOf(address, 4 * count) - SRAM_OFFSET;
    return !this.checking && (offset & 3) === 0 && offset >= 0 ? offset >> 2 : -1;
  }

  private get mpuIsInForce(): boolean {
    const { mpu, states } = this.parts;
    return mpu.enabled && (mpu.regs.MPUCTRL.HFNMIENA === 1 || states.executionPriority() >= 0);
  }

  private check(address: number, size: AccessSize, access: Access, mode: AccessMode, privileged: boolean): void {
    const { scb, mpu } = this.parts;
    const isUnaligned = (address & (size - 1)) !== 0;
    if (isUnaligned && (mode === AccessMode.Aligned || scb.regs.CFGCTRL.UNALIGNED)) {
      throw abort('UNALIGN', address, size, access, privileged);
    }
    if (!this.mpuIsInForce) return;
    const permission = access === 'read' ? READ : WRITE;
    if (!mpu.permits(address, permission, privileged)) throw abort('DERR', address, size, access, privileged);
    const tail = (address + size - 1) & -size;
    if (isUnaligned && !mpu.permits(tail, permission, privileged)) throw abort('DERR', tail, size, access, privileged);
  }

  private read(address: number, size: AccessSize, privileged: boolean): number {
    if (isBitBandAlias(address)) {
      const unit = bitBandByte(address) & -size;
      return (this.read(unit, size, privileged) >>> bitWithin(address, size)) & 1;
    }
    if (this.watchesDevices) this.announce(address);
    const value = this.readBus(address, size, privileged) ?? this.busError(address, size, 'read', privileged);
    return this.checking ? this.watch(address, size, 'read', value) : value;
  }

  private write(address: number, size: AccessSize, value: number, privileged: boolean): void {
    if (isBitBandAlias(address)) {
      // The bus reads, changes one bit and writes back, with the width of the access.
      const unit = bitBandByte(address) & -size;
      if (this.watchesDevices) this.announce(unit);
      const old = this.readBus(unit, size, privileged);
      const mask = 1 << bitWithin(address, size);
      if (old === undefined || !this.writeBus(unit, size, value & 1 ? old | mask : old & ~mask, privileged)) {
        this.busError(address, size, 'write', privileged);
      }
      if (this.checking) this.watch(bitBandByte(address), 1, 'write', value & 1);
      return;
    }
    if (this.watchesDevices) this.announce(address);
    if (!this.writeBus(address, size, value, privileged)) this.busError(address, size, 'write', privileged);
    if (this.checking) this.watch(address, size, 'write', value);
  }

  /** Bypasses the MPU, bit-banding and watchpoints. Undefined for a bus error. */
  readBus(address: number, size: AccessSize, privileged: boolean): number | undefined {
    const offset = this.memory.map.offsetOf(address, size);
    if (offset >= 0) {
      const isHidden =
        this.checking && (this.memory.isExecuteOnly(offset) || this.memory.isExecuteOnly(offset + size - 1));
      return isHidden ? undefined : this.memory.read(offset, size);
    }
    if ((address & (size - 1)) === 0) {
      return isOnPrivateBus(address)
        ? this.parts.privateBus.read(address, size, privileged)
        : this.bus.read(address >>> 0, size);
    }
    let value = 0;
    for (let i = 0; i < size; i++) {
      const byte = this.readBus((address + i) | 0, 1, privileged);
      if (byte === undefined) return undefined;
      value |= byte << (8 * i);
    }
    return value;
  }

  writeBus(address: number, size: AccessSize, value: number, privileged: boolean): boolean {
    const offset = this.memory.map.offsetOf(address, size);
    if (offset >= SRAM_OFFSET) {
      this.memory.write(offset, size, value);
    } else if (offset >= 0) {
      this.warnOfFlashWrite(address);
    } else if ((address & (size - 1)) !== 0) {
      for (let i = 0; i < size; i++)
        if (!this.writeBus((address + i) | 0, 1, value >> (8 * i), privileged)) return false;
    } else if (isOnPrivateBus(address)) {
      return this.parts.privateBus.write(address, size, value, privileged);
    } else {
      return this.bus.write(address >>> 0, size, value);
    }
    return true;
  }

  private busError(address: number, size: AccessSize, access: Access, privileged: boolean): number {
    const { scb, states } = this.parts;
    if (!scb.regs.CFGCTRL.BFHFNMIGN || states.executionPriority() >= 0) {
      throw abort('PRECISE', address, size, access, privileged);
    }
    scb.recordFault({ cause: 'PRECISE', address: address >>> 0 }, false);
    return 0;
  }

  private announce(signedAddress: number): void {
    for (const { address, length, beforeAccess } of this.parts.hooks.watchpoints) {
      if (beforeAccess && (signedAddress - address) >>> 0 < length) beforeAccess();
    }
  }

  /** Returns the value, which the FPB may have replaced. */
  private watch(signedAddress: number, size: number, access: Access, value: number): number {
    const { hooks, registers } = this.parts;
    const { clock } = this.engine;
    const address = signedAddress >>> 0;
    for (const watchpoint of hooks.watchpoints) {
      if (!overlaps(watchpoint, address, size) || !(access === 'read' ? watchpoint.onRead : watchpoint.onWrite))
        continue;
      if (watchpoint.matched) value = watchpoint.matched({ access, address, size, value });
      else hooks.stop({ reason: 'watchpoint', watchpoint, access, address, pc: registers.pc, cycle: clock.cycle });
    }
    return value;
  }

  private warnOfFlashWrite(address: number): void {
    // A store that the MPU has just reported was no silent mistake, even if its handler then lets it through.
    if (address !== 0 && address === this.parts.scb.regs.MMADDR.value) return;
    const advice =
      address < 0x100 ? 'This looks like a null pointer.' : 'Flash is programmed through FMA, FMD and FMC.';
    this.engine.warnings.warn('flash.store', `A store to flash at ${hex(address)} does nothing. ${advice}`);
  }
}

/** Which bit of an aligned access of this size an alias word stands for. */
export const bitWithin = (alias: number, size: AccessSize): number =>
  8 * (bitBandByte(alias) & (size - 1)) + bitBandBit(alias);

function abort(cause: FaultCause, address: number, size: AccessSize, access: Access, privileged: boolean): Abort {
  return new Abort({ cause, address: address >>> 0, size, access, privileged });
}
