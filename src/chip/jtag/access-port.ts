import type { Cpu } from '../../cpu/cpu';
import { bitWithin } from '../../cpu/data-port';
import { DHCSR_ADDRESS } from '../../cpu/debug/core-debug';
import { ROM_TABLE_ADDRESS } from '../../cpu/debug/identification';
import type { AccessSize } from '../../cpu/isa/operations';
import { fromLanes } from '../../cpu/lanes';
import { bitBandByte, isBitBandAlias } from '../../cpu/memory-map';
import type { StateStore } from '../../engine';

const Register = { CSW: 0x00, TAR: 0x04, DRW: 0x0c, BD0: 0x10, BD3: 0x1c, BASE: 0xf8, IDR: 0xfc } as const;
const IDR = 0x14770011;
const BASE_IS_PRESENT = 0b11;

const CSW_RESET = 0x23000042;
/** Size, AddrInc, HPROT1 and MasterType. */
const CSW_WRITABLE = 0x22000033;
const CSW_PRIVILEGED = 1 << 25;
const Increment = { Single: 1, Packed: 2 } as const;
/** TAR counts only within a page of 4 KB. */
const PAGE_MASK = 0xfff;

/** The AHB-AP: a probe's way onto the bus. Its accesses are real ones, but neither the MPU nor the DWT sees them. */
export class AccessPort {
  private readonly state = this.store.add('jtag.accessPort', { csw: CSW_RESET, tar: 0 });

  constructor(
    private readonly store: StateStore,
    private readonly cpu: Cpu,
  ) {}

  reset(): void {
    Object.assign(this.state, { csw: CSW_RESET, tar: 0 });
  }

  /** Writes a register if given a value, and else reads it. Returns undefined for a bus error. */
  access(register: number, written?: number): number | undefined {
    const { state } = this;
    if (register >= Register.BD0 && register <= Register.BD3) {
      return this.transfer((state.tar & ~0xf) | (register & 0xc), 4, written);
    }
    switch (register) {
      case Register.CSW:
        if (written !== undefined) state.csw = (CSW_RESET & ~CSW_WRITABLE) | (written & CSW_WRITABLE);
        return state.csw;
      case Register.TAR:
        return (state.tar = written ?? state.tar);
      case Register.DRW:
        return this.transferData(written);
      case Register.BASE:
        return ROM_TABLE_ADDRESS + BASE_IS_PRESENT;
      default:
        return register === Register.IDR ? IDR : 0;
    }
  }

  /** A packed transfer makes as many accesses as fill the word. */
  private transferData(written: number | undefined): number | undefined {
    const { state } = this;
    const size = (1 << Math.min(state.csw & 3, 2)) as AccessSize;
    const increment = (state.csw >> 4) & 3;
    let word = 0;
    for (let left = increment === Increment.Packed ? 4 : size; left > 0; left -= size) {
      const lanes = this.transfer(state.tar & -size, size, written);
      if (lanes === undefined) return undefined;
      word |= lanes;
      if (increment === Increment.Single || increment === Increment.Packed) {
        state.tar = (state.tar & ~PAGE_MASK) | ((state.tar + size) & PAGE_MASK);
      }
    }
    return word;
  }

  /** Data travels in the byte lanes of its address. */
  private transfer(address: number, size: AccessSize, written: number | undefined): number | undefined {
    if (written !== undefined) return this.write(address, size, fromLanes(written, address, size)) ? 0 : undefined;
    const value = this.read(address, size);
    return value === undefined ? undefined : value << (8 * (address & 3));
  }

  private get privileged(): boolean {
    return (this.state.csw & CSW_PRIVILEGED) !== 0;
  }

  private read(address: number, size: AccessSize): number | undefined {
    if (!isBitBandAlias(address)) return this.cpu.data.readBus(address, size, this.privileged);
    const unit = this.read(bitBandByte(address) & -size, size);
    return unit === undefined ? undefined : (unit >>> bitWithin(address, size)) & 1;
  }

  private write(address: number, size: AccessSize, value: number): boolean {
    if (address >>> 0 === DHCSR_ADDRESS && size === 4) {
      this.cpu.coreDebug.writeFromProbe(value);
      return true;
    }
    if (!isBitBandAlias(address)) return this.cpu.data.writeBus(address, size, value, this.privileged);
    const [unit, bit] = [bitBandByte(address) & -size, bitWithin(address, size)];
    const old = this.read(unit, size);
    return old !== undefined && this.write(unit, size, (old & ~(1 << bit)) | ((value & 1) << bit));
  }
}
