import type { Machine } from '../../machine/machine';
import { partitionPoint, type Snapshot, textBytes } from '../../engine';

const HISTORY_BYTES = 256 << 20;
const MOST_SNAPSHOTS = 2000;
/** Host time between recent snapshots, which bounds the cost of seeking there. */
const WORK_BETWEEN_MS = 12;

interface Checkpoint {
  readonly cycle: number;
  readonly time: number;
  readonly instructions: number;
  readonly snapshot: Snapshot;
  /** The bytes that it does not share with the previous snapshot. */
  bytes: number;
}

/** Roughly the bytes of plain data that are not shared with `base`. */
function bytesBeyond(value: unknown, base?: unknown): number {
  if (value === base) return 0;
  if (typeof value === 'string') return textBytes(value);
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return 200 + value.byteLength;
  const other = base as Record<string, unknown> | null | undefined;
  let bytes = 48;
  for (const [key, part] of Object.entries(value)) bytes += 16 + bytesBeyond(part, other?.[key]);
  return bytes;
}

/** The states from which the past is replayed: dense near the present, and thinner with distance from it. */
export class Snapshots {
  private readonly list: Checkpoint[] = [];
  private snapshotBytes = 0;
  private log = { count: 0, bytes: 0 };
  private work = { since: undefined as Checkpoint | undefined, milliseconds: 0 };

  constructor(
    private readonly machine: Machine,
    private readonly budget = HISTORY_BYTES,
  ) {
    machine.inputLog.startRecording();
    machine.inputLog.onNewFuture.add(() => {
      for (const { bytes } of this.list.splice(this.indexAfter(machine.clock.cycle))) this.snapshotBytes -= bytes;
      this.log = { count: 0, bytes: 0 };
    });
    this.take();
  }

  get first(): Checkpoint {
    return this.list[0];
  }

  /** Of the snapshots and the recorded inputs. */
  get bytes(): number {
    return this.snapshotBytes + this.logBytes();
  }

  latestAt(cycle: number): Checkpoint {
    return this.list[Math.max(this.indexAfter(cycle) - 1, 0)];
  }

  latestAtTime(time: number): Checkpoint {
    return this.list[Math.max(partitionPoint(this.list, (each) => each.time > time) - 1, 0)];
  }

  /** The latest checkpoint at which at most this many instructions had run. */
  latestWith(instructions: number): Checkpoint | undefined {
    return this.list[partitionPoint(this.list, (each) => each.instructions > instructions) - 1];
  }

  /** Adds host time spent running, and takes a snapshot when one is due. */
  noteWork(milliseconds: number): void {
    const since = this.latestAt(this.machine.clock.cycle);
    if (since !== this.work.since) this.work = { since, milliseconds: 0 };
    this.work.milliseconds += milliseconds;
    if (this.work.milliseconds >= WORK_BETWEEN_MS) this.take();
  }

  restore({ snapshot }: Checkpoint): void {
    this.machine.restore(snapshot);
    this.work.milliseconds = 0;
  }

  take(): void {
    const { clock, cpu } = this.machine;
    const index = this.indexAfter(clock.cycle);
    const before = this.list[index - 1] as Checkpoint | undefined;
    if (before?.cycle === clock.cycle) return;
    const snapshot = this.machine.save(before?.snapshot);
    const { cycle, time } = clock;
    this.list.splice(index, 0, { cycle, time, instructions: cpu.instructions, snapshot, bytes: snapshot.ownBytes });
    this.snapshotBytes += snapshot.ownBytes;
    this.weigh(index + 1);
    this.thin();
  }

  private indexAfter(cycle: number): number {
    return partitionPoint(this.list, (each) => each.cycle > cycle);
  }

  private logBytes(): number {
    const { events } = this.machine.inputLog;
    for (const { log } = this; log.count < events.length; log.count++) log.bytes += bytesBeyond(events[log.count]);
    return this.log.bytes;
  }

  /** Recomputes a snapshot's size. Call when its predecessor changes. */
  private weigh(index: number): void {
    if (index >= this.list.length) return;
    const entry = this.list[index];
    const bytes = bytesBeyond(entry.snapshot.parts, this.list[index - 1]?.snapshot.parts);
    this.snapshotBytes += bytes - entry.bytes;
    entry.bytes = bytes;
  }

  private remove(index: number): void {
    this.snapshotBytes -= this.list.splice(index, 1)[0].bytes;
    this.weigh(index);
  }

  private thin(): void {
    const { list, machine } = this;
    // Inputs cannot be thinned, so a log that is too large loses its start, but never during a replay.
    if (this.logBytes() > this.budget / 2 && !machine.inputLog.isInPast) {
      const { events } = machine.inputLog;
      const cut = events[events.length >> 1].cycle;
      while (list.length > 1 && list[0].cycle <= cut) this.remove(0);
      machine.inputLog.forgetBefore(list[0].cycle);
      this.log = { count: 0, bytes: 0 };
    }
    while (list.length > 2 && (list.length > MOST_SNAPSHOTS || this.bytes > this.budget))
      this.remove(this.leastNeeded());
  }

  /** The snapshot whose removal leaves the smallest gap for its distance from the present; never the first or last. */
  private leastNeeded(): number {
    const { list } = this;
    const present = this.machine.clock.cycle;
    let [best, smallest] = [1, Infinity];
    for (let i = 1; i < list.length - 1; i++) {
      const gap = (list[i + 1].cycle - list[i - 1].cycle) / (Math.abs(list[i].cycle - present) + 1);
      if (gap < smallest) [best, smallest] = [i, gap];
    }
    return best;
  }
}
