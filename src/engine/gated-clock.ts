import type { Clock } from './clock';
import type { Engine } from './engine';
import type { Alarm, Scheduler } from './scheduler';

interface GateState {
  running: boolean;
  /** System cycles missed while stopped, not counting the present stop. */
  missed: number;
  stoppedAt: number;
  due: number[];
}

/** An alarm on a gated clock: it waits while the clock is stopped. Its cycles are the gated clock's own. */
export class GatedAlarm {
  constructor(
    private readonly clock: GatedClock,
    private readonly gate: GateState,
    private readonly index: number,
    private readonly alarm: Alarm,
  ) {}

  get isSet(): boolean {
    return this.dueCycle !== Infinity;
  }

  get dueCycle(): number {
    return this.gate.due[this.index];
  }

  atCycle(cycle: number): void {
    this.gate.due[this.index] = cycle;
    this.alarm.atCycle(this.gate.running ? cycle + this.gate.missed : Infinity);
  }

  afterCycles(cycles: number): void {
    this.atCycle(this.clock.cycle + cycles);
  }

  cancel(): void {
    this.atCycle(Infinity);
  }
}

/** The system clock as one block sees it, behind its gate. A block that counts by it freezes when it is gated off. */
export class GatedClock {
  private readonly system: Clock;
  private readonly scheduler: Scheduler;
  private readonly gate: GateState;
  private readonly alarms: GatedAlarm[] = [];

  constructor(engine: Engine, name: string, running: boolean) {
    this.system = engine.clock;
    this.scheduler = engine.scheduler;
    this.gate = engine.state.add<GateState>(`${name}.clock`, { running, missed: 0, stoppedAt: 0, due: [] });
  }

  get running(): boolean {
    return this.gate.running;
  }

  /** How many cycles the block has been given. */
  get cycle(): number {
    return (this.gate.running ? this.system.cycle : this.gate.stoppedAt) - this.gate.missed;
  }

  alarm(handler: () => void): GatedAlarm {
    const index = this.gate.due.push(Infinity) - 1;
    const underlying = this.scheduler.alarm(() => {
      this.gate.due[index] = Infinity;
      handler();
    });
    const alarm = new GatedAlarm(this, this.gate, index, underlying);
    this.alarms.push(alarm);
    return alarm;
  }

  setRunning(running: boolean): void {
    const { gate } = this;
    if (running === gate.running) return;
    if (running) gate.missed += this.system.cycle - gate.stoppedAt;
    else gate.stoppedAt = this.system.cycle;
    gate.running = running;
    for (const alarm of this.alarms) alarm.atCycle(alarm.dueCycle);
  }

  cancelAlarms(): void {
    for (const alarm of this.alarms) alarm.cancel();
  }
}
