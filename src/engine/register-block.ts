import type { Engine } from './engine';
import { accessMask, fieldMask, type RegisterSpec, type RegisterTable } from './register-table';

/** A stored register as its block sees it: `value`, and each field by name, all free of access rules. */
export type RegisterView<R extends RegisterSpec> = { value: number } & { -readonly [F in keyof R['fields']]: number };
export type RegisterViews<T extends RegisterTable> = { readonly [N in keyof T]: RegisterView<T[N]> };

/** How a register behaves beyond its table. `index` is the word within an array or span. */
export interface RegisterHooks {
  /** What a read or a peek gives in place of the stored value. It must change nothing. */
  value?(index: number): number;
  /** The side effect of a read by firmware, after `value`. */
  read?(index: number): void;
  /** Whether `read` would do nothing now. Give it for a register that is polled, so that the polling can be skipped. */
  isSpent?(index: number): boolean;
  /** Called before a write is stored. Return false to drop it. */
  accept?(written: number, index: number): boolean;
  /** Called after a write is stored by the access rules. `written` holds what the bus sent, in every field. */
  write?(written: number, previous: number, index: number): void;
}

/** The same members in the same order for every register, so that the bus meets one shape. */
interface Slot {
  readonly name: string;
  readonly spec: RegisterSpec;
  readonly cell: number;
  readonly isArray: boolean;
  readonly stored: number;
  readonly clearable: number;
  readonly settable: number;
  readonly hidden: number;
  value: RegisterHooks['value'];
  read: RegisterHooks['read'];
  isSpent: RegisterHooks['isSpent'];
  accept: RegisterHooks['accept'];
  write: RegisterHooks['write'];
}

/** A block of registers as the bus, the views and the SVD see it. */
export interface BusBlock {
  readonly name: string;
  readonly about: string;
  readonly base: number;
  readonly table: RegisterTable;
  /** One line on what the block is doing now, such as "115200 8N1, RX 3/16". */
  summary(): string;
  registerAt(offset: number): { readonly name: string; readonly spec: RegisterSpec } | undefined;
  resetValue(register: string): number;
  /** Offsets are of whole words. A reserved one reads 0 and ignores writes. */
  peek(offset: number): number;
  read(offset: number): number;
  /** `lanes` has ones in the bytes that are written. */
  write(offset: number, value: number, lanes?: number): void;
}

export interface BlockIdentity {
  readonly name: string;
  readonly about: string;
  readonly base: number;
  /** Reset values in which this instance differs from the table. */
  readonly resetValues?: Readonly<Record<string, number>>;
}

type ViewClass = new (cells: Uint32Array, cell: number) => object;
const viewClasses = new WeakMap<RegisterSpec, ViewClass>();

function viewClassFor(spec: RegisterSpec): ViewClass {
  const known = viewClasses.get(spec);
  if (known) return known;
  class View {
    constructor(
      readonly cells: Uint32Array,
      readonly cell: number,
    ) {}
    get value(): number {
      return this.cells[this.cell];
    }
    set value(value: number) {
      this.cells[this.cell] = value;
    }
  }
  for (const [name, field] of Object.entries(spec.fields)) {
    const mask = fieldMask(field);
    const { lsb } = field;
    Object.defineProperty(View.prototype, name, {
      get(this: View): number {
        return (this.cells[this.cell] & mask) >>> lsb;
      },
      set(this: View, value: number): void {
        this.cells[this.cell] = (this.cells[this.cell] & ~mask) | ((value << lsb) & mask);
      },
    });
  }
  viewClasses.set(spec, View);
  return View;
}

/** Storage and access rules for a register table. A subclass adds behaviour with `hook`. */
export abstract class RegisterBlock<T extends RegisterTable> implements BusBlock {
  readonly name: string;
  readonly about: string;
  readonly base: number;
  readonly regs: RegisterViews<T>;
  private readonly cells: Uint32Array;
  private readonly slots = new Map<string, Slot>();
  private readonly slotByWord: (Slot | undefined)[] = new Array<Slot | undefined>(1024).fill(undefined);
  private readonly indexByWord = new Uint8Array(1024);

