import { overlap, without, type Range } from './range';
import { Track } from './track';

/** At 24 bytes each, 6 MB a signal. */
export const MOST_CHANGES = 1 << 18;
/** A view is drawn in no more columns than this, and a full record keeps the detail for them. */
export const MOST_COLUMNS = 2048;
const MOST_STRETCHES = 256;

/** A recorded range. Changes that are closer together than `grain` may have been left out; at 0 it has them all. */
export interface Stretch extends Range {
  readonly grain: number;
}

/** Buckets of such a size nest, so thinning twice loses no more than thinning once. */
const grainFor = (span: number, buckets: number): number => 2 ** Math.ceil(Math.log2(Math.max(span / buckets, 1)));

function joined(stretches: readonly Stretch[]): Stretch[] {
  const result: Stretch[] = [];
  for (const stretch of stretches) {
    const last = result.at(-1);
    if (last?.to === stretch.from && last.grain === stretch.grain)
      result[result.length - 1] = { ...last, to: stretch.to };
    else result.push(stretch);
  }
  return result;
}

/** The stretches, or the parts of them, that lie in a range. */
const within = (stretches: readonly Stretch[], range: Range): Stretch[] =>
  stretches.map((each) => ({ ...each, ...overlap(each, range) })).filter(({ from, to }) => from < to);

/**
 * What is known of one signal: any stretches of a run, recorded in any order. Where a gap or a thinned stretch ends,
 * an entry of the track gives the value there, and need not be a change.
 */
export class SignalRecord {
  constructor(
    public track = new Track(),
    /** In order. */
    public stretches: readonly Stretch[] = [],
  ) {}

  /** The parts of a range that are not known to this detail. */
  gaps(range: Range, grain = 0): Range[] {
    const detailed = this.stretches.filter((each) => each.grain <= grain);
    return without(range, detailed);
  }

  isExactAt(time: number): boolean {
    return this.stretches.some(({ from, to, grain }) => grain === 0 && from <= time && time <= to);
  }

  /** Whether an entry of the track is a change. */
  isEdge(index: number): boolean {
    const time = this.track.times[index];
    return index > 0 && index < this.track.length && this.stretches.some(({ from, to }) => from < time && time <= to);
  }

  /** Merges in a new capture: a first value, and every change from then until `to`. */
  insert(capture: Track, to: number): void {
    const { track, stretches } = this;
    const [from] = capture.times;
    const goesOn = stretches.some((each) => each.from <= to && to < each.to);
    if (to < (stretches.at(-1)?.to ?? 0) && this.gaps({ from, to }).length === 0) return;
    const last = track.indexAt(to);
    // A change is stamped with the start of its instruction, so a capture that ends there has missed it.
    if (goesOn && track.times[last] === to) capture.add(to, track.cycles[last], track.values[last]);
    const before = track.indexBefore(from);
    // The last entry of a thinned stretch need not be its last change.
    const isSame =
      stretches.some((each) => each.grain === 0 && each.from < from && from <= each.to) &&
      Object.is(track.values[before], capture.values[0]);
    track.replace(before + 1, last + 1, capture, Number(isSame));
    this.stretches = joined([
      ...within(stretches, { from: -Infinity, to: from }),
      { from, to, grain: 0 },
      ...within(stretches, { from: to, to: Infinity }),
    ]);
  }

  /** Forgets this time and all after it. */
  cutAt(time: number): void {
    this.track.length = this.track.indexBefore(time) + 1;
    this.stretches = within(this.stretches, { from: -Infinity, to: time });
  }

  /**
   * Thins the record if it has over `capacity` entries. Half that many changes, up to the end of `focus`, stay exact.
   * Of the rest, enough stay to draw `focus` and the whole record.
   */
  fit(capacity: number, focus: Range): void {
    if (this.stretches.length > MOST_STRETCHES) this.forgetFarthest(focus);
    const { track, stretches } = this;
    if (track.length <= capacity) return;
    const buckets = capacity >> 6;
    const last = Math.min(Math.max(track.indexAt(focus.to) + buckets, capacity >> 1), track.length - 1);
    const exact = {
      from: track.times[last - (capacity >> 1)],
      to: last + 1 < track.length ? track.times[last] : Infinity,
    };
    const coarse = grainFor(stretches[stretches.length - 1].to - stretches[0].from, buckets);
    const fine = Math.min(grainFor(focus.to - focus.from, buckets), coarse);
    const bounds = [-Infinity, exact.from, exact.to, focus.from, focus.to, Infinity].sort((a, b) => a - b);
    const parts = bounds.slice(1).flatMap((to, index) => within(stretches, { from: bounds[index], to }));
    const holds = (outer: Range, { from, to }: Range): boolean => outer.from <= from && to <= outer.to;

    const thinned = new Track();
    let next = 0;
    this.stretches = joined(
      parts.map((part) => {
        const grain = holds(exact, part) ? 0 : holds(focus, part) ? fine : coarse;
        const [start, lengthBefore] = [next, thinned.length];
        next = track.indexAt(part.to) + 1;
        thinned.appendPeaks(track, start, next, grain);
        const hasLost = thinned.length - lengthBefore < next - start;
        return hasLost ? { ...part, grain: Math.max(part.grain, grain) } : part;
      }),
    );
    this.track = thinned;
  }

  private forgetFarthest(focus: Range): void {
    const nearest = this.stretches.findLastIndex(({ from }) => from <= focus.to);
    const kept = this.stretches.slice(Math.max(nearest - MOST_STRETCHES / 2, 0)).slice(0, (3 * MOST_STRETCHES) / 4);
    this.track = this.track.slice({ from: kept[0].from, to: kept[kept.length - 1].to });
    this.stretches = kept;
  }
}
