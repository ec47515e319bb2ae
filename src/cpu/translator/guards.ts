import { type Engine, Listeners } from '../../engine';
import type { CoreParts } from '../core-parts';
import type { CodeCache } from '../code-cache';
import { FLASH_PROTECTION_BLOCK } from '../memory';
import { LAYOUT, MEMORY_SIZE, SRAM_BASE } from '../memory-map';
import { READ, UNPRIVILEGED_SHIFT, WRITE } from '../system/mpu';
import { GRANULE_SHIFT, GUARDS_AT } from '../linear-memory';
import { Guarding } from './convention';

export interface GuardParts extends CoreParts {
  readonly code: CodeCache;
}

const forAnyone = (permission: number): number => permission | (permission << UNPRIVILEGED_SHIFT);

/**
 * For each granule of flash and SRAM, what translated code may not do there inline: what the MPU or flash protection
 * refuses, what a watchpoint must see, and writes over code.
 */
export class Guards {
  /** `level` has changed, so all translations are stale. */
  readonly onLevelChange = new Listeners();
  level: Guarding = Guarding.None;
  private readonly table: Uint8Array;
  private readonly codeGranules = new Set<number>();
  /** Firmware may switch the MPU off and on at every task switch, so what it has once needed stays. */
  private firmwareLevel: Guarding = Guarding.None;
  private isStale = true;

  constructor(
    engine: Engine,
    linearMemory: WebAssembly.Memory,
    private readonly parts: GuardParts,
  ) {
    const { memory, code, mpu, scb, hooks } = parts;
    this.table = new Uint8Array(linearMemory.buffer, GUARDS_AT, MEMORY_SIZE >> GRANULE_SHIFT);
    const changed = (): void => {
      this.isStale = true;
      engine.scheduler.interrupt();
    };
    const causes = [mpu.onChange, scb.onConfigurationChange, memory.onProtectionChange, hooks.onWatchpointChange];
    for (const cause of causes) cause.add(changed);
    code.onSramCode.add(({ start, end }) => {
      const before = this.codeGranules.size;
      this.codeGranules.add(start >> GRANULE_SHIFT).add((end - 1) >> GRANULE_SHIFT);
      if (this.codeGranules.size !== before) this.isStale = true;
    });
    memory.onCodeChange.add(({ offset, length }) => {
      for (const granule of this.codeGranules) {
        const start = granule << GRANULE_SHIFT;
        const isTouched = start < offset + length && offset < start + (1 << GRANULE_SHIFT);
        if (!isTouched || memory.isSramCode(start, 1 << GRANULE_SHIFT)) continue;
        this.codeGranules.delete(granule);
        this.isStale = true;
      }
    });
  }

  /** Call before translating, and before running translated code. */
  update(): void {
    if (!this.isStale) return;
    this.isStale = false;
    const { memory, mpu, scb, hooks } = this.parts;
    if (mpu.enabled || scb.regs.CFGCTRL.UNALIGNED || memory.executeOnlyBlocks.length > 0)
      this.firmwareLevel = Guarding.All;
    else if (memory.hasSramCode) this.firmwareLevel ||= Guarding.Stores;
    const watched = hooks.watchpoints
      .filter(({ address }) => address < SRAM_BASE + memory.sram.length)
      .map(({ onRead }) => (onRead ? Guarding.All : Guarding.Stores));
    const level = Math.max(this.firmwareLevel, ...watched) as Guarding;
    if (level !== Guarding.None || this.level !== Guarding.None) this.rebuild();
    if (level === this.level) return;
    this.level = level;
    this.onLevelChange.emit();
  }

  private rebuild(): void {
    const { memory, mpu, hooks } = this.parts;
    const { table } = this;
    table.fill(mpu.enabled ? ~mpu.backgroundPermissions : 0);
    for (const { start, size, holes, permissions } of mpu.enabled ? mpu.regions : []) {
      const parts = holes === 0 ? 1 : 8;
      for (let part = 0; part < parts; part++) {
        if ((holes >> part) & 1) continue;
        this.granules(start + (part * size) / parts, size / parts, (from, to) => table.fill(~permissions, from, to));
      }
    }
    const refuse = (address: number, length: number, permission: number): void =>
      this.granules(address, length, (from, to) => {
        for (let granule = from; granule < to; granule++) table[granule] |= forAnyone(permission);
      });
    for (const { address, length, onRead, onWrite } of hooks.watchpoints) {
      refuse(address, length, (onRead ? READ : 0) | (onWrite ? WRITE : 0));
    }
    for (const block of memory.executeOnlyBlocks) refuse(block * FLASH_PROTECTION_BLOCK, FLASH_PROTECTION_BLOCK, READ);
    for (const granule of this.codeGranules) table[granule] |= forAnyone(WRITE);
  }

  /** Visits the runs of granules that a range of addresses touches in flash and in SRAM. */
  private granules(address: number, length: number, visit: (from: number, to: number) => void): void {
    for (const { address: base, length: size, offset } of [LAYOUT.flash, LAYOUT.sram]) {
      const start = Math.max(address - base, 0);
      const end = Math.min(address + length - base, size);
      if (start < end) visit((offset + start) >> GRANULE_SHIFT, ((offset + end - 1) >> GRANULE_SHIFT) + 1);
    }
  }
}
