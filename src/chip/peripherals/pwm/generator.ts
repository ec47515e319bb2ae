import { formatFrequency, type RegisterHooks } from '../../../engine';
import type { ChipContext } from '../../context';
import type { Level } from '../../pins';
import {
  advance,
  BEFORE_ZERO,
  countOf,
  initialProgress,
  isParked,
  periodOf,
  setCountingMode,
  step,
  TRIGGER_SHIFT,
  ZEROS_UNTIL_REPEAT,
  type GeneratorRegisters,
  type Progress,
} from './progress';
import type { PwmClock } from './pwm-clock';
import type { GeneratorNumber } from './registers';

/** What a generator tells the block that it is in. */
export interface GeneratorOwner {
  interruptChanged(): void;
  signalsChanged(): void;
  cpuIsHalted(): boolean;
}

/**
 * One PWM generator: counter, comparators, signal generator and dead band. Its saved progress moves only on a write,
 * an interrupt or a trigger. Reads and pins look ahead from there on a copy, so watching changes no state.
 */
export class Generator {
  private readonly saved = this.context.state.add(`PWM.generator${this.number}`, initialProgress(0));
  /** A cache: `saved`, advanced to the last read. */
  private readonly seen = initialProgress(0);
  /** Scratch space for finding the next edge or event. */
  private readonly ahead = initialProgress(0);
  private readonly event = this.clock.gated.alarm(() => {
    this.catchUp();
    this.reschedule();
  });

  constructor(
    private readonly context: ChipContext,
    private readonly number: GeneratorNumber,
    private readonly clock: PwmClock,
    private readonly regs: GeneratorRegisters,
    private readonly owner: GeneratorOwner,
  ) {
    context.state.onRestore.add(() => Object.assign(this.seen, this.saved));
  }

  get enabled(): boolean {
    return this.regs.CTL.ENABLE === 1;
  }

  /** Enabled events that have happened. */
  get status(): number {
    return this.now.raised & this.regs.INTEN.value;
  }

  get awaitsSync(): boolean {
    return this.now.syncRequested;
  }

  private get now(): Progress {
    const { tick } = this.clock;
    if (tick < this.seen.tick) Object.assign(this.seen, this.saved);
    advance(this.seen, this.regs, tick);
    return this.seen;
  }

  /** By the names of GENERATOR_REGISTERS. */
  hooks(): Record<string, RegisterHooks> {
    const accept = (): boolean => {
      this.catchUp();
      return true;
    };
    const setting: RegisterHooks = { accept, write: () => this.settingsChanged() };
    const clear = (events: number): void => {
      this.saved.raised &= ~events;
      this.reschedule();
    };
    // prettier-ignore
    return {
      CTL: setting, INTEN: setting, LOAD: setting, CMPA: setting, CMPB: setting,
      GENA: setting, GENB: setting, DBCTL: setting, DBRISE: setting, DBFALL: setting,
      RIS: { value: () => this.now.raised },
      ISC: { value: () => this.status, accept, write: clear },
      COUNT: { value: () => countOf(this.now) },
    };
  }

  summary(): string {
    const hertz = this.context.clock.hertz / this.clock.divisor / periodOf(this.now);
    return `generator ${this.number} ${formatFrequency(hertz)} ${this.now.upDown ? 'up/down' : 'down'}`;
  }

  reset(): void {
    Object.assign(this.saved, initialProgress(this.clock.tick));
    Object.assign(this.seen, this.saved);
  }

  /** PWMCTL. */
  requestSync(): void {
    this.catchUp();
    this.saved.syncRequested = true;
    this.settingsChanged();
  }

  /** PWMSYNC. */
  restart(): void {
    this.catchUp();
    this.saved.phase = BEFORE_ZERO;
    this.settingsChanged();
  }

  /** Ticks now fall on other cycles, or the CPU has been halted or let go. */
  clockChanged(): void {
    this.catchUp();
    this.settingsChanged();
  }

  /** Its first or second output, after the dead band. */
  signal(second: boolean): Level {
    return this.signalOf(this.now, second);
  }

  /** The cycle of that output's next edge, or one at which to look again. */
  steadyUntil(second: boolean): number {
    if (!this.enabled) return Infinity;
    const ahead = Object.assign(this.ahead, this.now);
    const level = this.signalOf(ahead, second);
    for (let zeros = 0; zeros < ZEROS_UNTIL_REPEAT;) {
      if (isParked(ahead)) return Infinity;
      if (step(ahead, this.regs, this.deadBandLeft(ahead, second)) && ahead.phase === 0) zeros++;
      if (this.signalOf(ahead, second) !== level) return this.clock.cycleAt(ahead.tick);
    }
    // A dead band may outlast many periods.
    return this.clock.cycleAt(ahead.tick + this.deadBandLeft(ahead, second));
  }

  private signalOf(progress: Progress, second: boolean): Level {
    if (!this.regs.DBCTL.ENABLE) return second ? progress.b : progress.a;
    return progress.a !== Number(second) && progress.ageOfA >= this.delay(second) ? 1 : 0;
  }

  private delay(second: boolean): number {
    return second ? this.regs.DBFALL.value : this.regs.DBRISE.value;
  }

  /** Ticks until a rising edge that is being held back comes out; Infinity if there is none. */
  private deadBandLeft(progress: Progress, second: boolean): number {
    const left = this.delay(second) - progress.ageOfA;
    return this.regs.DBCTL.ENABLE && progress.a !== Number(second) && left > 0 ? left : Infinity;
  }

  /** Saves the progress made under the registers as they are. */
  private catchUp(): void {
    const { now } = this;
    const { triggered } = now;
    now.triggered = false;
    Object.assign(this.saved, now);
    if (triggered) this.context.adcTrigger.emit(`PWM${this.number}`);
  }

  private settingsChanged(): void {
    this.saved.stopsAtZero = this.owner.cpuIsHalted() && !this.regs.CTL.DEBUG;
    setCountingMode(this.saved, this.regs.CTL.MODE === 1);
    this.reschedule();
    this.owner.signalsChanged();
  }

  private reschedule(): void {
    Object.assign(this.seen, this.saved);
    this.event.atCycle(this.clock.cycleAt(this.nextWantedEvent()));
    this.owner.interruptChanged();
  }

  /** The tick of the next trigger, or of the next enabled event whose flag is still clear. */
  private nextWantedEvent(): number {
    const enables = this.regs.INTEN.value;
    const wanted = (enables & 0xff & ~this.saved.raised) | (enables >> TRIGGER_SHIFT);
    if (!this.enabled || wanted === 0) return Infinity;
    const ahead = Object.assign(this.ahead, this.saved);
    // The period after the next zero runs on the new values, and has every event that there will be.
    for (let zeros = 0; zeros < 2 && !isParked(ahead); zeros += Number(ahead.phase === 0)) {
      if (step(ahead, this.regs, Infinity) & wanted) return ahead.tick;
    }
    return Infinity;
  }
}
