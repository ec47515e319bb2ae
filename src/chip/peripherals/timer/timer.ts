import type { RegisterHooks } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { TimerHalf, type HalfSettings, type TimerMode } from './half';
import { TIMER_REGISTERS } from './registers';

const A = 0;
const B = 1;
type Half = typeof A | typeof B;
const HALF_NAMES = 'AB';

/** Timer B's bits in GPTMCTL and the interrupt registers are this far above timer A's. */
const HALF_SHIFT = 8;
const RTC_CONFIGURATION = 1;
const FIRST_SPLIT_CONFIGURATION = 4;
const ONE_SHOT = 1;
const CAPTURE = 3;

/**
 * A general-purpose timer: one 32-bit counter or two of 16 bits. Each half has an interrupt and can trigger the ADC.
 * A half may have a CCP pin.
 */
export class Timer extends Peripheral<typeof TIMER_REGISTERS> {
  readonly halves: readonly TimerHalf[] = [this.makeHalf(A), this.makeHalf(B)];

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, TIMER_REGISTERS);

    const { regs, halves } = this;
    const setting = (half: Half): RegisterHooks => ({ write: () => this.configure(half) });
    const onlyWhenSplit = (): boolean => this.isSplit;
    this.hook({
      GPTMCFG: { write: (_, previous) => regs.GPTMCFG.value !== previous && this.restartBoth() },
      GPTMTAMR: setting(A),
      GPTMTBMR: setting(B),
      GPTMCTL: { write: () => this.controlChanged() },
      GPTMIMR: { write: () => this.updateInterrupts() },
      GPTMMIS: { value: () => regs.GPTMRIS.value & regs.GPTMIMR.value },
      GPTMICR: { write: (written) => this.clearFlags(written) },
      GPTMTAILR: {
        write: (written) => {
          if (this.isSplit) regs.GPTMTAILR.TAILRH = 0;
          else regs.GPTMTBILR.value = written >>> 16;
          this.loadWritten(A, written);
        },
      },
      GPTMTBILR: { accept: onlyWhenSplit, write: (written) => this.loadWritten(B, written) },
      GPTMTAMATCHR: {
        write: (written) => {
          if (this.isSplit) regs.GPTMTAMATCHR.TAMRH = 0;
          else regs.GPTMTBMATCHR.value = written >>> 16;
          this.configure(A);
        },
      },
      GPTMTBMATCHR: { accept: onlyWhenSplit, ...setting(B) },
      GPTMTAPR: setting(A),
      GPTMTBPR: setting(B),
      GPTMTAR: { value: () => halves[A].value },
      GPTMTBR: { value: () => (this.isSplit ? halves[B].value : halves[A].value >>> 16) },
    });
    this.restartBoth();
  }

  summary(): string {
    const [a, b] = this.halves.map((half) => half.summary());
    return this.isSplit ? `A ${a}; B ${b}` : `32-bit ${a}`;
  }

  protected afterReset(): void {
    for (const half of this.halves) half.reset();
    this.restartBoth();
    this.updateInterrupts();
  }

  protected override afterHaltChange(): void {
    this.controlChanged();
  }

  private get isSplit(): boolean {
    return this.regs.GPTMCFG.value >= FIRST_SPLIT_CONFIGURATION;
  }

  private makeHalf(half: Half): TimerHalf {
    const { GPTMRIS, GPTMCTL } = this.regs;
    const shift = half * HALF_SHIFT;
    return new TimerHalf(this.context, this.name + HALF_NAMES[half], {
      clock: this.clock,
      signalName: this.description.signals?.[HALF_NAMES[half]],
      isRaised: (flag) => (GPTMRIS.value & (flag << shift)) !== 0,
      raise: (flag) => {
        GPTMRIS.value |= flag << shift;
        this.updateInterrupts();
      },
      disable: () => {
        GPTMCTL.value &= ~(1 << shift);
        this.configure(half);
      },
    });
  }

  private mode(basic: number, timesEdges: number, pwm: number): TimerMode {
    if (this.isSplit && pwm) return 'PWM';
    if (this.isSplit && basic === CAPTURE) return timesEdges ? 'edge time' : 'edge count';
    return basic === ONE_SHOT ? 'one-shot' : 'periodic';
  }

  private settings(half: Half): HalfSettings {
    const { regs, isSplit } = this;
    const { GPTMCTL: control, GPTMTAMR: a, GPTMTBMR: b } = regs;
    if (half === B) {
      return {
        mode: this.mode(b.TBMR, b.TBCMR, b.TBAMS),
        enabled: isSplit && control.TBEN === 1,
        stalled: this.cpuHalted && control.TBSTALL === 1,
        load: regs.GPTMTBILR.value,
        match: regs.GPTMTBMATCHR.value,
        prescale: regs.GPTMTBPR.value,
        edges: control.TBEVENT,
        invertsPwm: control.TBPWML === 1,
        triggersAdc: control.TBOTE === 1,
      };
    }
    const isRtc = regs.GPTMCFG.value === RTC_CONFIGURATION;
    return {
      mode: isRtc ? 'RTC' : this.mode(a.TAMR, a.TACMR, a.TAAMS),
      enabled: control.TAEN === 1,
      stalled: this.cpuHalted && control.TASTALL === 1 && !(isRtc && control.RTCEN),
      load: regs.GPTMTAILR.value,
      match: regs.GPTMTAMATCHR.value,
      prescale: isSplit ? regs.GPTMTAPR.value : 0,
      edges: control.TAEVENT,
      invertsPwm: control.TAPWML === 1,
      triggersAdc: control.TAOTE === 1,
    };
  }

  private configure(half: Half): void {
    this.halves[half].configure(this.settings(half));
  }

  private controlChanged(): void {
    this.configure(A);
    this.configure(B);
  }

  private restartBoth(): void {
    const { regs, isSplit } = this;
    regs.GPTMTAILR.TAILRH = isSplit ? 0 : regs.GPTMTBILR.value;
    regs.GPTMTAMATCHR.TAMRH = isSplit ? 0 : regs.GPTMTBMATCHR.value;
    for (const half of [A, B] as const) {
      const settings = this.settings(half);
      this.halves[half].configure(settings, settings.mode === 'RTC' ? 1 : settings.load);
    }
  }

  private loadWritten(half: Half, written: number): void {
    const settings = this.settings(half);
    this.halves[half].configure(settings, settings.load);
    // All ones is a common way to ask for the longest period.
    if (written === settings.load || written === 0xffffffff) return;
    this.warn(
      'load-too-wide',
      `${this.name}${HALF_NAMES[half]} has 16 bits, so its start value ${written} is cut to ${settings.load}. ` +
        'Use the prescaler or the 32-bit configuration.',
    );
  }

  private clearFlags(flags: number): void {
    this.regs.GPTMRIS.value &= ~flags;
    for (const half of this.halves) half.scheduleTimeOut();
    this.updateInterrupts();
  }

  private updateInterrupts(): void {
    const masked = this.regs.GPTMRIS.value & this.regs.GPTMIMR.value;
    this.irqs[A].set((masked & 0xff) !== 0);
    this.irqs[B].set(masked >> HALF_SHIFT !== 0);
  }
}
