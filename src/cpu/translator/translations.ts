import { Listeners } from '../../engine';
import { Seen, type CodeProfile } from '../code-profile';
import { LAYOUT, MEMORY_SIZE } from '../memory-map';
import { ENTRIES_AT, GRANULE_SHIFT } from '../linear-memory';
import { ENTRY_POINT_SHIFT, INDEX_MASK } from './convention';
import type { Region, Step } from './region';

const MAX_TRANSLATIONS = 16_000;

export interface Translation {
  /** Where its function stands in the dispatcher's table. */
  readonly index: number;
  /** The offsets at which the dispatcher enters it. */
  readonly entries: Set<number>;
  /** The offsets of its instructions. */
  readonly offsets: readonly number[];
  readonly granules: ReadonlySet<number>;
  /** Addresses that it exits to because they had not run yet. */
  readonly unvisited: ReadonlySet<number>;
  /** The addresses of its computed jumps. */
  readonly jumps: readonly number[];
  /** How often its code has been translated. */
  readonly generation: number;
}

/** Which translations there are, and which bytes each depends on. */
export class Translations {
  readonly onRemove = new Listeners<Translation>();
  /** The dispatcher's table of entries: a word for each halfword, or 0. */
  readonly entries: Int32Array;
  private readonly byGranule = new Map<number, Set<Translation>>();
  private readonly byIndex = new Map<number, Translation>();
  private readonly generations = new Map<number, number>();
  private readonly freeIndices: number[] = [];

  constructor(
    linearMemory: WebAssembly.Memory,
    private readonly profile: CodeProfile,
  ) {
    this.entries = new Int32Array(linearMemory.buffer, ENTRIES_AT, MEMORY_SIZE / 2);
  }

  get count(): number {
    return this.byIndex.size;
  }

  enteredAt(offset: number): Translation | undefined {
    const entry = this.entries[offset >> 1];
    return entry === 0 ? undefined : this.byIndex.get(entry & INDEX_MASK);
  }

  /** `literals` are the offsets of bytes that became constants. It takes its entry points over from any others. */
  add({ steps, unvisited }: Region, entryPoints: readonly Step[], literals: readonly number[]): Translation {
    if (this.count === MAX_TRANSLATIONS) this.removeAll();
    const entries = entryPoints.map(offsetOfStep);
    for (const entry of entries) {
      const older = this.enteredAt(entry);
      if (older?.entries.delete(entry) && older.entries.size === 0) this.remove(older);
    }
    const offsets = steps.map(offsetOfStep);
    const granules = new Set([...offsets, ...literals].map((offset) => offset >> GRANULE_SHIFT));
    const translation = {
      index: this.freeIndices.pop() ?? this.count + 1,
      entries: new Set(entries),
      offsets,
      granules,
      unvisited,
      jumps: steps.filter(isComputedJump).map(({ decoded }) => decoded.address),
      generation: 1 + Math.max(...entries.map((entry) => this.generations.get(entry) ?? 0)),
    };
    this.byIndex.set(translation.index, translation);
    for (const granule of granules)
      this.byGranule.set(granule, (this.byGranule.get(granule) ?? new Set()).add(translation));
    for (const offset of offsets) this.profile.seen[offset >> 1] |= Seen.Translated;
    entries.forEach((entry, number) => {
      this.entries[entry >> 1] = translation.index | (number << ENTRY_POINT_SHIFT);
      this.generations.set(entry, translation.generation);
    });
    return translation;
  }

  /** The translations that depend on any of these bytes, or on others near them. */
  touching(start: number, end: number): Translation[] {
    const found = new Set<Translation>();
    for (let granule = start >> GRANULE_SHIFT; granule << GRANULE_SHIFT < end; granule++) {
      for (const translation of this.byGranule.get(granule) ?? []) found.add(translation);
    }
    return [...found];
  }

  /** The translations that exit to this address because it had not run when they were made. */
  leavingAt(address: number): Translation[] {
    const leadsThere = (jump: number): boolean => {
      const targets = this.profile.targets.get(jump);
      return targets !== undefined && (targets.has(address) || targets.has(address | 1));
    };
    return [...this.byIndex.values()].filter(
      ({ unvisited, jumps, offsets }) =>
        unvisited.has(address) || (jumps.some(leadsThere) && !offsets.includes(LAYOUT.offsetOf(address))),
    );
  }

  remove(translation: Translation): void {
    this.byIndex.delete(translation.index);
    for (const granule of translation.granules) this.byGranule.get(granule)?.delete(translation);
    for (const offset of translation.offsets) this.profile.seen[offset >> 1] &= ~Seen.Translated;
    for (const entry of translation.entries) this.entries[entry >> 1] = 0;
    this.freeIndices.push(translation.index);
    this.onRemove.emit(translation);
  }

  removeAll(): void {
    for (const translation of this.byIndex.values()) this.remove(translation);
  }
}

const offsetOfStep = ({ decoded }: Step): number => LAYOUT.offsetOf(decoded.address);
const isComputedJump = ({ decoded, findings }: Step): boolean =>
  findings.branch !== undefined && decoded.isComputedBranch && !decoded.flow;
