import { formatFrequency, type GatedAlarm, type GatedClock } from '../../../engine';
import { ComputedOutput, Drive, type Level } from '../../pins';
import type { ChipContext } from '../../context';
import { DownCounter } from '../../down-counter';
import { describedBlocks } from '../../parts';
import { RoutingCheck } from '../../routing-check';

export type TimerMode = 'one-shot' | 'periodic' | 'RTC' | 'edge count' | 'edge time' | 'PWM';

/** A half's interrupt flags, as timer A has them in GPTMRIS. */
const Flag = { TimeOut: 1, CaptureMatch: 2, CaptureEvent: 4, Rtc: 8 } as const;

const BOTH_EDGES = 3;
const RTC_INPUT_HERTZ = 32768;

/** What the registers ask of one half. */
export interface HalfSettings {
  mode: TimerMode;
  enabled: boolean;
  /** TnSTALL, while a probe halts the CPU. */
  stalled: boolean;
  load: number;
  match: number;
  prescale: number;
  /** TnEVENT. */
  edges: number;
  invertsPwm: boolean;
  triggersAdc: boolean;
}

/** What a half needs of the block that it is in. */
export interface HalfOwner {
  readonly clock: GatedClock;
  /** Its CCP signal, if the package has a pin for it. */
  readonly signalName: string | undefined;
  isRaised(flag: number): boolean;
  raise(flag: number): void;
  /** Clears TnEN. */
  disable(): void;
}

interface HalfState extends HalfSettings {
  captured: number;
  /** The PWM output, before inversion, when the counter was last configured. */
  wasAsserted: boolean;
  /** Input edges in the present second of the RTC. */
  rtcEdges: number;
}

// prettier-ignore
const initialState = (): HalfState => ({
  mode: 'periodic', enabled: false, load: 0, match: 0, prescale: 0, edges: 0, invertsPwm: false, triggersAdc: false,
  stalled: false, captured: 0xffff, wasAsserted: false, rtcEdges: 0,
});

const timesOut = (mode: TimerMode): boolean => mode === 'one-shot' || mode === 'periodic';

/** Timer A or timer B. In the 32-bit modes timer A does all the counting. */
export class TimerHalf {
  /** Another block calls `inputChanged`, so the capture modes need no pin. */
  hasInternalInput = false;
  private readonly state = this.context.state.add(this.name, initialState());
  private readonly counter = new DownCounter(this.context.state, `${this.name}.counter`, this.owner.clock);
  private readonly timeOut = this.owner.clock.alarm(() => this.timedOut());
  /** QEMU's RTC needs no input, so that of a lenient chip makes its own seconds. */
  private readonly lenientSecond: GatedAlarm;
  private readonly ccp: { output: ComputedOutput; routing: RoutingCheck } | undefined;

  constructor(
    private readonly context: ChipContext,
    private readonly name: string,
    private readonly owner: HalfOwner,
  ) {
    const { clock, signalName } = owner;
    this.lenientSecond = clock.alarm(() => {
      this.lenientSecond.afterCycles(Math.round(context.clock.hertz));
      if (!this.ccp?.output.function.routed && !this.state.stalled) this.countSecond();
    });
    if (signalName === undefined) return;
    const output = new ComputedOutput(
      context.pins,
      clock,
      signalName,
      { drive: () => this.pwmDrive, steadyUntil: () => this.nextPwmEdge },
      { changed: (level) => this.inputChanged(level), wantsEdges: () => this.state.mode !== 'PWM' },
    );
    this.ccp = { output, routing: new RoutingCheck(context, clock, output.function, `${name} is using its pin`) };
  }

  /** GPTMTnR. */
  get value(): number {
    return this.state.mode === 'edge time' ? this.state.captured : this.counter.count;
  }

  summary(): string {
    const { mode, enabled, load, prescale } = this.state;
    if (!enabled) return 'stopped';
    if (mode !== 'periodic' && mode !== 'PWM') return `${mode}, at ${this.value}`;
    const period = (load + 1) * (mode === 'PWM' ? 1 : prescale + 1);
    return `${mode} ${formatFrequency(this.context.clock.hertz / period)}, at ${this.value}`;
  }

  reset(): void {
    this.ccp?.output.hold();
    Object.assign(this.state, initialState());
  }

  /** The counter carries on from where it is, unless it is given a count to `restartAt`. */
  configure(settings: HalfSettings, restartAt?: number): void {
    const { state, counter } = this;
    const { mode, enabled, load } = settings;
    if (mode !== state.mode) this.ccp?.output.hold();
    const wasAsserted = this.pwmAsserted;
    Object.assign(state, settings);
    const countsCycles = mode !== 'RTC' && mode !== 'edge count';
    counter.configure(load, timesOut(mode) ? settings.prescale + 1 : 1, enabled && countsCycles && !settings.stalled);
    if (restartAt !== undefined) {
      counter.count = restartAt;
      state.rtcEdges = 0;
    } else if (countsCycles && counter.count > load) {
      counter.count = load;
    }
    state.wasAsserted = mode === 'PWM' && (wasAsserted || (enabled && counter.count === load));
    this.scheduleTimeOut();
    this.checkPin();
    this.ccp?.output.update();
  }

