/** Range lists and location lists, which differ only in that an entry of the latter carries an expression. */
import { type AddressRange, inRange } from '../../engine';
import { At, Form } from './constants';
import type { Attribute, Die, Unit } from './die';
import { soleRegister } from './environment';
import { attempt, DwarfError, Reader } from './reader';

interface Entry extends AddressRange {
  readonly expression?: Uint8Array;
}

/** As location lists number them. Range lists have no `Default`, so their later kinds are one lower. */
const enum Kind {
  End,
  BaseIndex,
  IndexIndex,
  IndexLength,
  OffsetPair,
  Default,
  Base,
  StartEnd,
  StartLength,
  GnuViewPair,
}

const BASE_SELECTOR = 0xffffffff;

function* pairs(unit: Unit, offset: number, locations: boolean): Generator<Entry> {
  const reader = new Reader(unit.sections.debug(locations ? 'loc' : 'ranges'), offset);
  const readExpression = (): Uint8Array | undefined => (locations ? reader.block(reader.unsigned(2)) : undefined);
  for (let base = unit.baseAddress(); ;) {
    const [start, end] = [reader.unsigned(4), reader.unsigned(4)];
    if (start === 0 && end === 0) return;
    if (start === BASE_SELECTOR) base = end;
    else yield { start: base + start, end: base + end, expression: readExpression() };
  }
}

function* taggedEntries(unit: Unit, attribute: Attribute, locations: boolean): Generator<Entry> {
  const section = locations ? 'loclists' : 'rnglists';
  let offset = attribute.raw;
  if (attribute.form === Form.Loclistx || attribute.form === Form.Rnglistx) {
    const table = unit.root.own(locations ? At.LoclistsBase : At.RnglistsBase)?.raw ?? 0;
    offset = table + unit.tableEntry(section, table, offset);
  }
  const reader = new Reader(unit.sections.debug(section), offset);
  const indexed = (): number => unit.indexedAddress(reader.uleb());
  const entry = (start: number, end = start + reader.uleb()): Entry => ({
    start,
    end,
    expression: locations ? reader.block(reader.uleb()) : undefined,
  });
  let base = unit.baseAddress();
  let fallback: Entry | undefined;
  for (let code = reader.u8(); code !== Kind.End; code = reader.u8()) {
    const kind = !locations && code >= Kind.Default ? code + 1 : code;
    if (kind === Kind.BaseIndex) base = indexed();
    else if (kind === Kind.Base) base = reader.unsigned(4);
    else if (kind === Kind.IndexIndex) yield entry(indexed(), indexed());
    else if (kind === Kind.IndexLength) yield entry(indexed());
    else if (kind === Kind.OffsetPair) yield entry(base + reader.uleb(), base + reader.uleb());
    else if (kind === Kind.StartEnd) yield entry(reader.unsigned(4), reader.unsigned(4));
    else if (kind === Kind.StartLength) yield entry(reader.unsigned(4));
    else if (kind === Kind.Default) fallback = entry(0, Infinity);
    else if (kind === Kind.GnuViewPair) for (let i = 0; i < 2; i++) reader.uleb();
    else throw new DwarfError(`a list has an entry of the unknown kind ${code}`);
  }
  if (fallback) yield fallback;
}

function entries(attribute: Attribute, locations: boolean): Iterable<Entry> {
  const { unit } = attribute;
  return unit.version >= 5 ? taggedEntries(unit, attribute, locations) : pairs(unit, attribute.raw, locations);
}

export const withoutThumbBit = (address: number): number => address - (address % 2);

/** The code that an entry covers, in the order given. Undefined if it does not say. */
export function rangesOf(die: Die): AddressRange[] | undefined {
  const list = die.own(At.Ranges);
  const [low, high] = [die.own(At.LowPc)?.address, die.own(At.HighPc)];
  let ranges: AddressRange[];
  if (list) ranges = attempt(() => [...entries(list, false)]) ?? [];
  else if (low !== undefined && high) ranges = [{ start: low, end: high.address ?? withoutThumbBit(low) + high.raw }];
  else return undefined;
  return ranges
    .map(({ start, end }) => ({ start: withoutThumbBit(start), end: withoutThumbBit(end) }))
    .filter(({ start, end }) => start < end);
}

/** The expression of a location attribute that holds at `pc`, be it the only one or from a list. */
export function expressionAt(attribute: Attribute, pc: number): Uint8Array | undefined {
  const { block } = attribute;
  if (block) return block;
  for (const entry of entries(attribute, true)) if (inRange(entry, pc)) return entry.expression;
  return undefined;
}

/** Where a location list puts its variable in one register, with neighbouring entries joined. */
export function registerRanges(attribute: Attribute): (AddressRange & { readonly register: number })[] {
  const ranges: { start: number; end: number; register: number }[] = [];
  if (attribute.block) return ranges;
  for (const { start, end, expression } of attempt(() => [...entries(attribute, true)]) ?? []) {
    const [last, register] = [ranges.at(-1), soleRegister(expression)];
    if (last?.end === start && last.register === register) last.end = end;
    else if (register !== undefined && start < end) ranges.push({ start, end, register });
  }
  return ranges;
}
