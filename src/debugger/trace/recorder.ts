import type { Machine } from '../../machine/machine';
import type { Range } from './range';
import { MOST_CHANGES, SignalRecord } from './record';
import type { Signal } from './signals';
import { Track } from './track';

/** Of all signals together: 100 MB. */
const MOST_CHANGES_IN_ALL = 1 << 22;

interface Input {
  readonly signal: Signal;
  readonly record: SignalRecord;
  /** Changes not yet merged into the record. */
  readonly capture: Track;
  unwatch?: () => void;
}

/**
 * Records signals as the machine runs, live or in a replay. A step back keeps the records, until new input replaces the
 * future.
 */
export class Recorder {
  private inputs: Input[] = [];
  private isOn = false;

  /** `focus` gives the times whose detail matters most. */
  constructor(
    private readonly machine: Machine,
    private readonly focus: () => Range,
    private readonly mostChanges = MOST_CHANGES,
  ) {
    const { clock, inputLog, engine } = machine;
    engine.state.beforeRestore.add(() => this.catchUp());
    engine.state.onRestore.add(() => this.eachWatched((input) => this.startCapture(input)));
    inputLog.onInput.add(() => this.eachWatched((input) => this.sample(input)));
    inputLog.onNewFuture.add(() => {
      this.catchUp();
      for (const { record } of this.inputs) record.cutAt(clock.time);
    });
  }

  /** How many changes of each signal it keeps. */
  get capacity(): number {
    return Math.min(this.mostChanges, Math.floor(MOST_CHANGES_IN_ALL / this.inputs.length));
  }

  add(signal: Signal): SignalRecord {
    const input = { signal, record: new SignalRecord(), capture: new Track() };
    this.inputs.push(input);
    if (this.isOn) this.watch(input);
    return input.record;
  }

  remove(record: SignalRecord): void {
    this.inputs.find((input) => input.record === record)?.unwatch?.();
    this.inputs = this.inputs.filter((input) => input.record !== record);
  }

  start(): void {
    if (!this.isOn) for (const input of this.inputs) this.watch(input);
    this.isOn = true;
  }

  /** Keeps the records. A stopped recorder costs the run nothing. */
  stop(): void {
    this.catchUp();
    this.isOn = false;
    for (const input of this.inputs) input.unwatch?.();
    for (const input of this.inputs) input.unwatch = undefined;
  }

  /** Brings the records up to the present. It also picks up what changed unannounced, as by a debugger's write. */
  catchUp(): void {
    this.eachWatched((input) => {
      this.sample(input);
      this.endCapture(input);
    });
  }

  private eachWatched(action: (input: Input) => void): void {
    if (this.isOn) for (const input of this.inputs) action(input);
  }

  private watch(input: Input): void {
    this.startCapture(input);
    input.unwatch = input.signal.watch(() => this.sample(input));
  }

  private sample(input: Input): void {
    const { cycle, time } = this.machine.clock;
    input.capture.add(time, cycle, input.signal.read());
    if (input.capture.length > this.mostChanges >> 4) this.endCapture(input);
  }

  private startCapture(input: Input): void {
    input.capture.length = 0;
    this.sample(input);
  }

  private endCapture(input: Input): void {
    const { record, capture } = input;
    record.insert(capture, Math.max(this.machine.clock.time, capture.times[capture.length - 1]));
    record.fit(this.capacity, this.focus());
    this.startCapture(input);
  }
}
