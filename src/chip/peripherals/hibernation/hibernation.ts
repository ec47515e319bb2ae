import { type Alarm, Listeners, MICROSECOND, type RegisterHooks, type RegisterSpec } from '../../../engine';
import { signalOf } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { Drive, type Pin, type PinDriver } from '../../pins';
import { clearing } from '../../status-and-clear';
import { VoltageMonitor } from '../../voltage-monitor';
import { HIBERNATION_REGISTERS } from './registers';
import { Rtc } from './rtc';

const LOW_BATTERY_VOLTS = 2.35;
/** A guess: below this the battery keeps nothing. */
const FLAT_BATTERY_VOLTS = 1.5;
/** Three clocks of the module, rounded down. The vendor's library waits 95 µs. */
const WRITE_TIME = 91 * MICROSECOND;
/** From a request to HIB going low, and from a wake event to HIB going high. Both are unverified. */
const ENTRY_TIME = 200 * MICROSECOND;
const WAKE_TIME = 124 * MICROSECOND;

const RETAINED_NAMES = ['HIBRTCM0', 'HIBRTCM1', 'HIBRTCLD', 'HIBCTL', 'HIBIM', 'HIBRIS', 'HIBRTCT'] as const;
type RetainedName = (typeof RETAINED_NAMES)[number];
type HibernationEvent = keyof typeof HIBERNATION_REGISTERS.HIBRIS.fields;

/** All that the battery keeps. */
export interface HibernationContent {
  readonly data: readonly number[];
  readonly registers: Readonly<Record<RetainedName, number>>;
  /** The count, and the clocks of 32.768 kHz since it last stepped. */
  readonly rtc: { readonly seconds: number; readonly ticks: number };
}

const retained = (value: (name: RetainedName) => number): Record<RetainedName, number> =>
  Object.fromEntries(RETAINED_NAMES.map((name) => [name, value(name)])) as Record<RetainedName, number>;

/** As when the battery is first connected. A part without the module saves this. */
export const BLANK_CONTENT: HibernationContent = {
  data: new Array<number>(HIBERNATION_REGISTERS.HIBDATA.count).fill(0),
  registers: retained((name) => (HIBERNATION_REGISTERS[name] as RegisterSpec).reset ?? 0),
  rtc: { seconds: 0, ticks: 0 },
};

/**
 * The hibernation module. It has its own clock and supply, watches WAKE and the battery, raises one interrupt, and
 * drives HIB, which is taken to switch the chip's regulator. Its clock is 32.768 kHz whichever source CLKSEL selects.
 */
