import type { SystemBus } from '../cpu/connections';
import type { AccessSize } from '../cpu/isa/operations';
import { fromLanes, writeLanes } from '../cpu/lanes';
import { PERIPHERAL_BASE } from '../cpu/memory-map';
import { hex } from '../engine/format';
import type { Warnings } from '../engine/warnings';
import type { Peripheral } from './peripheral';

const PAGE_COUNT = 256;

/** The peripheral bus: a block to each 4 KB page. A hole, or a block without its clock, gives a bus error. */
export class Bus implements SystemBus {
  private readonly pages = new Array<Peripheral | undefined>(PAGE_COUNT).fill(undefined);

  constructor(
    private readonly warnings: Warnings,
    private readonly lenient: boolean,
  ) {}

  attach(peripheral: Peripheral): void {
    this.pages[(peripheral.base - PERIPHERAL_BASE) >>> 12] = peripheral;
  }

  blockAt(address: number): Peripheral | undefined {
    const page = (address - PERIPHERAL_BASE) >>> 12;
    return page < PAGE_COUNT ? this.pages[page] : undefined;
  }

  read(address: number, size: AccessSize): number | undefined {
    const block = this.blockAt(address);
    if (block?.clock.running || this.forgive(address, block)) {
      return fromLanes(block?.read(address & 0xffc) ?? 0, address, size);
    }
    return undefined;
  }

  write(address: number, size: AccessSize, value: number): boolean {
    const block = this.blockAt(address);
    if (!block?.clock.running && !this.forgive(address, block)) return false;
    if (block?.heldInReset) this.warnOfHeld(block);
    else if (block) writeLanes(block, address, size, value);
    return true;
  }

  peek(address: number): number | undefined {
    return this.blockAt(address)?.peek(address & 0xffc);
  }

  poke(address: number, size: AccessSize, value: number): boolean {
    const block = this.blockAt(address);
    if (block && !block.heldInReset) writeLanes(block, address, size, value);
    return block !== undefined;
  }

  private forgive(address: number, block: Peripheral | undefined): boolean {
    if (!this.lenient) return false;
    if (block?.gate) {
      const { register, bit } = block.gate;
      this.warnings.warn(
        `${block.name}.unclocked`,
        `${block.name} is used while its clock is off, which is a bus fault on a real chip. Set bit ${bit} of RCGC${register}.`,
      );
      block.clockLeniently();
    } else {
      // One warning for each 256 MB, so that a sweep over a hole does not give thousands.
      this.warnings.warn(
        `unmapped.${address >>> 28}`,
        `Nothing is at ${hex(address)}, so this access is a bus fault on a real chip. Here it reads 0 and writes nothing.`,
      );
    }
    return true;
  }

  private warnOfHeld({ name, gate }: Peripheral): void {
    this.warnings.warn(
      `${name}.held`,
      `${name} is held in reset, so this write does nothing. Clear bit ${gate?.bit} of SRCR${gate?.register} first.`,
    );
  }
}
