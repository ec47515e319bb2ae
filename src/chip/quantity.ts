import { type Engine, Listeners, steady, valueAt, type Waveform } from '../engine';

/** Something analog about the chip's surroundings: a supply voltage, or the temperature. */
export class Quantity {
  /** It was given another waveform. */
  readonly onChange = new Listeners();
  private readonly state: { waveform: Waveform };

  constructor(
    private readonly engine: Engine,
    readonly name: string,
    initial: number,
  ) {
    this.state = engine.state.add(`quantity.${name}`, { waveform: steady(initial) });
  }

  get waveform(): Waveform {
    return this.state.waveform;
  }

  get value(): number {
    return valueAt(this.state.waveform, this.engine.clock.time);
  }

  set(waveform: Waveform): void {
    this.state.waveform = waveform;
    this.onChange.emit();
  }
}
