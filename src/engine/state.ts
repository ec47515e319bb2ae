import { Listeners } from './listeners';

const PAGE_BYTES = 1024;
const NO_WORDS = new Int32Array();

type TypedArray = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float64Array;
type Container = Record<string, unknown>;

/** A saved typed array. Pages that did not change are shared with the snapshot before. */
class SavedArray {
  constructor(
    readonly type: new (length: number) => TypedArray,
    readonly length: number,
    readonly pages: readonly Uint8Array[],
  ) {}
}

export interface Snapshot {
  readonly parts: Readonly<Container>;
  /** Roughly how many bytes it holds that it does not share with the snapshot it was based on. */
  readonly ownBytes: number;
}

/**
 * All state of a machine, as named parts of plain data: numbers, strings, booleans, null, typed arrays, arrays and
 * records. A restore writes into the objects that are there, so references to a part or into it stay good.
 * A frozen object is a constant: it is saved and restored by reference.
 */
export class StateStore {
  /** For caches that derive from state. */
  readonly onRestore = new Listeners();
  readonly beforeRestore = new Listeners();
  private readonly parts: Container = {};
  private readonly included: StateStore[] = [];
  private isSealed = false;

  add<T extends object>(name: string, initial: T): T {
    if (name in this.parts) throw new Error(`Two parts of the state are named ${name}.`);
    this.assertOpen(`The state ${name}`);
    this.parts[name] = initial;
    return initial;
  }

  /** Makes all the state of another machine a part of this one's. */
  include(name: string, other: StateStore): void {
    this.add(name, other.parts);
    this.included.push(other);
    this.beforeRestore.add(() => other.beforeRestore.emit());
    this.onRestore.add(() => other.onRestore.emit());
  }

  /** Ends the building of the machine, as its first run or snapshot does. */
  seal(): void {
    this.isSealed = true;
    for (const other of this.included) other.seal();
  }

  /** What is added to a machine later is in none of its earlier snapshots, so going back would not restore it. */
  assertOpen(what: string): void {
    if (this.isSealed) throw new Error(`${what} is added too late: the machine has already run or been saved.`);
  }

  save(base?: Snapshot): Snapshot {
    this.seal();
    const tally = { bytes: 0 };
    const parts = saveValue(this.parts, base?.parts, tally) as Container;
    return { parts, ownBytes: tally.bytes };
  }

  restore(snapshot: Snapshot): void {
    this.beforeRestore.emit();
    restoreValue(this.parts, snapshot.parts);
    this.onRestore.emit();
  }
}

const isConstant = (value: unknown): boolean => typeof value !== 'object' || value === null || Object.isFrozen(value);
const bytesOf = (array: TypedArray): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Returns `base` itself where nothing changed, so that snapshots share what they can. Most parts never change. */
function saveValue(value: unknown, base: unknown, tally: { bytes: number }): unknown {
  if (typeof value === 'function') throw new Error('State must be plain data, not a function.');
  if (typeof value === 'string' && value !== base) tally.bytes += textBytes(value);
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) return saveArray(value as TypedArray, base, tally);
  if (Object.isFrozen(value)) return value;
  const before = isConstant(base) || Array.isArray(base) !== Array.isArray(value) ? undefined : base;
  if (Array.isArray(value)) return saveList(value, before as unknown[] | undefined, tally);
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    throw new Error(`State must be plain data, not a ${value.constructor.name}.`);
  }
  return saveRecord(value as Container, before as Container | undefined, tally);
}

/** Estimates the memory that a string costs: V8's heap grows to about four times what is in use. */
export const textBytes = (text: string): number => 4 * text.length;

const containerBytes = (count: number): number => 32 + 16 * count;

function saveList(list: unknown[], before: unknown[] | undefined, tally: { bytes: number }): unknown[] {
  const copy = list.map((item, index) => saveValue(item, before?.[index], tally));
  if (before?.length === copy.length && copy.findIndex((item, index) => !Object.is(item, before[index])) < 0)
    return before;
  tally.bytes += containerBytes(copy.length);
  return copy;
}

function saveRecord(record: Container, before: Container | undefined, tally: { bytes: number }): Container {
  const keys = Object.keys(record);
  const parts = Object.values(record);
  const [oldKeys, oldParts] = before ? [Object.keys(before), Object.values(before)] : [[], []];
  let unchanged = oldKeys.length === keys.length;
  for (let i = 0; i < keys.length; i++) {
    const isInPlace = oldKeys[i] === keys[i];
    const old = isInPlace ? oldParts[i] : before?.[keys[i]];
    parts[i] = saveValue(parts[i], old, tally);
    unchanged &&= Object.is(parts[i], old) && (isInPlace || oldKeys.includes(keys[i]));
  }
  if (before && unchanged) return before;
  tally.bytes += containerBytes(keys.length);
  const copy: Container = {};
  keys.forEach((key, i) => (copy[key] = parts[i]));
  return copy;
}

/** Making a view costs more than comparing a small array. */
const views = new WeakMap<TypedArray, DataView>();

function saveArray(array: TypedArray, base: unknown, tally: { bytes: number }): SavedArray {
  const type = array.constructor as SavedArray['type'];
  const before = base instanceof SavedArray && base.type === type && base.length === array.length ? base : undefined;
  let live = views.get(array);
  if (!live) views.set(array, (live = new DataView(array.buffer, array.byteOffset, array.byteLength)));
  const { byteLength } = live;
  const pages: Uint8Array[] = [];
  for (let start = 0; start < byteLength; start += PAGE_BYTES) {
    const old = before?.pages[pages.length];
    if (old && matches(live, start, old)) {
      pages.push(old);
    } else {
      pages.push(bytesOf(array).slice(start, start + PAGE_BYTES));
      tally.bytes += 200 + Math.min(PAGE_BYTES, byteLength - start);
    }
  }
  if (before?.pages.every((page, index) => page === pages[index])) return before;
  tally.bytes += 64 + 8 * pages.length;
  return new SavedArray(type, array.length, pages);
}

function matches(live: DataView, start: number, page: Uint8Array): boolean {
  const words = page.length < PAGE_BYTES ? NO_WORDS : new Int32Array(page.buffer);
  for (let i = 0; i < words.length; i++) if (live.getInt32(start + 4 * i, true) !== words[i]) return false;
  for (let i = words.length * 4; i < page.length; i++) if (live.getUint8(start + i) !== page[i]) return false;
  return true;
}

function restoreValue(live: unknown, saved: unknown): unknown {
  if (saved instanceof SavedArray) {
    const array = live instanceof saved.type && live.length === saved.length ? live : new saved.type(saved.length);
    const bytes = bytesOf(array);
    saved.pages.forEach((page, index) => bytes.set(page, index * PAGE_BYTES));
    return array;
  }
  if (isConstant(saved)) return saved;
  const isList = Array.isArray(saved);
  const reusable = !ArrayBuffer.isView(live) && !isConstant(live) && Array.isArray(live) === isList;
  const into = (reusable ? live : isList ? [] : {}) as Container;
  const from = saved as Container;
  if (isList) into.length = saved.length;
  else for (const key of Object.keys(into)) if (!(key in from)) Reflect.deleteProperty(into, key);
  for (const key of Object.keys(from)) into[key] = restoreValue(into[key], from[key]);
  return into;
}
