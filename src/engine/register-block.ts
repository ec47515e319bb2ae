import type { Engine } from './engine';
import { RegisterBank, type RegisterHooks, type Slot } from './register-bank';
import type { RegisterTable } from './register-table';
import { viewOf, type RegisterViews } from './register-view';

export type { RegisterHooks } from './register-bank';
export type { RegisterViews } from './register-view';

/** A block of registers as the bus, the views and the SVD see it, whatever its table. */
export type BusBlock = Omit<RegisterBlock<RegisterTable>, 'regs'>;

export interface BlockIdentity {
  readonly name: string;
  readonly about: string;
  readonly base: number;
  /** Reset values in which this instance differs from the table. */
  readonly resetValues?: Readonly<Record<string, number>>;
}

/** A block with the registers of a table. A subclass adds behaviour with `hook`. */
export abstract class RegisterBlock<T extends RegisterTable> {
  readonly name = this.identity.name;
  readonly about = this.identity.about;
  readonly base = this.identity.base;
  readonly regs: RegisterViews<T>;
  readonly bank: RegisterBank;

  constructor(
    protected readonly engine: Engine,
    private readonly identity: BlockIdentity,
    readonly table: T,
  ) {
    const { slots, words } = (this.bank = new RegisterBank(engine, this.name, table));
    this.regs = Object.fromEntries(
      slots.map(({ name, spec, position }) => [name, viewOf(spec, words, position)]),
    ) as RegisterViews<T>;
    this.resetRegisters();
  }

  /** One line on what the block is doing now, such as "115200 8N1, RX 3/16". */
  abstract summary(): string;

  registerAt(offset: number): Slot | undefined {
    return this.bank.slotAt(offset);
  }

  resetValue(register: string): number {
    return this.identity.resetValues?.[register] ?? this.table[register].reset ?? 0;
  }

  /** Offsets are of whole words. A reserved one reads 0 and ignores writes. */
  peek(offset: number): number {
    return this.bank.peek(offset);
  }

  read(offset: number): number {
    return this.bank.read(offset);
  }

  /** `lanes` has ones in the bytes that are written. */
  write(offset: number, value: number, lanes = -1): void {
    this.bank.write(offset, value, lanes);
  }

  /** Adds behaviour to registers, by name. */
  protected hook(hooks: { readonly [N in keyof T]?: RegisterHooks }): void {
    for (const name in hooks) Object.assign(this.bank.slotNamed(name), hooks[name]);
  }

  /** The stored words of a register array. */
  protected words(register: keyof T & string): Uint32Array {
    const { position, spec } = this.bank.slotNamed(register);
    return this.bank.words.subarray(position, position + (spec.count ?? 1));
  }

  protected resetRegisters(): void {
    const { slots, words } = this.bank;
    slots.forEach(({ name, spec, position }) =>
      words.fill(this.resetValue(name), position, position + (spec.count ?? 1)),
    );
  }

  /** Gives a firmware warning, once for each `kind` in this block. */
  warn(kind: string, message: string, pc?: number): void {
    this.engine.warnings.warn(`${this.name}.${kind}`, message, pc);
  }
}
