import type { PortView } from '../../../cpu/connections';
import type { RegisterHooks } from '../../../engine';
import { describedBlocks } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { Drive, isJtagPin, type Level, type Pin } from '../../pins';
import { GpioAdvice } from './advice';
import { GPIO_REGISTERS, UNLOCK_KEY } from './registers';

const maskOf = (pins: readonly Pin[], holds: (pin: Pin) => boolean): number =>
  pins.reduce((mask, pin, bit) => (holds(pin) ? mask | (1 << bit) : mask), 0);

const lowestBit = (mask: number): number => 31 - Math.clz32(mask & -mask);

type ExclusiveRegister = 'GPIODR2R' | 'GPIODR4R' | 'GPIODR8R' | 'GPIOPUR' | 'GPIOPDR';

/** One GPIO port. It sets up the pads of its pins, raises one interrupt, and may have the pin that triggers the ADC. */
export class Gpio extends Peripheral<typeof GPIO_REGISTERS> {
  readonly pins: readonly Pin[];
  private readonly advice: GpioAdvice;
  /** The bit of the pin that can trigger the ADC, if this port has it. */
  private readonly trigger: number;
  /** The JTAG pins, the only ones whose GPIOCR bit can change. */
  private readonly guarded: number;
  /** Masks of pins. All but the first two follow from the registers, and are cached to make GPIODATA fast. */
  private readonly state = this.context.state.add(this.name, {
    latch: 0,
    edges: 0,
    outputs: 0,
    /** Outputs that no alternate function has taken. */
    ownOutputs: 0,
    /** Pins that drive and read. A lenient chip does without GPIODEN. */
    digital: 0,
    /** Pins that can be read with no warning. */
    settled: 0,
    /** Outputs that lack GPIODEN. */
    undriven: 0,
  });

  constructor(context: ChipContext, description: BlockDescription) {
    const pins = context.pins.port(description.name.slice(-1));
    // The JTAG pins start with their alternate function, pulled up and not committable.
    const jtag = maskOf(pins, isJtagPin);
    const resetValues = { GPIOAFSEL: jtag, GPIOPUR: jtag, GPIODEN: jtag, GPIOCR: 0xff & ~jtag };
    super(context, { ...description, resetValues }, GPIO_REGISTERS);
    this.pins = pins;
    this.guarded = jtag;
    const triggerPin = describedBlocks(context.part, 'adc').at(0)?.signals?.trigger;
    this.trigger = maskOf(pins, ({ name }) => name === triggerPin);
    this.advice = new GpioAdvice(this, jtag);
    this.pins.forEach((pin, bit) =>
      pin.watch({
        changed: (level) => this.pinChanged(bit, level),
        wantsEdges: () => this.wantsEdges(1 << bit),
        isListening: () => this.wantsEdges(1 << bit),
      }),
    );

    const { regs } = this;
    const pads: RegisterHooks = { write: () => this.updatePads() };
    const sense: RegisterHooks = { write: () => this.senseChanged() };
    const excluding = (...others: ExclusiveRegister[]): RegisterHooks => ({
      write: (written) => {
        for (const other of others) regs[other].value &= ~written;
        this.updatePads();
      },
    });
    this.hook({
      GPIODATA: {
        value: (mask) => this.data(mask),
        read: (mask) => this.advice.read(mask),
        isSpent: (mask) =>
          (mask & ~this.state.settled) === 0 || (this.advice.unreadable(mask) | this.advice.floating(mask)) === 0,
        accept: (written, mask) => this.writeData(written, mask),
      },
      GPIODIR: pads,
      GPIOODR: pads,
      GPIODEN: pads,
      GPIOPUR: excluding('GPIOPDR'),
      GPIOPDR: excluding('GPIOPUR'),
      GPIODR2R: excluding('GPIODR4R', 'GPIODR8R'),
      GPIODR4R: excluding('GPIODR2R', 'GPIODR8R'),
      GPIODR8R: excluding('GPIODR2R', 'GPIODR4R'),
      GPIOAFSEL: { write: (written, previous) => this.selectFunctions(written, previous) },
      GPIOIS: sense,
      GPIOIBE: sense,
      GPIOIEV: sense,
      GPIOIM: sense,
      GPIORIS: { value: () => this.rawStatus },
      GPIOMIS: { value: () => this.rawStatus & regs.GPIOIM.value },
      GPIOICR: { write: (written) => this.clearEdges(written) },
      GPIOLOCK: { write: (written) => (regs.GPIOLOCK.value = written === UNLOCK_KEY ? 0 : 1) },
      GPIOCR: { write: (written, previous) => this.commit(written, previous) },
    });
  }

  summary(): string {
    const used = this.pins.flatMap((pin) => {
      if (!pin.pad.digital) return [];
      if (pin.pad.alternate) return `${pin.name} ${pin.functionName ?? 'unused'}`;
      return `${pin.name} ${pin.pad.gpio === Drive.Float ? 'in' : 'out'} ${pin.level}`;
    });
    return used.join(', ') || 'no pin enabled';
  }

  override viewPort(): PortView {
    const { latch, outputs, ownOutputs, digital, undriven } = this.state;
    let [observed, unsteady] = [undriven, this.advice.floating(0xff)];
    for (let bit = 0; bit < this.pins.length; bit++) {
      if ((outputs >> bit) & 1 && this.pins[bit].isObserved) observed |= 1 << bit;
      if (((digital & ~ownOutputs) >> bit) & 1 && this.pins[bit].isLazy) unsteady |= 1 << bit;
    }
    const inputs = this.inputs(~ownOutputs & ~unsteady);
    return { latch, outputs: ownOutputs, inputs, inUse: this.advice.inUse, observed, unsteady };
  }

