import type { Cpu } from '../cpu/cpu';
import { type Listeners, MICROSECOND } from '../engine';
import type { ChipContext } from './context';
import type { Hibernation } from './peripherals/hibernation/hibernation';
import type { ResetCause, Sysctl } from './peripherals/sysctl/sysctl';
import { Drive, type Pin } from './pins';
import { VoltageMonitor } from './voltage-monitor';

/** The thresholds, and the longest software reset, are those of the LM3S811. Here every reset takes that long. */
const POWER_ON_VOLTS = 2.0;
const BROWN_OUT_VOLTS = 2.9;
const RESET_TIME = 20 * MICROSECOND;

/** `reset` is powered, with the CPU held. */
export type PowerState = 'off' | 'hibernating' | 'reset' | 'on';

interface PowerParts {
  readonly cpu: Cpu;
  readonly sysctl: Sysctl;
  readonly hibernation: Hibernation | undefined;
  readonly onReset: Listeners<ResetCause>;
  /** Puts every block in its reset state. */
  resetBlocks(cause: ResetCause): void;
  /** Forgets what only VDD keeps. */
  losePower(): void;
}

/** Decides from VDD, the RST pin and the hibernation module when the chip has power, is in reset, and runs. */
export class PowerSequencer {
  private readonly state = this.context.state.add('power', {
    power: 'off' as PowerState,
    /** The CPU has not started since power came. */
    cold: true,
    /** RST has gone low, and that has not been acted on. */
    pinFell: false,
    /** A brown-out holds the chip until VDD is back. */
    brownedOut: false,
  });
  private readonly resetPin: Pin;
  private readonly supply: VoltageMonitor;
  private readonly brownOut: VoltageMonitor;
  private readonly release = this.context.scheduler.alarm(() => this.startCpu());

  constructor(
    private readonly context: ChipContext,
    private readonly parts: PowerParts,
  ) {
    const { scheduler, vdd } = context;
    this.supply = new VoltageMonitor(context, vdd, POWER_ON_VOLTS, () => this.review());
    this.brownOut = new VoltageMonitor(context, vdd, BROWN_OUT_VOLTS, () => {
      const { sysctl } = parts;
      if (this.brownOut.isLow && this.current === 'on' && !sysctl.regs.PBORCTL.BORIOR) sysctl.raise('BORRIS');
      this.review();
    });

    // These events can come in the middle of an instruction, so act on them from an alarm.
    const review = scheduler.alarm(() => this.review());
    parts.hibernation?.onPowerSwitch.add(() => review.afterCycles(0));
    parts.sysctl.onBrownOutControl.add(() => review.afterCycles(0));
    this.resetPin = context.pins.get('RST');
    this.resetPin.driver('the pull-up on RST', Drive.PullUp);
    this.resetPin.watch({
      changed: (level) => {
        this.state.pinFell ||= level === 0;
        review.afterCycles(0);
      },
    });
  }

  get current(): PowerState {
    return this.state.power;
  }

  /** Gives power, if there is any. The CPU starts at once, unless something holds it. */
  switchOn(): void {
    this.state.pinFell = false;
    this.enterReset('power-on');
    this.review();
    this.skipDelay();
  }

  cycle(): void {
    this.parts.hibernation?.endHibernation();
    this.removePower('off');
    this.review();
    this.skipDelay();
  }

  /** Call between instructions. A chip without power ignores it. */
  reset(cause: ResetCause): void {
    if (!this.isPowered) return;
    this.enterReset(cause);
    this.review();
  }

  /** Ends a reset that only waits for its time to pass. */
  skipDelay(): void {
    if (this.release.isSet) this.startCpu();
  }

  private get isPowered(): boolean {
    return this.current === 'on' || this.current === 'reset';
  }

  private review(): void {
    const { state, parts } = this;
    const { pinFell } = state;
    state.pinFell = false;
    if (parts.hibernation?.hibernating) return this.removePower('hibernating');
    if (this.supply.isLow) return this.removePower('off');
    if (!this.isPowered) {
      parts.hibernation?.setSupplied(true);
      // Reset again, since a debugger can write to a chip that has no power.
      parts.resetBlocks('power-on');
      state.power = 'reset';
    } else if (pinFell) {
      this.enterReset('pin');
    } else if (this.brownOut.isLow && parts.sysctl.regs.PBORCTL.BORIOR) {
      this.enterReset('brown-out');
      state.brownedOut = true;
    }
    state.brownedOut &&= this.brownOut.isLow;
    if (state.power !== 'reset') return;
    if (state.brownedOut || this.resetPin.level === 0) this.release.cancel();
    else if (!this.release.isSet) this.release.afterTime(RESET_TIME);
  }

  private enterReset(cause: ResetCause): void {
    this.parts.onReset.emit(cause);
    this.parts.resetBlocks(cause);
    this.release.cancel();
    this.state.power = 'reset';
  }

  /** A chip without power is kept as its power-on reset will leave it. */
  private removePower(power: 'off' | 'hibernating'): void {
    const { state, parts } = this;
    if (this.isPowered) {
      this.enterReset('power-on');
      parts.losePower();
      parts.hibernation?.setSupplied(false);
    }
    state.power = power;
    state.cold = true;
    state.brownedOut = false;
  }

  private startCpu(): void {
    const { state } = this;
    const { cold } = state;
    this.release.cancel();
    state.power = 'on';
    state.cold = false;
    this.parts.cpu.reset(cold);
  }
}
