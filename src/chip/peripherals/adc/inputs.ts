import type { ChipContext } from '../../context';
import { type BlockDescription, signalOf } from '../../parts';
import type { Pin } from '../../pins';

/** The bits of one step in ADCSSCTLn. */
export const Step = { Differential: 1, End: 2, Interrupt: 4, Temperature: 8 } as const;

const REFERENCE_VOLTS = 3;
const FULL_SCALE = 0x3ff;
const DIFFERENTIAL_ZERO = 0x1ff;

const clamp = (value: number, highest: number): number => Math.min(Math.max(value, 0), highest);
const singleEnded = (volts: number): number => clamp(Math.round((volts / REFERENCE_VOLTS) * FULL_SCALE), FULL_SCALE);

/** The pins ADC0 to ADC3 and the temperature sensor, as an ideal converter sees them. */
export class AnalogInputs {
  private readonly pins: readonly Pin[];

  constructor(
    private readonly context: ChipContext,
    block: BlockDescription,
  ) {
    this.pins = [0, 1, 2, 3].map((n) => context.pins.get(signalOf(block, `${n}`)));
  }

  /** The code for a step with these control bits and this input, at this moment. */
  sample(control: number, input: number): number {
    if (control & Step.Temperature) return singleEnded(2.7 - (this.context.temperature.value + 55) / 75);
    if (!(control & Step.Differential)) return singleEnded(this.pins[input].voltage);
    if (input > 1) {
      this.context.warnings.warn(
        'ADC.pair',
        `A differential ADC step selects pair ${input}, which this chip lacks. ` +
          'In ADCSSMUXn choose 0 for ADC0 and ADC1, or 1 for ADC2 and ADC3.',
      );
    }
    const even = 2 * (input & 1);
    const volts = clamp(this.pins[even].voltage, REFERENCE_VOLTS) - clamp(this.pins[even + 1].voltage, REFERENCE_VOLTS);
    return clamp(DIFFERENTIAL_ZERO + Math.round((volts / REFERENCE_VOLTS) * (FULL_SCALE + 1)), FULL_SCALE);
  }
}