export class Hibernation extends Peripheral<typeof HIBERNATION_REGISTERS> {
  /** `hibernating` has changed. */
  readonly onPowerSwitch = new Listeners();
  private readonly rtc = new Rtc(this.context);
  private readonly matches: readonly Alarm[] = (['RTCALT0', 'RTCALT1'] as const).map((event, index) =>
    this.context.scheduler.alarm(() => {
      this.matches[index].afterTime(this.rtc.period);
      this.raise(event, this.regs.HIBCTL.RTCWEN === 1);
    }),
  );
  private readonly entry = this.context.scheduler.alarm(() => this.hibernate());
  private readonly waking = this.context.scheduler.alarm(() => this.endHibernation());
  private readonly wakePin: Pin;
  private readonly hibPin: PinDriver;
  private readonly battery: VoltageMonitor;
  private readonly retention: VoltageMonitor;
  private readonly state = this.context.state.add(this.name, { supplied: true, wakeDue: false, writeDoneAt: 0 });

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, HIBERNATION_REGISTERS);
    const { regs } = this;
    const { pins, vbat } = context;
    this.battery = new VoltageMonitor(context, vbat, LOW_BATTERY_VOLTS, () => this.checkBattery());
    this.retention = new VoltageMonitor(context, vbat, FLAT_BATTERY_VOLTS, () => this.checkSupplies());
    this.hibPin = pins.get(signalOf(description, 'hib')).driver('the hibernation module', Drive.PullUp);
    this.wakePin = pins.get(signalOf(description, 'wake'));
    this.wakePin.driver('the pull-up on WAKE', Drive.PullUp);
    this.wakePin.watch({ changed: () => this.checkWakePin() });

    const slow = (act?: (written: number) => void): RegisterHooks => ({
      write: (written) => {
        this.checkSlowWrite();
        act?.(written);
        this.updateRtc();
      },
    });
    this.hook({
      HIBRTCC: { value: () => this.rtc.count },
      HIBRTCM0: slow(),
      HIBRTCM1: slow(),
      HIBRTCLD: slow((count) => this.rtc.load(count)),
      HIBRTCT: slow(),
      HIBDATA: slow(),
      HIBCTL: { write: () => this.followControl() },
      HIBIM: { write: () => this.updateInterrupt() },
      HIBMIS: { value: () => regs.HIBRIS.value & regs.HIBIM.value },
      HIBIC: clearing(regs.HIBRIS, () => this.updateInterrupt()),
    });
  }

  get hibernating(): boolean {
    return this.hibPin.current === Drive.Low;
  }

  /** Why the module has no clock, and the fix. */
  get clockTrouble(): string | undefined {
    if (!this.context.crystals.hibernation) return 'This board has no hibernation crystal; the "bare" board has one.';
    return this.regs.HIBCTL.CLK32EN ? undefined : 'Set HIBCTL.CLK32EN first.';
  }

  get content(): HibernationContent {
    return {
      data: [...this.words('HIBDATA')],
      registers: retained((name) => this.regs[name].value),
      rtc: { seconds: this.rtc.count, ticks: this.rtc.fraction },
    };
  }

  /** The chip is awake afterwards, even if it hibernated when the content was taken. */
  set content({ data, registers, rtc }: HibernationContent) {
    this.words('HIBDATA').set(data);
    for (const name of RETAINED_NAMES) this.regs[name].value = registers[name];
    this.endHibernation();
    this.updateRtc();
    this.rtc.load(rtc.seconds, rtc.ticks);
    this.updateRtc();
    this.updateInterrupt();
  }

  summary(): string {
    if (this.clockTrouble) return this.context.crystals.hibernation ? 'clock off' : 'no crystal';
    const rtc = `RTC ${this.rtc.running ? 'at' : 'stopped at'} ${this.rtc.count} s`;
    return this.hibernating ? `hibernating, ${rtc}` : rtc;
  }

  /** HIBDATA is a memory, which only a loss of both supplies clears. */
  override reset(): void {
    const data = this.words('HIBDATA').slice();
    super.reset();
    this.words('HIBDATA').set(data);
  }

  /** The rest of the chip is being reset. A module that keeps time or waits for WAKE ignores that. */
  resetWithChip(): void {
    if (!this.regs.HIBCTL.RTCEN && !this.regs.HIBCTL.PINWEN) this.reset();
  }

  /** Whether VDD reaches the chip. */
  setSupplied(supplied: boolean): void {
    this.state.supplied = supplied;
    this.checkSupplies();
  }

  endHibernation(): void {
    this.regs.HIBCTL.HIBREQ = 0;
    this.state.wakeDue = false;
    this.entry.cancel();
    this.waking.cancel();
    if (!this.hibernating) return;
    this.hibPin.drive(Drive.PullUp);
    this.onPowerSwitch.emit();
  }

  protected afterReset(): void {
    this.state.writeDoneAt = 0;
    this.rtc.load(0);
    this.updateRtc();
    this.endHibernation();
    this.updateInterrupt();
  }

  private followControl(): void {
    const { HIBCTL } = this.regs;
    if (HIBCTL.RTCEN && !this.context.crystals.hibernation) this.warnOfNoClock('The RTC is enabled, but cannot count');
    this.updateRtc();
    this.checkBattery();
    if (!HIBCTL.HIBREQ || this.entry.isSet || this.hibernating) return;
    if (this.mayHibernate()) this.entry.afterTime(ENTRY_TIME);
    else HIBCTL.HIBREQ = 0;
  }

  private mayHibernate(): boolean {
    const { HIBCTL } = this.regs;
    if (this.clockTrouble) {
      this.warnOfNoClock('Hibernation is requested, but cannot start');
      return false;
    }
    if (!HIBCTL.PINWEN && !(HIBCTL.RTCWEN && HIBCTL.RTCEN)) {
      this.warn(
        'no-wake',
        'Hibernation is requested with nothing to end it, so the request is ignored. ' +
          'Set HIBCTL.PINWEN, or RTCWEN and RTCEN.',
      );
      return false;
    }
    return !(HIBCTL.VABORT && this.battery.isLow);
  }

  private hibernate(): void {
    this.hibPin.drive(Drive.Low);
    this.onPowerSwitch.emit();
    this.checkWakePin();
    if (this.state.wakeDue) this.wake();
  }

  private wake(): void {
    if (this.entry.isSet) this.state.wakeDue = true;
    else if (this.hibernating && !this.waking.isSet) this.waking.afterTime(WAKE_TIME);
  }

  private updateRtc(): void {
    const { regs, rtc } = this;
    rtc.configure(regs.HIBCTL.RTCEN === 1 && !this.clockTrouble, regs.HIBRTCT.TRIM);
    this.matches[0].atTime(rtc.timeOf(regs.HIBRTCM0.value));
    this.matches[1].atTime(rtc.timeOf(regs.HIBRTCM1.value));
  }

  private checkWakePin(): void {
    if (this.wakePin.level === 0 && this.regs.HIBCTL.PINWEN && !this.clockTrouble) this.raise('EXTW', true);
  }

  private checkBattery(): void {
    if (this.battery.isLow && this.regs.HIBCTL.LOWBATEN && !this.clockTrouble) this.raise('LOWBAT', false);
  }

  private checkSupplies(): void {
    if (this.state.supplied || !this.retention.isLow) return;
    this.reset();
    this.words('HIBDATA').fill(0);
  }

  private raise(event: HibernationEvent, wakes: boolean): void {
    this.regs.HIBRIS[event] = 1;
    this.updateInterrupt();
    if (wakes) this.wake();
  }

  private updateInterrupt(): void {
    this.irq.set((this.regs.HIBRIS.value & this.regs.HIBIM.value) !== 0);
  }

  /** These writes cross into the module's own clock. Here they always arrive. */
  private checkSlowWrite(): void {
    const { time } = this.context.clock;
    if (this.clockTrouble) {
      this.warnOfNoClock('A real chip loses this write');
    } else if (time < this.state.writeDoneAt) {
      this.warn(
        'too-soon',
        'The hibernation module is still busy with the write before this one, so a real chip may lose it. ' +
          'Wait 95 µs after each write.',
      );
    }
    this.state.writeDoneAt = time + WRITE_TIME;
  }

  private warnOfNoClock(harm: string): void {
    this.warn('no-clock', `${harm}, because the hibernation module has no clock. ${this.clockTrouble}`);
  }
}