  protected afterReset(): void {
    this.state.latch = 0;
    this.advice.reset();
    this.updatePads();
    this.clearEdges(0xff);
  }

  protected override afterGating(): void {
    this.senseChanged();
  }

  private get rawStatus(): number {
    const byLevel = this.regs.GPIOIS.value;
    const matching = byLevel === 0 ? 0 : ~(this.inputs(byLevel) ^ this.regs.GPIOIEV.value);
    return (this.state.edges & ~byLevel) | (matching & byLevel);
  }

  private inputs(mask: number): number {
    let levels = 0;
    for (let left = mask & this.state.digital; left !== 0; left &= left - 1) {
      levels |= this.pins[lowestBit(left)].level << lowestBit(left);
    }
    return levels;
  }

  /** An output reads as what was written to it. */
  private data(mask: number): number {
    const { latch, ownOutputs } = this.state;
    return (latch & ownOutputs & mask) | this.inputs(mask & ~ownOutputs);
  }

  /** That an input keeps what is written, for when it becomes an output, is a guess. */
  private writeData(written: number, mask: number): false {
    const { state, pins } = this;
    const changed = (state.latch ^ written) & mask;
    state.latch ^= changed;
    const outputs = changed & state.outputs;
    for (let left = outputs; left !== 0; left &= left - 1)
      pins[lowestBit(left)].pad.gpio = written & left & -left ? 1 : 0;
    for (let left = outputs; left !== 0; left &= left - 1) pins[lowestBit(left)].followGpio();
    if (outputs & state.undriven) this.advice.outputsChanged(outputs);
    return false;
  }

  private updatePads(): void {
    const { regs, state } = this;
    for (const pin of this.pins) pin.beforeChange();
    const bonded = (1 << this.pins.length) - 1;
    const enabled = regs.GPIODEN.value;
    state.outputs = regs.GPIODIR.value & bonded;
    state.ownOutputs = regs.GPIODIR.value & ~regs.GPIOAFSEL.value;
    state.digital = (this.context.lenient ? 0xff : enabled) & bonded;
    state.settled = regs.GPIODIR.value | regs.GPIOAFSEL.value | (enabled & (regs.GPIOPUR.value | regs.GPIOPDR.value));
    state.undriven = state.ownOutputs & ~enabled;
    this.pins.forEach((pin, bit) => {
      const isSet = (word: number): boolean => ((word >> bit) & 1) === 1;
      pin.pad.digital = isSet(this.state.digital);
      pin.pad.alternate = isSet(regs.GPIOAFSEL.value);
      pin.pad.openDrain = isSet(regs.GPIOODR.value);
      pin.pad.pull = isSet(regs.GPIOPUR.value)
        ? Drive.PullUp
        : isSet(regs.GPIOPDR.value)
          ? Drive.PullDown
          : Drive.Float;
      pin.pad.gpio = isSet(regs.GPIODIR.value) ? (((this.state.latch >> bit) & 1) as Level) : Drive.Float;
    });
    for (const pin of this.pins) pin.padChanged();
    this.updateInterrupt();
  }

  private selectFunctions(written: number, previous: number): void {
    const committed = this.regs.GPIOCR.value;
    this.regs.GPIOAFSEL.value = (written & committed) | (previous & ~committed);
    this.advice.functionsChosen(written, previous);
    this.updatePads();
  }

  private commit(written: number, previous: number): void {
    const changed = (written ^ previous) & this.guarded;
    const locked = this.regs.GPIOLOCK.value !== 0;
    this.regs.GPIOCR.value = locked ? previous : previous ^ changed;
    if (locked && changed) this.advice.commitRefused();
  }

  /** Once an edge is latched, more edges change nothing, so a fast signal may skip them. */
  private wantsEdges(pin: number): boolean {
    if (!this.clock.running || !(this.state.digital & pin)) return false;
    const unmasked = this.regs.GPIOIM.value;
    return ((this.regs.GPIOIS.value & pin ? unmasked : ~this.state.edges | (unmasked & this.trigger)) & pin) !== 0;
  }

  private pinChanged(bit: number, level: Level): void {
    const pin = 1 << bit;
    if (!this.wantsEdges(pin)) return;
    const { regs } = this;
    const matches = ((regs.GPIOIEV.value >> bit) & 1) === level;
    if (!(regs.GPIOIS.value & pin)) {
      if (!matches && !(regs.GPIOIBE.value & pin)) return;
      this.state.edges |= pin;
      this.pins[bit].interestChanged();
    }
    // Each event triggers, cleared or not: the data sheet lets firmware leave the port's interrupt off in the NVIC.
    if (pin & this.trigger & regs.GPIOIM.value && pin & this.rawStatus)
      this.context.adcTrigger.emit(this.pins[bit].name);
    this.updateInterrupt();
  }

  private clearEdges(mask: number): void {
    for (const pin of this.pins) pin.catchUp();
    this.state.edges &= ~mask;
    this.senseChanged();
  }

  private senseChanged(): void {
    for (const pin of this.pins) pin.interestChanged();
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.irq.set((this.rawStatus & this.regs.GPIOIM.value) !== 0);
  }
}