  constructor(
    protected readonly engine: Engine,
    private readonly identity: BlockIdentity,
    readonly table: T,
  ) {
    ({ name: this.name, about: this.about, base: this.base } = identity);
    const words = Object.values(table).reduce((sum, spec) => sum + (spec.count ?? 1), 0);
    this.cells = engine.state.add(`${this.name}.registers`, new Uint32Array(words));
    const views: [string, object][] = [];
    let cell = 0;
    for (const [name, spec] of Object.entries(table)) {
      this.addSlot(name, spec, cell);
      views.push([name, new (viewClassFor(spec))(this.cells, cell)]);
      cell += spec.count ?? 1;
    }
    this.regs = Object.fromEntries(views) as RegisterViews<T>;
    this.resetRegisters();
  }

  abstract summary(): string;

  registerAt(offset: number): Slot | undefined {
    return this.slotByWord[offset >> 2];
  }

  resetValue(register: string): number {
    return this.identity.resetValues?.[register] ?? this.table[register].reset ?? 0;
  }

  peek(offset: number): number {
    const slot = this.slotByWord[offset >> 2];
    if (slot === undefined) return 0;
    const index = this.indexByWord[offset >> 2];
    return (slot.value ? slot.value(index) : this.cells[cellOf(slot, index)] & ~slot.hidden) >>> 0;
  }

  read(offset: number): number {
    const value = this.peek(offset);
    const slot = this.slotByWord[offset >> 2];
    if (slot?.read && !slot.isSpent?.(this.indexByWord[offset >> 2])) {
      this.engine.clock.wasConsulted = true;
      slot.read(this.indexByWord[offset >> 2]);
    }
    return value;
  }

  write(offset: number, value: number, lanes = -1): void {
    const slot = this.slotByWord[offset >> 2];
    if (slot === undefined) return;
    const index = this.indexByWord[offset >> 2];
    const cell = cellOf(slot, index);
    const previous = this.cells[cell];
    const written = ((value & lanes) | (previous & ~lanes & slot.stored & ~slot.hidden)) >>> 0;
    if (slot.accept && !slot.accept(written, index)) return;
    const kept = previous & ~slot.stored & ~(written & slot.clearable);
    this.cells[cell] = kept | (written & (slot.stored | slot.settable));
    if (slot.write) slot.write(written, previous, index);
    else if (slot.spec.access === 'ro') this.warnOfReadOnly(slot.name);
  }

  /** Adds behaviour to registers, by name. */
  protected hook(hooks: { readonly [N in keyof T]?: RegisterHooks }): void {
    for (const [name, added] of Object.entries(hooks)) Object.assign(this.slot(name), added);
  }

  /** The stored words of a register array. */
  protected words(register: keyof T & string): Uint32Array {
    const { cell, spec } = this.slot(register);
    return this.cells.subarray(cell, cell + (spec.count ?? 1));
  }

  protected resetRegisters(): void {
    for (const { name, spec, cell } of this.slots.values()) {
      this.cells.fill(this.resetValue(name), cell, cell + (spec.count ?? 1));
    }
  }

  /** Gives a firmware warning, once for each `kind` in this block. */
  protected warn(kind: string, message: string, pc?: number): void {
    this.engine.warnings.warn(`${this.name}.${kind}`, message, pc);
  }

  private warnOfReadOnly(register: string): void {
    this.warn(
      `${register}.read-only`,
      `${this.name}.${register} is read-only, so this write does nothing. Check which register was meant.`,
    );
  }

  private slot(name: string): Slot {
    const slot = this.slots.get(name);
    if (!slot) throw new Error(`${this.name} has no register ${name}.`);
    return slot;
  }

  private addSlot(name: string, spec: RegisterSpec, cell: number): void {
    const writable = spec.written ? 0 : -1;
    const hidden = accessMask(spec, 'wo');
    const slot: Slot = {
      name,
      spec,
      cell,
      isArray: spec.count !== undefined,
      stored: (accessMask(spec, 'rw') | hidden) & writable,
      clearable: accessMask(spec, 'w1c') & writable,
      settable: accessMask(spec, 'w1s') & writable,
      hidden,
      value: undefined,
      read: undefined,
      isSpent: undefined,
      accept: undefined,
      write: undefined,
    };
    this.slots.set(name, slot);
    const words = spec.count ?? (spec.span ?? 4) / 4;
    for (const offset of [spec.offset, ...(spec.alsoAt ?? [])]) {
      for (let index = 0; index < words; index++) {
        this.slotByWord[offset / 4 + index] = slot;
        this.indexByWord[offset / 4 + index] = index;
      }
    }
  }
}

const cellOf = (slot: Slot, index: number): number => (slot.isArray ? slot.cell + index : slot.cell);
