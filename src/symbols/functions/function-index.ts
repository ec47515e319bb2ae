import { type AddressRange, firstOf, inRanges, lazy, memoise, RangeMap } from '../../engine';
import { At, type DebugInfo, type Die, rangesOf, Tag, type Unit, withoutThumbBit } from '../dwarf';
import { BLOCK_TAGS } from '../names/name-index';

function liveRanges(die: Die): AddressRange[] | undefined {
  return rangesOf(die)?.filter(({ start }) => die.unit.sections.isLiveCode(start) && !die.unit.isDiscarded());
}

/** Where a function, an inlined call or a block is entered. */
export function entryOf(die: Die): number | undefined {
  const entry = die.own(At.EntryPc);
  const start = liveRanges(die)?.at(0)?.start ?? die.own(At.LowPc)?.address;
  const address = entry?.address ?? (start === undefined ? undefined : start + (entry?.number ?? 0));
  return address === undefined ? undefined : withoutThumbBit(address);
}

const isScope = ({ tag }: Die): boolean => tag === Tag.InlinedSubroutine || BLOCK_TAGS.includes(tag);

/** Finds the entries of code by address, reading only the units that cover it. */
export class FunctionIndex {
  constructor(private readonly info: DebugInfo) {}

  /** Undefined if the entry names no code; empty if its code was discarded. */
  readonly rangesOf = memoise(liveRanges);

  private readonly inUnit = memoise((unit: Unit) => {
    const functions = unit.load().filter(({ tag }) => tag === Tag.Subprogram);
    return new RangeMap(functions.flatMap((die) => this.rangesOf(die)?.map((range) => ({ ...range, die })) ?? []));
  });

  private readonly units = lazy(() => {
    const extents = (unit: Unit): readonly AddressRange[] => {
      // A range from 0 may be discarded code or the vector table, so use its functions' ranges.
      const declared = rangesOf(unit.root);
      const trusted = declared && (unit.root.has(At.Ranges) || declared.every(({ start }) => start > 0));
      return trusted ? (this.rangesOf(unit.root) ?? []) : this.inUnit(unit).sorted;
    };
    const compiled = this.info.units().filter((unit) => !unit.definedType);
    return new RangeMap(compiled.flatMap((unit) => extents(unit).map(({ start, end }) => ({ start, end, unit }))));
  });

  /** The first result of `find` among the units that cover the address. */
  fromUnitAt<T>(address: number, find: (unit: Unit) => T | undefined): T | undefined {
    return firstOf(this.units().allAt(address), ({ unit }) => find(unit));
  }

  /** The function at an address, never an inlined call. */
  at(address: number): Die | undefined {
    return this.fromUnitAt(address, (unit) => this.inUnit(unit).at(address)?.die);
  }

  all(): Die[] {
    return [...new Set(this.info.units().flatMap((unit) => this.inUnit(unit).sorted.map(({ die }) => die)))];
  }

  /** The blocks and inlined calls directly inside a scope. A block that names no code is part of its parent. */
  private readonly inner = memoise((scope: Die) => {
    const scopes = scope.descendants((die) => this.isTransparent(die)).filter(isScope);
    return new RangeMap(scopes.flatMap((die) => this.rangesOf(die)?.map((range) => ({ ...range, die })) ?? []));
  });

  isTransparent(die: Die): boolean {
    return BLOCK_TAGS.includes(die.tag) && this.rangesOf(die) === undefined;
  }

  /** The function, then each block and inlined call around the address, outermost first. */
  scopesAt(address: number): Die[] {
    const scopes: Die[] = [];
    for (let scope = this.at(address); scope; scope = this.inner(scope).at(address)?.die) scopes.push(scope);
    return scopes;
  }

  /** A function and every call that was inlined into it. */
  readonly instancesIn = memoise((host: Die): Die[] => [
    host,
    ...host.descendants(isScope).filter(({ tag }) => tag === Tag.InlinedSubroutine),
  ]);

  covers(die: Die, address: number): boolean {
    return inRanges(this.rangesOf(die) ?? [], address);
  }

  /** An inlined call is discarded if its host function is, whatever address it claims. */
  isLive(die: Die): boolean {
    let host: Die | undefined = die;
    while (host && isScope(host)) host = host.parent;
    return entryOf(die) !== undefined && !!host && !!this.rangesOf(host)?.length;
  }
}
