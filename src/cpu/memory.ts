import { type Engine, Listeners } from '../engine';
import type { AccessSize } from './isa/operations';
import { MEMORY_SIZE, type MemoryMap, SRAM_OFFSET } from './memory-map';
import { MEMORY_AT } from './linear-memory';

export const FLASH_PROTECTION_BLOCK = 2048;

/** Flash and SRAM. */
export class Memory {
  /** Change it only through `setBytes`. */
  readonly flash: Uint8Array;
  /** Change it only through `write` or `setBytes`. */
  readonly sram: Uint8Array;
  /** The same, for moving many words at once. Write to it only while there is no code in SRAM. */
  readonly sramWords: Int32Array;
  /** Bytes that may hold code were replaced: their offset and length. */
  readonly onCodeChange = new Listeners<{ offset: number; length: number }>();
  readonly onProtectionChange = new Listeners();
  /** One for each halfword of SRAM that has been decoded as code. */
  private sramCode: Uint8Array | undefined;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly state: { flashDigest: number; flashBusy: boolean; executeOnly: number[] };

  constructor(
    private readonly engine: Engine,
    linearMemory: WebAssembly.Memory,
    readonly map: MemoryMap,
  ) {
    const store = engine.state;
    this.bytes = new Uint8Array(linearMemory.buffer, MEMORY_AT, MEMORY_SIZE);
    this.view = new DataView(linearMemory.buffer, MEMORY_AT, MEMORY_SIZE);
    this.flash = store.add('flash', this.bytes.subarray(0, map.flash.length).fill(0xff));
    this.sram = store.add('sram', this.bytes.subarray(SRAM_OFFSET, SRAM_OFFSET + map.sram.length));
    this.sramWords = new Int32Array(linearMemory.buffer, MEMORY_AT + SRAM_OFFSET, map.sram.length / 4);
    this.state = store.add('memory', { flashDigest: 0, flashBusy: false, executeOnly: [] as number[] });
    let digestBefore = 0;
    store.beforeRestore.add(() => (digestBefore = this.state.flashDigest));
    store.onRestore.add(() => {
      if (this.state.flashDigest !== digestBefore) this.onCodeChange.emit({ offset: 0, length: map.flash.length });
      if (this.sramCode) this.onCodeChange.emit({ offset: SRAM_OFFSET, length: map.sram.length });
    });
  }

  /** While flash is being programmed or erased, a CPU that runs from it waits. */
  get flashBusy(): boolean {
    return this.state.flashBusy;
  }

  set flashBusy(busy: boolean) {
    this.state.flashBusy = busy;
    this.engine.scheduler.interrupt();
  }

  /** The 2 KB blocks of flash that can be fetched but not read. */
  get executeOnlyBlocks(): readonly number[] {
    return this.state.executeOnly;
  }

  set executeOnlyBlocks(blocks: readonly number[]) {
    if (blocks.join() === this.state.executeOnly.join()) return;
    this.state.executeOnly = [...blocks];
    this.onProtectionChange.emit();
  }

  get hasSramCode(): boolean {
    return this.sramCode !== undefined;
  }

  isExecuteOnly(offset: number): boolean {
    return this.state.executeOnly.includes(Math.floor(offset / FLASH_PROTECTION_BLOCK));
  }

  read(offset: number, size: AccessSize): number {
    if (size === 4) return this.view.getInt32(offset, true);
    return size === 2 ? this.view.getUint16(offset, true) : this.view.getUint8(offset);
  }

  /** As `read`, by address. Undefined outside flash and SRAM. */
  readAt(address: number, size: AccessSize): number | undefined {
    const offset = this.map.offsetOf(address, size);
    return offset < 0 ? undefined : this.read(offset, size);
  }

  /** `offset` must be in SRAM. */
  write(offset: number, size: AccessSize, value: number): void {
    if (size === 4) this.view.setInt32(offset, value, true);
    else if (size === 2) this.view.setUint16(offset, value, true);
    else this.view.setUint8(offset, value);
    if (this.sramCode && this.isSramCode(offset, size)) this.onCodeChange.emit({ offset, length: size });
  }

  /** Replaces bytes of flash or SRAM outright, as a loader, a debugger or the flash controller does. */
  setBytes(offset: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, offset);
    if (offset < SRAM_OFFSET) {
      // A digest of all writes so far tells after a restore whether decoded code still holds.
      let digest = Math.imul(this.state.flashDigest ^ offset, 0x01000193) + 1;
      for (const byte of bytes) digest = Math.imul(digest ^ byte, 0x01000193);
      this.state.flashDigest = digest;
    }
    if (offset < SRAM_OFFSET || this.sramCode) this.onCodeChange.emit({ offset, length: bytes.length });
  }

  /** From now on, writes to these bytes are reported. Returns whether any was not marked before. */
  markSramCode(offset: number, length: number): boolean {
    const marks = (this.sramCode ??= new Uint8Array(this.sram.length / 2));
    const range = marks.subarray((offset - SRAM_OFFSET) >> 1, (offset - SRAM_OFFSET + length) >> 1);
    const isNews = range.includes(0);
    range.fill(1);
    return isNews;
  }

  forgetSramCode(offset: number, length: number): void {
    this.sramCode?.fill(0, Math.max(offset - SRAM_OFFSET, 0) >> 1, Math.max(offset - SRAM_OFFSET + length + 1, 0) >> 1);
  }

  isSramCode(offset: number, size: number): boolean {
    const last = (offset - SRAM_OFFSET + size - 1) >> 1;
    for (let half = (offset - SRAM_OFFSET) >> 1; half <= last; half++) if (this.sramCode?.[half]) return true;
    return false;
  }
}
