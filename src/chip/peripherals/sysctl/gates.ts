import type { SleepMode } from '../../../cpu/connections';
import type { RegisterViews } from '../../../engine';
import type { ChipContext } from '../../context';
import type { Peripheral } from '../../peripheral';
import type { SysctlTable } from './registers';

const SLOWEST_ADC_RATE = 125e3;
const LARGEST_PWM_DIVISOR = 64;

/** Hands the system clock, the clocks derived from it and the software resets to the blocks. */
export class Gates {
  /** By gating register, then by bit. */
  private readonly blocks: (Peripheral | undefined)[][] = [[], [], []];
  private readonly gating: Readonly<Record<SleepMode, readonly { value: number }[]>>;
  private readonly state = this.context.state.add('gates', { mode: 'run' as SleepMode, open: new Int32Array(3) });

  constructor(
    private readonly context: ChipContext,
    private readonly regs: RegisterViews<SysctlTable>,
    peripherals: readonly Peripheral[],
  ) {
    for (const block of peripherals) {
      if (!block.gate) continue;
      const other = this.blocks[block.gate.register][block.gate.bit];
      if (other) throw new Error(`${other.name} and ${block.name} have the same gate.`);
      this.blocks[block.gate.register][block.gate.bit] = block;
    }
    this.gating = {
      run: [regs.RCGC0, regs.RCGC1, regs.RCGC2],
      sleep: [regs.SCGC0, regs.SCGC1, regs.SCGC2],
      'deep-sleep': [regs.DCGC0, regs.DCGC1, regs.DCGC2],
    };
  }

  /** Firmware may sleep thousands of times a second, mostly without automatic gating. */
  setSleepMode(mode: SleepMode): void {
    this.state.mode = mode;
    if (this.regs.RCC.ACG) this.update();
  }

  update(): void {
    const { open } = this.state;
    const mode = this.regs.RCC.ACG ? this.state.mode : 'run';
    this.deriveClocks(mode);
    const registers = this.gating[mode];
    for (let index = 0; index < registers.length; index++) {
      const wanted = registers[index].value;
      let changed = open[index] ^ wanted;
      open[index] = wanted;
      for (; changed !== 0; changed &= changed - 1) {
        const lowest = changed & -changed;
        this.blocks[index][31 - Math.clz32(lowest)]?.setClocked((wanted & lowest) !== 0);
      }
    }
  }

  updateResets(): void {
    [this.regs.SRCR0, this.regs.SRCR1, this.regs.SRCR2].forEach(({ value }, index) => {
      this.blocks[index].forEach((block, bit) => block?.holdInReset(((value >>> bit) & 1) === 1));
    });
  }

  private deriveClocks(mode: SleepMode): void {
    const { RCC, RCGC0, SCGC0, DC1 } = this.regs;
    const derived = this.context.derivedClocks;
    const pwmDivisor = RCC.USEPWMDIV ? Math.min(2 << RCC.PWMDIV, LARGEST_PWM_DIVISOR) : 1;
    const adcRate = SLOWEST_ADC_RATE << Math.min((mode === 'sleep' ? SCGC0 : RCGC0).MAXADCSPD, DC1.MAXADCSPD);
    if (pwmDivisor === derived.pwmDivisor && adcRate === derived.adcSamplesPerSecond) return;
    derived.pwmDivisor = pwmDivisor;
    derived.adcSamplesPerSecond = adcRate;
    this.context.onDerivedClocksChange.emit();
  }
}
