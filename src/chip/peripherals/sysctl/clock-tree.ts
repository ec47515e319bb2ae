import { formatFrequency, MICROSECOND, type RegisterViews } from '../../../engine';
import type { ChipContext } from '../../context';
import { CRYSTALS, type SysctlTable } from './registers';

const INTERNAL_HERTZ = 12e6;
const MAXIMUM_HERTZ = 50e6;
const PLL_LOCK_TIME = 500 * MICROSECOND;
/** Longer than any read-modify-write of RCC takes. */
const SETTLING_CYCLES = 1000;
const MAIN = 0;
const INTERNAL = 1;
const PLL_OFF = -1;

interface Oscillator {
  readonly name: string;
  readonly hertz: number;
  /** Why it gives no clock, and the fix. */
  trouble(): string | undefined;
}

const RESERVED_SOURCE: Oscillator = {
  name: 'a reserved source',
  hertz: INTERNAL_HERTZ,
  trouble: () => 'Choose another in RCC2.OSCSRC2 or DSLPCLKCFG.DSOSCSRC.',
};

export interface ClockSources {
  readonly mainHertz: number;
  /** Why the hibernation module gives no 32.768 kHz clock, and the fix. */
  hibernationTrouble(): string | undefined;
}

/**
 * From the oscillators through the PLL and the divider to the system clock. Where a real chip would be left without a
 * clock, this warns and runs on at the nominal rate.
 */
export class ClockTree {
  private readonly oscillators: Readonly<Partial<Record<number, Oscillator>>>;
  private readonly locking = this.context.scheduler.alarm(() => {
    this.apply();
    this.onLock();
  });
  private readonly crystalCheck = this.context.scheduler.alarm(() => this.warnOfCrystal(this.state.checkedPc));
  private readonly state = this.context.state.add('clockTree', {
    deepSleep: false,
    pllSetting: PLL_OFF,
    crystalNamed: false,
    checkedPc: 0,
  });

  constructor(
    private readonly context: ChipContext,
    private readonly regs: RegisterViews<SysctlTable>,
    private readonly sources: ClockSources,
    private readonly onLock: () => void,
  ) {
    const stoppedBy = (field: 'MOSCDIS' | 'IOSCDIS') => (): string | undefined =>
      regs.RCC[field] ? `It is disabled: clear RCC.${field} first.` : undefined;
    this.oscillators = {
      [MAIN]: { name: 'the main oscillator', hertz: sources.mainHertz, trouble: stoppedBy('MOSCDIS') },
      [INTERNAL]: { name: 'the internal oscillator', hertz: INTERNAL_HERTZ, trouble: stoppedBy('IOSCDIS') },
      2: { name: 'the internal oscillator', hertz: INTERNAL_HERTZ / 4, trouble: stoppedBy('IOSCDIS') },
      3: { name: 'the 30 kHz oscillator', hertz: 30e3, trouble: () => undefined },
      7: { name: 'the hibernation oscillator', hertz: 32768, trouble: () => sources.hibernationTrouble() },
    };
  }

  /** Such as "50 MHz from the PLL". */
  summary(): string {
    return `${formatFrequency(this.context.clock.hertz)} from ${this.runsFromPll ? 'the PLL' : this.oscillator.name}`;
  }

  reset(): void {
    this.state.deepSleep = false;
    this.state.crystalNamed = false;
    this.configure();
  }

  /** RCC or RCC2 was written. */
  configure(crystalChanged = false): void {
    const { state, regs } = this;
    const [, f, r] = CRYSTALS[regs.RCC.XTAL];
    regs.PLLCFG.F = f;
    regs.PLLCFG.R = r;
    const pllSetting = (regs.RCC2.USERCC2 ? regs.RCC2.PWRDN2 : regs.RCC.PWRDN) ? PLL_OFF : regs.RCC.XTAL;
    if (pllSetting !== state.pllSetting) this.locking.afterTime(pllSetting === PLL_OFF ? Infinity : PLL_LOCK_TIME);
    state.pllSetting = pllSetting;
    state.crystalNamed ||= crystalChanged;
    this.crystalCheck.cancel();
    if (state.crystalNamed) this.relyOnCrystal();
    this.apply();
    this.warnOfPll();
  }

  /**
   * Without the PLL a wrong XTAL harms only firmware that believes it: one that chose it, or that reads RCC to learn
   * its speed. The vendor's boot loader does neither. A write that follows soon shows that RCC was only being changed.
   */
  relyOnCrystal(): void {
    if (!this.hasWrongCrystal || this.crystalCheck.isSet) return;
    this.state.checkedPc = this.context.warnings.currentPc();
    this.crystalCheck.afterCycles(SETTLING_CYCLES);
  }

