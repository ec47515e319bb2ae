import { Seen, type CodeProfile } from '../code-profile';
import { MEMORY_SIZE, offsetOf } from '../memory-map';
import { ENTRIES_AT, GRANULE_SHIFT } from '../workspace';
import type { Region } from './region';

/** The dispatcher looks up a 16-bit index, and 0 means none. */
const MAX_TRANSLATIONS = 16_000;

export interface Translation {
  /** The offset that it starts at. */
  readonly entry: number;
  readonly index: number;
  /** The offsets of its instructions. */
  readonly offsets: readonly number[];
  readonly granules: ReadonlySet<number>;
  /** Addresses that it leaves at because they had not run yet. */
  readonly unvisited: ReadonlySet<number>;
}

/** Which translations there are, and which bytes each rests on. */
export class Translations {
  /** For each halfword, the index of the translation that starts there. */
  readonly entries: Uint16Array;
  private readonly byGranule = new Map<number, Set<Translation>>();
  private readonly all = new Set<Translation>();
  private readonly freeIndices: number[] = [];

  constructor(
    workspace: WebAssembly.Memory,
    private readonly profile: CodeProfile,
  ) {
    this.entries = new Uint16Array(workspace.buffer, ENTRIES_AT, MEMORY_SIZE / 2);
  }

  get count(): number {
    return this.all.size;
  }

  /** `literals` are the offsets of bytes that became constants. Returns the index for its function. */
  add({ steps, unvisited }: Region, literals: readonly number[]): number {
    if (this.all.size === MAX_TRANSLATIONS) this.removeAll();
    const offsets = steps.map(({ decoded }) => offsetOf(decoded.address));
    const granules = new Set([...offsets, ...literals].map((offset) => offset >> GRANULE_SHIFT));
    const index = this.freeIndices.pop() ?? this.all.size + 1;
    const translation = { entry: offsets[0], index, offsets, granules, unvisited };
    this.all.add(translation);
    for (const granule of granules)
      this.byGranule.set(granule, (this.byGranule.get(granule) ?? new Set()).add(translation));
    for (const offset of offsets) this.profile.seen[offset >> 1] |= Seen.Translated;
    this.entries[translation.entry >> 1] = index;
    return index;
  }

  /** Those that rest on any of these bytes, or on others near them. */
  touching(start: number, end: number): Translation[] {
    const found = new Set<Translation>();
    for (let granule = start >> GRANULE_SHIFT; granule << GRANULE_SHIFT < end; granule++) {
      for (const translation of this.byGranule.get(granule) ?? []) found.add(translation);
    }
    return [...found];
  }

  leavingAt(address: number): Translation[] {
    return [...this.all].filter(({ unvisited }) => unvisited.has(address));
  }

  remove(translation: Translation): void {
    this.all.delete(translation);
    for (const granule of translation.granules) this.byGranule.get(granule)?.delete(translation);
    for (const offset of translation.offsets) this.profile.seen[offset >> 1] &= ~Seen.Translated;
    this.entries[translation.entry >> 1] = 0;
    this.freeIndices.push(translation.index);
  }

  removeAll(): void {
    for (const translation of this.all) this.remove(translation);
  }
}