  /** A periodic time-out that would only set a flag that is set already needs no event. */
  scheduleTimeOut(): void {
    const { mode, triggersAdc } = this.state;
    const matters = mode === 'one-shot' || (mode === 'periodic' && (triggersAdc || !this.owner.isRaised(Flag.TimeOut)));
    this.timeOut.atCycle(matters ? this.counter.nextReload : Infinity);
  }

  /** The CCP input has changed to this level. */
  inputChanged(level: Level): void {
    const { state, counter, owner } = this;
    if (!state.enabled || state.stalled || !owner.clock.running) return;
    if (state.mode === 'RTC') {
      state.rtcEdges = (state.rtcEdges + level) % RTC_INPUT_HERTZ;
      if (level === 1 && state.rtcEdges === 0) this.countSecond();
    } else if (state.edges === BOTH_EDGES || state.edges === 1 - level) {
      if (state.mode === 'edge count') this.countEdge();
      if (state.mode !== 'edge time') return;
      state.captured = counter.count;
      owner.raise(Flag.CaptureEvent);
    }
  }

  private timedOut(): void {
    this.owner.raise(Flag.TimeOut);
    if (this.state.mode === 'one-shot') this.owner.disable();
    else this.scheduleTimeOut();
    if (this.state.triggersAdc) this.context.adcTrigger.emit('timer');
  }

  /** GPTMTnR shows the falling count, as the data sheet's figure does, although its register page says otherwise. */
  private countEdge(): void {
    const { counter, state } = this;
    counter.count = (counter.count - 1) & 0xffff;
    if (counter.count !== state.match) return;
    counter.count = state.load;
    this.owner.raise(Flag.CaptureMatch);
    this.owner.disable();
  }

  /** The match value is shown for its second, and the flag rises as the count rolls over. QEMU does the same. */
  private countSecond(): void {
    const matches = this.counter.count === this.state.match;
    this.counter.count = matches ? 0 : (this.counter.count + 1) >>> 0;
    if (matches) this.owner.raise(Flag.Rtc);
  }

  /** The output rises at the start value and falls at the match, so a match that is never met leaves it high. */
  private get pwmAsserted(): boolean {
    const { counter } = this;
    const { mode, load, match, wasAsserted } = this.state;
    if (mode !== 'PWM' || !counter.running) return wasAsserted;
    if (counter.hasReloaded) return counter.count > match || match > load;
    return wasAsserted && (counter.count > match || match > counter.startCount);
  }

  private get pwmDrive(): Drive {
    if (this.state.mode !== 'PWM') return Drive.Float;
    return this.pwmAsserted === this.state.invertsPwm ? Drive.Low : Drive.High;
  }

  private get nextPwmEdge(): number {
    const { mode, load, match } = this.state;
    const { count, nextReload } = this.counter;
    if (mode !== 'PWM') return Infinity;
    if (!this.pwmAsserted) return match === load ? Infinity : nextReload;
    if (match > load) return Infinity;
    return match < count ? nextReload - match - 1 : nextReload + load - match;
  }

  private checkPin(): void {
    const { context, ccp, lenientSecond } = this;
    const { mode, enabled } = this.state;
    const needsPin = enabled && !timesOut(mode);
    const makesSeconds = needsPin && mode === 'RTC' && context.lenient;
    ccp?.routing.setInUse(needsPin && !makesSeconds);
    if (!makesSeconds) lenientSecond.cancel();
    else if (!lenientSecond.isSet) lenientSecond.afterCycles(Math.round(context.clock.hertz));

    if (makesSeconds && !ccp?.output.function.routed) {
      context.warnings.warn(
        `${this.name}.rtc`,
        `${this.name} is a real-time clock without an input, so on a real chip it stands still.` +
          this.advice(([input]) => `with 32.768 kHz on ${input} (${context.pins.carrying(input).name})`),
      );
    } else if (needsPin && !ccp && !(this.hasInternalInput && mode.startsWith('edge'))) {
      context.warnings.warn(
        `${this.name}.no-pin`,
        `${this.name} is enabled in ${mode} mode, but this chip has no pin for it.` +
          this.advice((signals) => `which has ${signals.join(' and ')}`),
      );
    }
  }

  /** What to use in place of a half that lacks its input. */
  private advice(use: (signals: string[]) => string): string {
    const timer = describedBlocks(this.context.part, 'timer').find(({ signals }) => signals?.A);
    return timer?.signals ? ` Use ${timer.name}, ${use(Object.values(timer.signals))}.` : '';
  }
}
