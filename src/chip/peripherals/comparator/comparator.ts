import { nextComparison, type RegisterHooks, scaled, SECOND, steady, valueAt, type Waveform } from '../../../engine';
import { signalOf } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import type { Level, Pin } from '../../pins';
import { statusAndClear } from '../../status-and-clear';
import { COMPARATOR_REGISTERS } from './registers';

const LADDER = 2;
const Sense = { Level: 0, Falling: 1, Rising: 2 } as const;

const waveformOn = (pin: Pin): Waveform => pin.analogSource ?? steady(pin.voltage);

/** Whether the output, going from `before` to `now`, meets an ISEN or TSEN setting. */
function senses(sense: number, level: number, before: number, now: number): boolean {
  if (sense === Sense.Level) return now === level;
  return now !== before && (sense & (now ? Sense.Rising : Sense.Falling)) !== 0;
}

/** The analog comparator: C0- against C0+ or a ladder. It drives C0o, interrupts and triggers the ADC. */
export class Comparator extends Peripheral<typeof COMPARATOR_REGISTERS> {
  private readonly minus = this.context.pins.carrying(signalOf(this.description, 'minus'));
  private readonly plus = this.context.pins.carrying(signalOf(this.description, 'plus'));
  private readonly output = this.claim('output');
  private readonly crossing = this.context.scheduler.alarm(() => this.compare());
  private readonly retrigger = this.context.scheduler.alarm(() => this.triggerAdc(this.regs.ACSTAT0.OVAL));
  /** The reset setting senses a low output, yet ACRIS resets to 0, so sensing waits until firmware sets it up. */
  private readonly state = this.context.state.add(this.name, { sensing: false });

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, COMPARATOR_REGISTERS);
    const { regs, clock } = this;

    // It answers a cycle late, so that C0o wired to an input oscillates instead of looping within one cycle.
    const response = clock.alarm(() => this.compare());
    for (const changes of [this.minus.onVoltageChange, this.plus.onVoltageChange, context.vdd.onChange]) {
      changes.add(() => clock.running && !response.isSet && response.afterCycles(1));
    }

    const setUp: RegisterHooks = {
      write: () => {
        this.state.sensing = true;
        this.compare();
      },
    };
    this.hook({
      ACMIS: statusAndClear(regs.ACRIS, regs.ACINTEN, () => this.senseInterrupt(regs.ACSTAT0.OVAL)),
      ACINTEN: setUp,
      ACCTL0: setUp,
      ACREFCTL: { write: () => this.compare() },
    });
  }

  summary(): string {
    const volts = (waveform: Waveform): string => `${valueAt(waveform, this.context.clock.time).toFixed(3)} V`;
    const positive = `${this.regs.ACCTL0.ASRCP === LADDER ? 'ladder' : 'C0+'} ${volts(this.positiveInput)}`;
    return `C0- ${volts(waveformOn(this.minus))}, ${positive}, output ${this.regs.ACSTAT0.OVAL}`;
  }

  protected afterReset(): void {
    this.state.sensing = false;
    this.irq.set(false);
    this.output.drive(0);
    this.afterGating();
  }

  protected override afterGating(): void {
    this.crossing.cancel();
    this.retrigger.cancel();
    this.compare();
  }

  /** The ladder hangs on the analog supply, which boards tie to VDD. */
  private get positiveInput(): Waveform {
    if (this.regs.ACCTL0.ASRCP !== LADDER) return waveformOn(this.plus);
    const { EN, RNG, VREF } = this.regs.ACREFCTL;
    return scaled(this.context.vdd.waveform, EN * (RNG ? VREF / 23 : (VREF + 8) / 31));
  }

  private compare(): void {
    if (!this.clock.running) return;
    const { ACSTAT0, ACCTL0 } = this.regs;
    const { time } = this.context.clock;
    const [positive, negative] = [this.positiveInput, waveformOn(this.minus)];
    const before = ACSTAT0.OVAL;
    ACSTAT0.OVAL = Number(valueAt(positive, time) > valueAt(negative, time)) ^ ACCTL0.CINV;
    this.crossing.atTime(nextComparison(positive, negative, time));
    this.senseInterrupt(before);
    if (before !== ACSTAT0.OVAL || !this.retrigger.isSet) this.triggerAdc(before);
    this.output.drive(ACSTAT0.OVAL as Level);
  }

  private senseInterrupt(before: number): void {
    const { ACCTL0, ACSTAT0, ACRIS, ACINTEN } = this.regs;
    if (this.state.sensing && senses(ACCTL0.ISEN, ACCTL0.ISLVAL, before, ACSTAT0.OVAL)) ACRIS.IN0 = 1;
    this.irq.set((ACRIS.IN0 & ACINTEN.IN0) === 1);
  }

  private triggerAdc(before: number): void {
    const { ACCTL0, ACSTAT0 } = this.regs;
    this.retrigger.cancel();
    if (!ACCTL0.TOEN || !senses(ACCTL0.TSEN, ACCTL0.TSLVAL, before, ACSTAT0.OVAL)) return;
    this.context.adcTrigger.emit('comparator');
    // A guess: a level keeps the ADC sampling for as long as it lasts.
    if (ACCTL0.TSEN === Sense.Level) this.retrigger.afterTime(SECOND / this.context.derivedClocks.adcSamplesPerSecond);
  }
}