  setDeepSleep(deepSleep: boolean): void {
    if (deepSleep === this.state.deepSleep) return;
    this.state.deepSleep = deepSleep;
    this.apply();
  }

  private get runSource(): number {
    return this.regs.RCC2.USERCC2 ? this.regs.RCC2.OSCSRC2 : this.regs.RCC.OSCSRC;
  }

  private get oscillator(): Oscillator {
    const { DSOSCSRC } = this.regs.DSLPCLKCFG;
    // A guess: the default for deep sleep does not start a main oscillator that firmware never enabled.
    const overridden = this.state.deepSleep && (DSOSCSRC !== MAIN || !this.regs.RCC.MOSCDIS);
    return this.oscillators[overridden ? DSOSCSRC : this.runSource] ?? RESERVED_SOURCE;
  }

  private get bypassed(): boolean {
    return (this.regs.RCC2.USERCC2 ? this.regs.RCC2.BYPASS2 : this.regs.RCC.BYPASS) === 1;
  }

  /** Until the PLL has locked, the oscillator stands in for it. */
  private get runsFromPll(): boolean {
    return !this.bypassed && this.state.pllSetting !== PLL_OFF && !this.locking.isSet && !this.state.deepSleep;
  }

  private get divisor(): number {
    const { RCC, RCC2, DSLPCLKCFG } = this.regs;
    if (this.state.deepSleep && this.state.pllSetting !== PLL_OFF) return DSLPCLKCFG.DSDIVORIDE + 1;
    if (this.bypassed && !RCC.USESYSDIV) return 1;
    return (RCC2.USERCC2 ? RCC2.SYSDIV2 : RCC.SYSDIV) + 1;
  }

  private get pllHertz(): number {
    return (this.oscillator.hertz * this.regs.PLLCFG.F) / (this.regs.PLLCFG.R + 1);
  }

  private get hasWrongCrystal(): boolean {
    return this.runSource === MAIN && CRYSTALS[this.regs.RCC.XTAL][0] !== this.sources.mainHertz;
  }

  private apply(): void {
    const { oscillator } = this;
    this.context.clock.setFrequency((this.runsFromPll ? this.pllHertz / 2 : oscillator.hertz) / this.divisor);
    // Deep sleep starts the internal oscillator if it needs it.
    if (this.state.deepSleep && this.regs.DSLPCLKCFG.DSOSCSRC === INTERNAL) return;
    const trouble = oscillator.trouble();
    if (trouble) this.warnOfNoSource(oscillator.name, trouble);
  }

  private warnOfPll(): void {
    if (this.bypassed) return;
    if (this.state.pllSetting === PLL_OFF) {
      const field = this.regs.RCC2.USERCC2 ? 'RCC2.PWRDN2' : 'RCC.PWRDN';
      return this.warnOfNoSource('the PLL', `It is powered down: clear ${field} first.`);
    }
    const { warnings } = this.context;
    if (this.hasWrongCrystal) this.warnOfCrystal();
    if (this.runSource !== MAIN) {
      warnings.warn(
        'SYSCTL.pll-source',
        `The PLL is fed by ${this.oscillator.name}, but only the main oscillator can drive it. Set RCC.OSCSRC to 0.`,
      );
    }
    const hertz = this.pllHertz / 2 / this.divisor;
    if (hertz > MAXIMUM_HERTZ) {
      warnings.warn(
        'SYSCTL.too-fast',
        `The system clock is set to ${formatFrequency(hertz)}, above the chip's limit of 50 MHz. ` +
          `Set SYSDIV to ${Math.ceil(this.pllHertz / 2 / MAXIMUM_HERTZ) - 1} or more.`,
      );
    }
  }

  private warnOfCrystal(pc?: number): void {
    const { mainHertz } = this.sources;
    const right = CRYSTALS.findIndex(([hertz]) => hertz === mainHertz);
    this.context.warnings.warn(
      'SYSCTL.crystal',
      `RCC.XTAL names a crystal of ${formatFrequency(CRYSTALS[this.regs.RCC.XTAL][0])}, but the board's is ` +
        `${formatFrequency(mainHertz)}, so delays and baud rates will be off. Set XTAL to ${right}.`,
      pc,
    );
  }

  private warnOfNoSource(source: string, trouble: string): void {
    this.context.warnings.warn(
      `SYSCTL.no-clock.${source}`,
      `The system clock is taken from ${source}, which is not running, so a real chip may stop here. ${trouble}`,
    );
  }
}
