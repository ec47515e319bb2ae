import { type Engine, Listeners, type Scheduler } from '../engine';
import type { SleepMode } from './connections';
import type { ExceptionStates } from './exceptions/exception-states';
import type { Scb } from './system/scb';
import { EXCEPTIONS_AT, wordsAt } from './linear-memory';

/** `held` is in reset or without power; `halted` is by a probe on the debug port. */
export type ActivityName = 'running' | 'wfi' | 'wfe' | 'locked-up' | 'held' | 'halted';

/** Whether the core executes, and what would wake it. */
export class Activity {
  readonly onSleepChange = new Listeners<SleepMode>();
  private readonly state: { name: ActivityName; mode: SleepMode; idleCycles: number };
  /** One word: the event register. */
  private readonly event: Int32Array;
  private readonly scheduler: Scheduler;

  constructor(
    engine: Engine,
    linearMemory: WebAssembly.Memory,
    private readonly states: ExceptionStates,
    private readonly scb: Scb,
  ) {
    this.scheduler = engine.scheduler;
    this.state = engine.state.add('core.activity', { name: 'held', mode: 'run', idleCycles: 0 });
    this.event = engine.state.add('core.event', wordsAt(linearMemory, EXCEPTIONS_AT.event));
    states.onPend.add(() => {
      if (scb.regs.SYSCTRL.SEVONPEND) this.sendEvent();
    });
  }

  get name(): ActivityName {
    return this.state.name;
  }

  get sleepMode(): SleepMode {
    return this.state.mode;
  }

  /** Cycles in which no instruction ran. */
  get idleCycles(): number {
    return this.state.idleCycles;
  }

  addIdleCycles(cycles: number): void {
    this.state.idleCycles += cycles;
  }

  become(name: ActivityName): void {
    const { state } = this;
    const sleeps = name === 'wfi' || name === 'wfe';
    const mode = !sleeps ? 'run' : this.scb.regs.SYSCTRL.SLEEPDEEP ? 'deep-sleep' : 'sleep';
    state.name = name;
    this.scheduler.interrupt();
    if (mode === state.mode) return;
    state.mode = mode;
    this.onSleepChange.emit(mode);
  }

  reset(): void {
    this.event[0] = 0;
    this.become('running');
  }

  waitForInterrupt(): void {
    if (!this.states.due(false)) this.become('wfi');
  }

  waitForEvent(): void {
    if (this.event[0]) this.event[0] = 0;
    else this.become('wfe');
  }

  sendEvent(): void {
    this.event[0] = 1;
  }

  /** Returns whether the core woke. */
  wakeIfDue(): boolean {
    const { name } = this.state;
    if (name === 'wfe' && this.event[0]) this.event[0] = 0;
    else if (!(name === 'wfi' || name === 'wfe') || !this.states.due(name === 'wfe')) return false;
    this.become('running');
    return true;
  }
}
