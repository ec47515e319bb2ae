import type { RegisterHooks } from '../../../engine';
import { ComputedOutput, type Level, type PinFunction } from '../../pins';
import { signalOf } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { RoutingCheck } from '../../routing-check';
import { Generator } from './generator';
import type { GeneratorRegisters } from './progress';
import { PwmClock } from './pwm-clock';
import { GENERATOR_NUMBERS, GENERATOR_REGISTERS, PWM_REGISTERS, type GeneratorNumber } from './registers';

const OUTPUT_NUMBERS = [0, 1, 2, 3, 4, 5];
const FAULT_INTERRUPT = 1 << 16;

/**
 * The PWM block: three generators, each with an interrupt and an ADC trigger, and the output stage that takes their
 * signals to the pins PWM0 to PWM5. The Fault pin can turn outputs off, and has the block's first interrupt.
 */
export class Pwm extends Peripheral<typeof PWM_REGISTERS> {
  private readonly pwmClock = new PwmClock(this.context.state, this.clock);
  private readonly generators = GENERATOR_NUMBERS.map((number) => this.makeGenerator(number));
  private readonly outputs = OUTPUT_NUMBERS.map(
    (n) =>
      new ComputedOutput(this.context.pins, this.clock, signalOf(this.description, `${n}`), {
        drive: () => this.level(n),
        steadyUntil: () => (this.passes(n) ? this.generators[n >> 1].steadyUntil(n % 2 === 1) : Infinity),
      }),
  );
  private readonly routing = this.outputs.map(
    (output, n) =>
      new RoutingCheck(this.context, this.clock, output.function, `The output PWM${n} is enabled and running`),
  );
  private readonly fault: PinFunction;

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, PWM_REGISTERS);
    const { regs, clock } = this;
    // The input takes a cycle to act, so that an output wired to it oscillates instead of looping within one cycle.
    const faultSampling = clock.alarm(() => this.sampleFault());
    this.fault = this.claim('fault', {
      changed: () => faultSampling.isSet || faultSampling.afterCycles(1),
    });
    context.onDerivedClocksChange.add(() => this.followDivider());

    const outputStage: RegisterHooks = { write: () => this.updateOutputs() };
    this.hook({
      PWMCTL: {
        value: () => this.generatorBits(awaitsSync),
        write: () => this.command(regs.PWMCTL, (generator) => generator.requestSync()),
      },
      PWMSYNC: { write: () => this.command(regs.PWMSYNC, (generator) => generator.restart()) },
      PWMENABLE: outputStage,
      PWMINVERT: outputStage,
      PWMFAULT: outputStage,
      PWMINTEN: { write: () => this.updateInterrupts() },
      PWMRIS: { value: () => this.rawStatus },
      PWMISC: {
        value: () => this.rawStatus & regs.PWMINTEN.value,
        write: (written) => {
          // A guess: the fault is sensed by level, so its flag cannot be cleared while it lasts.
          if (written & FAULT_INTERRUPT) regs.PWMRIS.INTFAULT = regs.PWMSTATUS.FAULT;
          this.updateInterrupts();
        },
      },
    });
  }

  summary(): string {
    const running = this.generators.filter((generator) => generator.enabled).map((generator) => generator.summary());
    const outputs = OUTPUT_NUMBERS.filter((n) => this.passes(n)).map((n) => `PWM${n} on`);
    return [...running, ...outputs, ...(this.regs.PWMSTATUS.FAULT ? ['fault'] : [])].join(', ') || 'stopped';
  }

  protected afterReset(): void {
    for (const generator of this.generators) generator.reset();
    this.followDivider();
    this.sampleFault();
  }

  protected override afterHaltChange(): void {
    for (const generator of this.generators) generator.clockChanged();
  }

  private get rawStatus(): number {
    return this.generatorBits(isInterrupting) | this.regs.PWMRIS.value;
  }

  private makeGenerator(number: GeneratorNumber): Generator {
    const names = Object.keys(GENERATOR_REGISTERS) as (keyof GeneratorRegisters)[];
    const regs = Object.fromEntries(names.map((name) => [name, this.regs[`PWM${number}${name}`]]));
    const generator = new Generator(this.context, number, this.pwmClock, regs as GeneratorRegisters, {
      interruptChanged: () => this.updateInterrupt(number),
      cpuIsHalted: () => this.cpuHalted,
      signalsChanged: () => {
        this.updateOutput(2 * number);
        this.updateOutput(2 * number + 1);
      },
    });
    for (const [name, hooks] of Object.entries(generator.hooks())) this.hook({ [`PWM${number}${name}`]: hooks });
    return generator;
  }

  private generatorBits(holds: (generator: Generator) => boolean): number {
    let bits = 0;
    for (const n of GENERATOR_NUMBERS) if (holds(this.generators[n])) bits |= 1 << n;
    return bits;
  }

  /** For a register whose bits are commands to the generators, and read as 0. */
  private command(register: { value: number }, order: (generator: Generator) => void): void {
    const chosen = register.value;
    register.value = 0;
    for (const n of GENERATOR_NUMBERS) if (chosen & (1 << n)) order(this.generators[n]);
  }

  private followDivider(): void {
    const { pwmDivisor } = this.context.derivedClocks;
    if (pwmDivisor === this.pwmClock.divisor) return;
    this.pwmClock.setDivisor(pwmDivisor);
    for (const generator of this.generators) generator.clockChanged();
  }

  private sampleFault(): void {
    const { PWMSTATUS, PWMRIS } = this.regs;
    PWMSTATUS.FAULT = this.fault.input;
    PWMRIS.INTFAULT |= PWMSTATUS.FAULT;
    this.updateInterrupts();
    this.updateOutputs();
  }

  private passes(output: number): boolean {
    const { PWMENABLE, PWMFAULT, PWMSTATUS } = this.regs;
    return (PWMENABLE.value & ~(PWMSTATUS.FAULT ? PWMFAULT.value : 0) & (1 << output)) !== 0;
  }

  private level(output: number): Level {
    const signal = this.passes(output) ? this.generators[output >> 1].signal(output % 2 === 1) : 0;
    return (signal ^ ((this.regs.PWMINVERT.value >> output) & 1)) as Level;
  }

  private updateOutputs(): void {
    for (const n of OUTPUT_NUMBERS) this.updateOutput(n);
  }

  private updateOutput(n: number): void {
    this.outputs[n].update();
    this.routing[n].setInUse(this.generators[n >> 1].enabled && (this.regs.PWMENABLE.value & (1 << n)) !== 0);
  }

  private updateInterrupts(): void {
    this.irq.set((this.regs.PWMRIS.value & this.regs.PWMINTEN.value) !== 0);
    for (const n of GENERATOR_NUMBERS) this.updateInterrupt(n);
  }

  private updateInterrupt(n: number): void {
    this.irqs[1 + n].set((this.regs.PWMINTEN.value & (1 << n)) !== 0 && isInterrupting(this.generators[n]));
  }
}

const awaitsSync = (generator: Generator): boolean => generator.awaitsSync;
const isInterrupting = (generator: Generator): boolean => generator.status !== 0;
