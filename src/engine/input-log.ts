import type { Clock } from './clock';
import { Listeners } from './listeners';
import type { StateStore } from './state';

/** Something that came from outside, stamped with its cycle. The host's answer to a question has no channel. */
export interface InputEvent {
  readonly cycle: number;
  readonly channel: string | undefined;
  readonly payload: unknown;
}

/**
 * Record and replay: the one way into a machine, and the one way out. Inputs are logged, so that a run from an earlier
 * snapshot does the same again, and such a replay repeats no output. Payloads and answers are plain data, and nobody
 * changes them afterwards.
 */
export class InputLog {
  /** The furthest cycle that the run has reached. */
  endOfRecording = 0;
  /** For a machine that runs as part of another: that one's log keeps the host's answers, and knows what is a replay. */
  leader: InputLog | undefined;
  /** An input arrived in the past, so what was recorded after it is gone. */
  readonly onNewFuture = new Listeners();
  /** A new input is about to be logged. */
  readonly beforeInput = new Listeners();
  /** An input has been applied, for the first time or again. */
  readonly onInput = new Listeners<InputEvent>();
  private readonly channels = new Map<string, (payload: never) => void>();
  private readonly progress = { taken: 0 };
  private log: InputEvent[] = [];
  private forgotten = 0;
  private recording = false;
  private replaying = false;

  constructor(
    state: StateStore,
    private readonly clock: Clock,
  ) {
    state.add('inputLog', this.progress);
  }

  /** The machine is before the end of the recording. */
  get isInPast(): boolean {
    return this.clock.now.cycle < this.endOfRecording;
  }

  get events(): readonly InputEvent[] {
    return this.log;
  }

  /** The cycle of the next recorded input. */
  get nextInputCycle(): number {
    for (let index = this.progress.taken - this.forgotten; index < this.log.length; index++) {
      if (this.log[index].channel !== undefined) return this.log[index].cycle;
    }
    return Infinity;
  }

  private get next(): InputEvent | undefined {
    return this.log[this.progress.taken - this.forgotten];
  }

  /** Nothing is logged before this call, so that a run that never steps back does not grow. */
  startRecording(): void {
    if (!this.recording) this.forgotten = this.progress.taken;
    this.recording = true;
  }

  /** Declares a kind of input. Call the result between runs, never from inside one. */
  channel<T = void>(name: string, apply: (payload: T) => void): (payload: T) => void {
    if (this.channels.has(name)) throw new Error(`Two input channels are named ${name}.`);
    this.channels.set(name, apply);
    return (payload) => {
      this.beforeInput.emit();
      this.startNewFuture();
      const event = { cycle: this.clock.cycle, channel: name, payload };
      if (this.recording) this.log.push(event);
      this.apply(event, name);
    };
  }

  /** Puts a question to the host from inside a run. A replay gets the first answer, and the host is not asked again. */
  ask<T>(question: () => T): T {
    if (this.leader) return this.leader.ask(question);
    const recorded = this.next;
    if (recorded && recorded.channel === undefined) {
      this.progress.taken++;
      return recorded.payload as T;
    }
    const payload = question();
    if (this.recording) this.log.push({ cycle: this.clock.cycle, channel: undefined, payload });
    this.progress.taken++;
    return payload;
  }

  /** Wraps a function that has an effect outside the machine, such as printing. In a replay the result does nothing. */
  output<A extends unknown[]>(effect: (...args: A) => unknown): (...args: A) => void {
    return (...args) => {
      if (!(this.leader ?? this).replaying) effect(...args);
    };
  }

  /** The run loop says here whether what it runs next is a replay. Returns the previous setting. */
  setReplaying(replaying: boolean): boolean {
    const before = this.replaying;
    this.replaying = replaying;
    return before;
  }

  replayDue(isReady = (): boolean => true): void {
    for (let next = this.next; next?.channel !== undefined && next.cycle <= this.clock.cycle; next = this.next) {
      if (!isReady()) return;
      this.replaying = true;
      this.apply(next, next.channel);
    }
  }

  /** Drops what came before the oldest snapshot that is kept. */
  forgetBefore(cycle: number): void {
    const kept = this.log.findIndex((event) => event.cycle >= cycle);
    const count = kept < 0 ? this.log.length : kept;
    this.log = this.log.slice(count);
    this.forgotten += count;
  }

  /** Makes the present the end of the recorded run. */
  private startNewFuture(): void {
    const wasInThePast = this.isInPast || this.next !== undefined;
    if (this.recording) this.log.length = this.progress.taken - this.forgotten;
    this.endOfRecording = this.clock.cycle;
    this.replaying = false;
    if (wasInThePast) this.onNewFuture.emit();
  }

  private apply(event: InputEvent, channel: string): void {
    this.progress.taken++;
    this.channels.get(channel)?.(event.payload as never);
    this.onInput.emit(event);
  }
}
