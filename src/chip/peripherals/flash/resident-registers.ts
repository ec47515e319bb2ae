import { FLASH_PROTECTION_BLOCK, type Memory } from '../../../cpu/memory';
import type { Engine, RegisterHooks } from '../../../engine';
import { RESIDENT_REGISTERS } from './registers';

export type ResidentName = keyof typeof RESIDENT_REGISTERS;
export type ResidentValues = Record<ResidentName, number>;

const RESIDENT_NAMES = Object.keys(RESIDENT_REGISTERS) as ResidentName[];
const READ_ENABLES = ['FMPRE0', 'FMPRE1', 'FMPRE2', 'FMPRE3'] as const;
const PROGRAM_ENABLES = ['FMPPE0', 'FMPPE1', 'FMPPE2', 'FMPPE3'] as const;
const NOT_WRITTEN = 0x80000000;
const DEBUG_BITS = 0b11;
const DEBUG_ALLOWED = 0b10;

/** By the value of FMA in a commit. That for USER_DBG is unverified. */
const COMMIT_TARGETS = new Map<number, ResidentName>([
  ...READ_ENABLES.map((name, bank) => [2 * bank, name] as const),
  ...PROGRAM_ENABLES.map((name, bank) => [2 * bank + 1, name] as const),
  [0x80000000, 'USER_REG0'],
  [0x80000001, 'USER_REG1'],
  [0x75100000, 'USER_DBG'],
]);

const isWriteOnce = (name: ResidentName): boolean => name.startsWith('USER_');

const factoryValues = (): ResidentValues =>
  Object.fromEntries(RESIDENT_NAMES.map((name) => [name, RESIDENT_REGISTERS[name].reset])) as ResidentValues;

/**
 * The protection and user registers. Firmware can only clear their bits. That acts at once, and lasts until the next
 * power-on unless it is committed.
 */
export class ResidentRegisters {
  private readonly state = this.engine.state.add('residentRegisters', {
    current: factoryValues(),
    committed: factoryValues(),
    debugDisabled: false,
  });
  private readonly blocks: readonly number[];

  constructor(
    private readonly engine: Engine,
    private readonly memory: Memory,
  ) {
    this.blocks = Array.from({ length: memory.flash.length / FLASH_PROTECTION_BLOCK }, (_, block) => block);
  }

  get committed(): ResidentValues {
    return { ...this.state.committed };
  }

  /** Takes effect at the next power-on. */
  set committed(values: Partial<ResidentValues>) {
    Object.assign(this.state.committed, values);
  }

  /** As USER_DBG stood at power-on. */
  get debugDisabled(): boolean {
    return this.state.debugDisabled;
  }

  hooks(): Partial<Record<ResidentName, RegisterHooks>> {
    const hooksOf = (name: ResidentName): RegisterHooks => ({
      value: () => this.state.current[name],
      write: (written) => this.write(name, written),
    });
    return Object.fromEntries(RESIDENT_NAMES.map((name) => [name, hooksOf(name)]));
  }

  powerOn(): void {
    const { state } = this;
    Object.assign(state.current, state.committed);
    state.debugDisabled = (state.committed.USER_DBG & DEBUG_BITS) !== DEBUG_ALLOWED;
    this.protectReads();
  }

  restoreFactoryValues(): void {
    this.committed = factoryValues();
  }

  /** As the maker of a board does. */
  commitUserRegisters(user0: number, user1: number): void {
    this.committed = { USER_REG0: user0 & ~NOT_WRITTEN, USER_REG1: user1 & ~NOT_WRITTEN };
  }

  /** Whether all of these bytes exist, and may be programmed and erased. */
  isWritable(address: number, length: number): boolean {
    const first = Math.floor(address / FLASH_PROTECTION_BLOCK);
    const end = Math.ceil((address + length) / FLASH_PROTECTION_BLOCK);
    return (
      end <= this.blocks.length && this.blocks.slice(first, end).every((block) => this.allows(PROGRAM_ENABLES, block))
    );
  }

  /** `selector` and `data` are FMA and FMD. A commit of nothing, or a second one of a user register, is ignored. */
  commit(selector: number, data: number): void {
    const { current, committed } = this.state;
    const name = COMMIT_TARGETS.get(selector);
    if (name === undefined || this.isSpent(name)) return;
    if (name === 'USER_DBG') current[name] &= data;
    if (isWriteOnce(name)) current[name] &= ~NOT_WRITTEN;
    committed[name] = current[name];
  }

  private isSpent(name: ResidentName): boolean {
    return isWriteOnce(name) && (this.state.committed[name] & NOT_WRITTEN) === 0;
  }

  private allows(enables: readonly ResidentName[], block: number): boolean {
    return ((this.state.current[enables[block >> 5]] >>> (block & 31)) & 1) === 1;
  }

  private write(name: ResidentName, written: number): void {
    const { current } = this.state;
    if (!this.isSpent(name)) {
      current[name] = (current[name] & written) >>> 0;
      this.protectReads();
    } else if (written !== current[name]) {
      this.engine.warnings.warn(
        `SYSCTL.${name}.committed`,
        `${name} has been committed, which locks it for good, so this write does nothing. Keep the value elsewhere.`,
      );
    }
  }

  private protectReads(): void {
    this.memory.executeOnlyBlocks = this.blocks.filter((block) => !this.allows(READ_ENABLES, block));
  }
}
