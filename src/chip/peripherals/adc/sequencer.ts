import type { RegisterViews, StateStore } from '../../../engine';
import { Step } from './inputs';
import { DEPTHS, type Triggers, type AdcTable, type SequencerNumber } from './registers';

export type AdcRegisters = RegisterViews<AdcTable>;

const nibble = (word: number, index: number): number => (word >>> (4 * index)) & 15;

/** One sample sequencer: its steps, as its registers give them, and the ring of its results. */
export class Sequencer {
  /** Its bit in the registers that all four share. */
  readonly bit = 1 << this.number;
  private readonly depth = DEPTHS[this.number];
  private readonly inputs = this.regs[`ADCSSMUX${this.number}`];
  private readonly controls = this.regs[`ADCSSCTL${this.number}`];
  private readonly fifo = this.store.add(`ADC.fifo${this.number}`, {
    places: new Array<number>(this.depth).fill(0),
    tail: 0,
    length: 0,
  });

  constructor(
    private readonly store: StateStore,
    private readonly regs: AdcRegisters,
    readonly number: SequencerNumber,
    private readonly triggers: Triggers,
  ) {}

  get enabled(): boolean {
    return (this.regs.ADCACTSS.value & this.bit) !== 0;
  }

  get trigger(): string | undefined {
    return this.triggers[nibble(this.regs.ADCEMUX.value, this.number)];
  }

  get priority(): number {
    return nibble(this.regs.ADCSSPRI.value, this.number);
  }

  get stepCount(): number {
    let count = 1;
    while (!this.endsAt(count - 1)) count++;
    return count;
  }

  /** Whether any step of the sequence sets the interrupt flag. */
  get interrupts(): boolean {
    for (let step = this.stepCount - 1; step >= 0; step--) if (this.control(step) & Step.Interrupt) return true;
    return false;
  }

  /** Running it again would change nothing that firmware can see. */
  get isSaturated(): boolean {
    const { ADCOSTAT, ADCRIS } = this.regs;
    if (this.fifo.length < this.depth || !(ADCOSTAT.value & this.bit)) return false;
    return (ADCRIS.value & this.bit) !== 0 || !this.interrupts;
  }

  /** An empty FIFO shows the stale entry. */
  get oldestResult(): number {
    return this.fifo.places[this.fifo.tail];
  }

  /** ADCSSFSTATn. */
  get fifoStatus(): number {
    const { tail, length } = this.fifo;
    return tail | (this.head << 4) | (length === 0 ? 0x100 : 0) | (length === this.depth ? 0x1000 : 0);
  }

  private get head(): number {
    return (this.fifo.tail + this.fifo.length) % this.depth;
  }

  summary(): string {
    return `SS${this.number} on ${this.trigger ?? 'no trigger'}, FIFO ${this.fifo.length}/${this.depth}`;
  }

  control(step: number): number {
    return nibble(this.controls.value, step);
  }

  input(step: number): number {
    return nibble(this.inputs.value, step);
  }

  endsAt(step: number): boolean {
    return step === this.depth - 1 || (this.control(step) & Step.End) !== 0;
  }

  /** A full FIFO keeps its old results. */
  pushResult(result: number): void {
    if (this.fifo.length === this.depth) {
      this.regs.ADCOSTAT.value |= this.bit;
      return;
    }
    this.fifo.places[this.head] = result;
    this.fifo.length++;
  }

  popResult(): void {
    if (this.fifo.length === 0) {
      this.regs.ADCUSTAT.value |= this.bit;
      return;
    }
    this.fifo.tail = (this.fifo.tail + 1) % this.depth;
    this.fifo.length--;
  }

  reset(): void {
    this.fifo.places.fill(0);
    this.fifo.tail = this.fifo.length = 0;
  }
}
