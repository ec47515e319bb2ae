import type { Machine } from '../../board/machine';
import { all } from '../traps';
import type { Signal } from './signals';
import { Track } from './track';

export interface Moment {
  readonly cycle: number;
  readonly time: number;
}

/**
 * Records signals over one unbroken stretch of a run. Going back leaves the record as it is, until a new future
 * replaces its end. Going anywhere outside the stretch starts another.
 */
export class Recorder {
  /** One for each signal. */
  readonly tracks: readonly Track[];
  /** Stops watching. */
  readonly close: () => void;
  private first: Moment;
  private last: Moment;

  constructor(
    private readonly machine: Machine,
    readonly signals: readonly Signal[],
    capacity?: number,
  ) {
    const { door, engine } = machine;
    this.tracks = signals.map(() => new Track(capacity));
    this.first = this.last = this.now;
    this.close = all([
      ...signals.map((signal, index) => signal.watch(() => this.sample(index))),
      engine.state.beforeRestore.add(() => this.catchUp()),
      engine.state.onRestore.add(() => this.now.cycle > this.last.cycle && this.cutAt(0)),
      door.onInput.add(() => this.catchUp()),
      door.onNewFuture.add(() => this.now.cycle <= this.last.cycle && this.cutAt(this.now.cycle)),
    ]);
    this.catchUp();
  }

  get start(): Moment {
    return this.first;
  }

  /** The furthest that the run has been, which after a step back is later than the present. */
  get end(): Moment {
    this.catchUp();
    return this.last;
  }

  private get now(): Moment {
    const { cycle, time } = this.machine.clock;
    return { cycle, time };
  }

  private sample(index: number): void {
    const { cycle, time } = this.machine.clock;
    if (cycle >= this.last.cycle) this.tracks[index].add(time, cycle, this.signals[index].read());
  }

  /** It also picks up what changed unannounced, as by a debugger's write. */
  private catchUp(): void {
    if (this.machine.clock.cycle < this.last.cycle) return;
    this.last = this.now;
    this.signals.forEach((_, index) => this.sample(index));
  }

  private cutAt(cycle: number): void {
    for (const track of this.tracks) track.cutAt(cycle);
    this.last = this.now;
    if (cycle <= this.first.cycle) this.first = this.last;
    this.catchUp();
  }
}
