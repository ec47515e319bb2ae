import { formatFrequency, type RegisterHooks } from '../../../engine';
import { signalOf } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { statusAndClear } from '../../status-and-clear';
import { Converter } from './converter';
import { AnalogInputs, Step } from './inputs';
import { adcRegisters, type AdcTable, SEQUENCER_NUMBERS, triggerNames } from './registers';
import { Sequencer } from './sequencer';

/**
 * The analog-to-digital converter. Four sequencers, each with a trigger, a FIFO and an interrupt, take turns to
 * sample the pins ADC0 to ADC3 and the temperature sensor.
 */
export class Adc extends Peripheral<AdcTable> {
  private readonly sequencers: readonly Sequencer[];
  private readonly converter: Converter;
  /** For warnings: the instruction that enabled each sequencer. */
  private readonly enabledBy = this.context.state.add('ADC.enabledBy', [0, 0, 0, 0]);

  constructor(context: ChipContext, description: BlockDescription) {
    const triggers = triggerNames(signalOf(description, 'trigger'));
    super(context, description, adcRegisters(triggers));
    const { regs } = this;
    this.sequencers = SEQUENCER_NUMBERS.map((n) => new Sequencer(context.state, regs, n, triggers));
    const inputs = new AnalogInputs(context, description);
    const stepDone = (sequencer: Sequencer, step: number): void => this.stepDone(sequencer, step);
    const converter = (this.converter = new Converter(context, this.clock, inputs, regs, this.sequencers, stepDone));
    context.adcTrigger.add((source) => this.triggered(source));
    context.onDerivedClocksChange.add(() => converter.wake());

    const accept = (): boolean => {
      converter.wake();
      return true;
    };
    for (const name of Object.keys(this.table)) this.hook({ [name]: { accept } });
    for (const sequencer of this.sequencers) {
      const results: RegisterHooks = {
        value: () => sequencer.oldestResult,
        read: () => {
          converter.wake();
          sequencer.popResult();
        },
      };
      const status: RegisterHooks = { value: () => sequencer.fifoStatus };
      this.hook({ [`ADCSSFIFO${sequencer.number}`]: results, [`ADCSSFSTAT${sequencer.number}`]: status });
    }
    this.hook({
      ADCACTSS: { write: (written, previous) => this.enablesChanged(written, previous) },
      ADCEMUX: { write: () => converter.request(0) },
      ADCPSSI: { write: (written) => this.startBySoftware(written) },
      ADCIM: { write: () => this.updateInterrupts() },
      ADCISC: statusAndClear(regs.ADCRIS, regs.ADCIM, () => this.updateInterrupts()),
      ADCSSCTL3: { write: () => (regs.ADCSSCTL3.value |= Step.End) },
    });
  }

  summary(): string {
    const enabled = this.sequencers.filter((sequencer) => sequencer.enabled).map((sequencer) => sequencer.summary());
    const rate = this.context.derivedClocks.adcSamplesPerSecond / this.converter.samplesPerResult;
    return enabled.length > 0 ? [formatFrequency(rate), ...enabled].join('; ') : 'no sequencer enabled';
  }

  protected afterReset(): void {
    for (const sequencer of this.sequencers) sequencer.reset();
    this.converter.reset();
    this.updateInterrupts();
  }

  protected override afterGating(): void {
    this.converter.gateChanged();
  }

  private enablesChanged(enabled: number, previous: number): void {
    for (const { bit, number } of this.sequencers) {
      if (enabled & ~previous & bit) this.enabledBy[number] = this.context.warnings.currentPc();
    }
    this.converter.abandon(previous & ~enabled);
    this.converter.request(0);
  }

  private triggered(source: string): void {
    if (!this.clock.running) return;
    let chosen = 0;
    for (const sequencer of this.sequencers)
      if (sequencer.enabled && sequencer.trigger === source) chosen |= sequencer.bit;
    if (chosen) this.converter.request(chosen);
  }

  /** The data sheet asks only that the sequencer be enabled, whichever trigger it has. */
  private startBySoftware(written: number): void {
    const asked = written & 0xf;
    const enabled = asked & this.regs.ADCACTSS.value;
    // Firmware may start all four to reach the enabled ones, so do not warn of that.
    if (asked === 0 || enabled !== 0) return this.converter.request(enabled);
    const number = 31 - Math.clz32(asked & -asked);
    this.warn(
      `disabled${number}`,
      `ADC sequencer ${number} is started while it is disabled, so a real chip takes no sample. ` +
        `Set bit ${number} of ADC.ADCACTSS first.`,
    );
    if (this.context.lenient) this.converter.request(asked);
  }

  private stepDone(sequencer: Sequencer, step: number): void {
    const { number, bit } = sequencer;
    const control = sequencer.control(step);
    if (control & Step.Interrupt) this.raise(bit);
    if (!sequencer.endsAt(step)) return;
    if (!(control & Step.End)) {
      this.warn(
        `no-end${number}`,
        `ADC sequencer ${number} has no last step, so what a real chip does is unpredictable. ` +
          `Set an END bit in ADC.ADCSSCTL${number}.`,
        this.enabledBy[number],
      );
    }
    if (this.regs.ADCIM.value & bit && !sequencer.interrupts) {
      this.warn(
        `no-interrupt${number}`,
        `The interrupt of ADC sequencer ${number} is unmasked, but none of its steps raises it. ` +
          `Set the IE bit of the last step in ADC.ADCSSCTL${number}.`,
        this.enabledBy[number],
      );
      // QEMU interrupts after every sequence, with or without IE.
      if (this.context.lenient) this.raise(bit);
    }
  }

  private raise(bit: number): void {
    this.regs.ADCRIS.value |= bit;
    this.updateInterrupts();
  }

  private updateInterrupts(): void {
    const masked = this.regs.ADCRIS.value & this.regs.ADCIM.value;
    for (const n of SEQUENCER_NUMBERS) this.irqs[n].set((masked & (1 << n)) !== 0);
  }
}
