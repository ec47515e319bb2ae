import type { BusBlock } from '../../engine';
import { identificationWord } from '../debug/identification';
import type { AccessSize } from '../isa/operations';
import { fromLanes, writeLanes } from '../lanes';
import { ITM_BASE, type Itm } from './itm';
import { SOFTWARE_TRIGGER_OFFSET, SYSTEM_CONTROL_SPACE } from './nvic';
import type { Scb } from './scb';

/** The core's own registers, from 0xE0000000. What no block claims ignores writes, and reads 0 or an id. */
export class PrivateBus {
  private readonly blockByWord = new Map<number, BusBlock>();

  constructor(
    blocks: readonly BusBlock[],
    private readonly scb: Scb,
    private readonly itm: Itm,
  ) {
    for (const block of blocks) {
      for (const { offset, count = 1 } of Object.values(block.table)) {
        for (let i = 0; i < count; i++) this.blockByWord.set(((block.base + offset) >>> 2) + i, block);
      }
    }
  }

  blockAt(address: number): BusBlock | undefined {
    return this.blockByWord.get(address >>> 2);
  }

  peek(address: number): number {
    return this.blockAt(address)?.peek(address & 0xffc) ?? identificationWord(address);
  }

  /** Undefined for a bus error. */
  read(address: number, size: AccessSize, privileged: boolean): number | undefined {
    if (!privileged && !isInItm(address)) return undefined;
    return fromLanes(this.blockAt(address)?.read(address & 0xffc) ?? identificationWord(address), address, size);
  }

  /** Returns false for a bus error. */
  write(address: number, size: AccessSize, value: number, privileged: boolean): boolean {
    if (!privileged) {
      const isTrigger = address >>> 0 === SYSTEM_CONTROL_SPACE + SOFTWARE_TRIGGER_OFFSET;
      if (!isInItm(address) && !(isTrigger && this.scb.regs.CFGCTRL.MAINPEND)) return false;
      if (!isTrigger && !this.itm.isOpenToAll(address & 0xfff)) return true;
    }
    const block = this.blockAt(address);
    if (block) writeLanes(block, address, size, value);
    return true;
  }
}

const isInItm = (address: number): boolean => address >>> 12 === ITM_BASE >>> 12;
