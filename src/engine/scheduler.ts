import type { Clock } from './clock';
import type { StateStore } from './state';

const NOT_TIMED = -1;

/** A timer with a fixed handler. It is made once, with the machine; only its due time is state. */
export class Alarm {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
    private readonly id: number,
  ) {}

  get isSet(): boolean {
    return this.dueCycle !== Infinity;
  }

  get dueCycle(): number {
    return this.scheduler.dueCycle(this.id);
  }

  /** Follows the system clock through changes of frequency. Replaces any earlier setting; Infinity cancels. */
  atCycle(cycle: number): void {
    this.scheduler.schedule(this.id, cycle, NOT_TIMED);
  }

  afterCycles(cycles: number): void {
    this.atCycle(this.clock.cycle + cycles);
  }

  /** Keeps to simulated time, whatever the system clock does. */
  atTime(time: number): void {
    const due = Math.max(time, this.clock.time);
    this.scheduler.scheduleTimed(this.id, this.clock.cycleAt(due), due);
  }

  afterTime(nanoseconds: number): void {
    this.atTime(this.clock.time + nanoseconds);
  }

  cancel(): void {
    this.atCycle(Infinity);
  }
}

/**
 * The one event queue. Alarms fire between instructions, but each sees the clock at the very cycle and time it was due,
 * so that what it schedules in turn does not drift.
 */
export class Scheduler {
  /** The CPU may start instructions before this cycle without checking for events. Not state. */
  horizon = 0;
  /** When the first alarm is due. */
  nextCycle = Infinity;
  /** A handler that took much of the host's time sets it, so that a run checks its deadline at once. Not state. */
  wasSlow = false;
  /** `lateCycle` is the last cycle in which a timed alarm was set that was already due. */
  private readonly due = { cycles: [] as number[], times: [] as number[], held: false, lateCycle: -1 };
  private readonly handlers: (() => void)[] = [];
  private armed: number[] = [];
  private first = -1;
  private isAtBreak = false;

  constructor(
    private readonly state: StateStore,
    private readonly clock: Clock,
  ) {
    state.add('scheduler', this.due);
    state.onRestore.add(() => {
      this.armed = this.handlers.map((_, id) => id).filter((id) => this.due.cycles[id] !== Infinity);
      this.findFirst();
    });
    clock.onFrequencyChange.add(() => this.retime());
  }

  /** Throws once the machine is built. Alarms that are due at the same moment fire in the order in which they were made. */
  alarm(handler: () => void): Alarm {
    this.state.assertOpen('An alarm');
    this.due.cycles.push(Infinity);
    this.due.times.push(NOT_TIMED);
    return new Alarm(this, this.clock, this.handlers.push(handler) - 1);
  }

  /** Makes the CPU check for events and exceptions after the current instruction. */
  interrupt(): void {
    this.horizon = 0;
  }

  /** While it is set, no alarm fires. Set it only after `markBreak`, and halt the CPU too. */
  get isHeld(): boolean {
    return this.due.held;
  }

  set isHeld(held: boolean) {
    this.due.held = held;
  }

  /** A timed alarm is firing on the way to the present cycle, so those set for the cycle itself are still to come. */
  get isBeforeCycle(): boolean {
    const { now } = this.clock;
    return now.eventTime !== NOT_TIMED && this.due.lateCycle !== now.cycle;
  }

  /** Call from a handler, to mark a point between alarms of one cycle at which a debugger may stop. */
  markBreak(): void {
    this.isAtBreak = true;
  }

  /** With `untilBreak`, it ends at a `markBreak`, so the result is the same whether or not a debugger stops there. */
  fireDue(untilBreak = false): void {
    this.isAtBreak = false;
    const { now } = this.clock;
    const cpuCycle = now.cycle;
    while (this.nextCycle <= cpuCycle && !this.due.held && !(untilBreak && this.isAtBreak)) {
      const id = this.first;
      now.cycle = this.nextCycle;
      now.eventTime = this.due.times[id];
      this.schedule(id, Infinity, NOT_TIMED);
      this.handlers[id]();
    }
    now.cycle = cpuCycle;
    now.eventTime = NOT_TIMED;
  }

  dueCycle(id: number): number {
    return this.due.cycles[id];
  }

  schedule(id: number, cycle: number, time: number): void {
    const { cycles, times } = this.due;
    const wasArmed = cycles[id] !== Infinity;
    if (cycle === Infinity) {
      if (!wasArmed) return;
      this.armed[this.armed.indexOf(id)] = this.armed[this.armed.length - 1];
      this.armed.pop();
    } else if (!wasArmed) {
      this.armed.push(id);
    }
    cycles[id] = Math.max(cycle, this.clock.cycle);
    times[id] = cycle === Infinity ? NOT_TIMED : time;
    if (id === this.first || cycles[id] <= this.nextCycle) this.findFirst();
  }

  scheduleTimed(id: number, cycle: number, time: number): void {
    const { now } = this.clock;
    if (now.eventTime === NOT_TIMED && cycle <= now.cycle) this.due.lateCycle = now.cycle;
    this.schedule(id, cycle, time);
  }

  private retime(): void {
    const { cycles, times } = this.due;
    for (const id of this.armed) {
      if (times[id] !== NOT_TIMED) cycles[id] = Math.max(this.clock.cycleAt(times[id]), this.clock.cycle);
    }
    this.findFirst();
    // A limit that the CPU was given in time now falls on another cycle.
    this.interrupt();
  }

  private findFirst(): void {
    let first = -1;
    for (const id of this.armed) if (first < 0 || this.isBefore(id, first)) first = id;
    this.first = first;
    this.nextCycle = first < 0 ? Infinity : this.due.cycles[first];
    if (this.nextCycle < this.horizon) this.horizon = this.nextCycle;
  }

  private isBefore(a: number, b: number): boolean {
    const { cycles, times } = this.due;
    if (cycles[a] !== cycles[b]) return cycles[a] < cycles[b];
    if (times[a] === times[b]) return a < b;
    // A timed alarm is due on the way to its cycle, so before one that is set for the cycle itself.
    return times[b] === NOT_TIMED || (times[a] !== NOT_TIMED && times[a] < times[b]);
  }
}
