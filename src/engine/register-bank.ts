import type { Engine } from './engine';
import { accessMask, type RegisterSpec, type RegisterTable } from './register-table';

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

/** The same members in the same order for every register, so that V8 sees one object shape. */
export interface Slot {
  readonly name: string;
  readonly spec: RegisterSpec;
  /** The index of its first word in the bank's storage. */
  readonly position: number;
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

const BLOCK_WORDS = 1024;
const INDEX_BITS = 8;
const INDEX_MASK = (1 << INDEX_BITS) - 1;

/** Storage and access rules for a block's registers. With no subclasses, calls from the bus stay monomorphic. */
export class RegisterBank {
  readonly words: Uint32Array;
  readonly slots: Slot[] = [];
  /** For each word: 1 + its slot's index in the high bits, and its index within the slot in the low ones; or 0. */
  private readonly places = new Uint16Array(BLOCK_WORDS);

  constructor(
    private readonly engine: Engine,
    private readonly name: string,
    table: RegisterTable,
  ) {
    let position = 0;
    for (const register in table) {
      this.addSlot(register, table[register], position);
      position += table[register].count ?? 1;
    }
    this.words = engine.state.add(`${name}.registers`, new Uint32Array(position));
  }

  slotAt(offset: number): Slot | undefined {
    const place = this.places[offset >> 2];
    return place ? this.slotOf(place) : undefined;
  }

  slotNamed(register: string): Slot {
    const slot = this.slots.find(({ name }) => name === register);
    if (!slot) throw new Error(`${this.name} has no register ${register}.`);
    return slot;
  }

  peek(offset: number): number {
    const place = this.places[offset >> 2];
    return place ? this.valueOf(this.slotOf(place), place & INDEX_MASK) : 0;
  }

  read(offset: number): number {
    const place = this.places[offset >> 2];
    if (!place) return 0;
    const slot = this.slotOf(place);
    const index = place & INDEX_MASK;
    const value = this.valueOf(slot, index);
    if (slot.read && !slot.isSpent?.(index)) {
      this.engine.clock.wasConsulted = true;
      slot.read(index);
    }
    return value;
  }

  write(offset: number, value: number, lanes = -1): void {
    const place = this.places[offset >> 2];
    if (!place) return;
    const slot = this.slotOf(place);
    const index = place & INDEX_MASK;
    const position = positionOf(slot, index);
    const previous = this.words[position];
    const written = ((value & lanes) | (previous & ~lanes & slot.stored & ~slot.hidden)) >>> 0;
    if (slot.accept && !slot.accept(written, index)) return;
    const kept = previous & ~slot.stored & ~(written & slot.clearable);
    this.words[position] = kept | (written & (slot.stored | slot.settable));
    if (slot.write) slot.write(written, previous, index);
    else if (slot.spec.access === 'ro') this.warnOfReadOnly(`${this.name}.${slot.name}`);
  }

  private slotOf(place: number): Slot {
    return this.slots[(place >> INDEX_BITS) - 1];
  }

  private valueOf(slot: Slot, index: number): number {
    return (slot.value ? slot.value(index) : this.words[positionOf(slot, index)] & ~slot.hidden) >>> 0;
  }

  private warnOfReadOnly(register: string): void {
    const message = `${register} is read-only, so this write does nothing. Check which register was meant.`;
    this.engine.warnings.warn(`${register}.read-only`, message);
  }

  private addSlot(name: string, spec: RegisterSpec, position: number): void {
    const writable = spec.written ? 0 : -1;
    const hidden = accessMask(spec, 'wo');
    const number = this.slots.push({
      name,
      spec,
      position,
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
    });
    const words = spec.count ?? (spec.span ?? 4) / 4;
    const place = (offset: number): void => {
      for (let index = 0; index < words; index++) this.places[offset / 4 + index] = (number << INDEX_BITS) | index;
    };
    place(spec.offset);
    spec.alsoAt?.forEach(place);
  }
}

const positionOf = (slot: Slot, index: number): number => (slot.isArray ? slot.position + index : slot.position);
