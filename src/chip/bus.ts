import { PORT_WINDOW, type PortView, type SystemBus } from '../cpu/connections';
import type { AccessSize } from '../cpu/isa/operations';
import { fromLanes, writeLanes } from '../cpu/lanes';
import { PERIPHERAL_BASE, PERIPHERAL_PAGES } from '../cpu/memory-map';
import { hex, type Warnings } from '../engine';
import type { Peripheral } from './peripheral';

/** What an access needs of a block, copied out: reading members of so many classes would be megamorphic. */
type Page = Pick<Peripheral, 'bank' | 'clock' | 'control'> & { readonly block: Peripheral; readonly isPort: boolean };

/** The peripheral bus: a block to each 4 KB page. A hole, or a block without its clock, gives a bus error. */
export class Bus implements SystemBus {
  private readonly pages = new Array<Page | undefined>(PERIPHERAL_PAGES).fill(undefined);

  constructor(
    private readonly warnings: Warnings,
    private readonly lenient: boolean,
  ) {}

  attach(block: Peripheral): void {
    const { bank, clock, control } = block;
    const other = this.blockAt(block.base);
    if (other) throw new Error(`${other.name} and ${block.name} have the same address.`);
    const isPort = block.viewPort !== undefined;
    this.pages[(block.base - PERIPHERAL_BASE) >>> 12] = { bank, clock, control, block, isPort };
  }

  blockAt(address: number): Peripheral | undefined {
    return this.pageAt(address)?.block;
  }

  read(address: number, size: AccessSize): number | undefined {
    const page = this.pageAt(address);
    if (!page?.clock.running && !this.forgive(address, page?.block)) return undefined;
    return page ? fromLanes(page.bank.read(address & 0xffc), address, size) : 0;
  }

  write(address: number, size: AccessSize, value: number): boolean {
    const page = this.pageAt(address);
    if (!page?.clock.running && !this.forgive(address, page?.block)) return false;
    if (page?.control.heldInReset) this.warnOfHeld(page.block);
    else if (page) writeLanes(page.bank, address, size, value);
    return true;
  }

  isPortData(address: number): boolean {
    return (address & 0xfff) < PORT_WINDOW && this.pageAt(address)?.isPort === true;
  }

  viewPort(address: number): PortView | undefined {
    const page = this.pageAt(address);
    return page?.clock.running && !page.control.heldInReset ? page.block.viewPort?.() : undefined;
  }

  peek(address: number): number | undefined {
    return this.blockAt(address)?.peek(address & 0xffc);
  }

  poke(address: number, size: AccessSize, value: number): boolean {
    const block = this.blockAt(address);
    if (block && !block.heldInReset) writeLanes(block, address, size, value);
    return block !== undefined;
  }

  private pageAt(address: number): Page | undefined {
    const page = (address - PERIPHERAL_BASE) >>> 12;
    return page < PERIPHERAL_PAGES ? this.pages[page] : undefined;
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
