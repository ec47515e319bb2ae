import type { Engine } from '../../engine/engine';
import { RegisterBlock } from '../../engine/register-block';
import { bit, bits, READ_ONLY, type RegisterTable } from '../../engine/register-table';
import type { Registers } from '../registers';
import type { CoreDebug } from './core-debug';

// prettier-ignore
export const DWT_REGISTERS = {
  DWT_CTRL: { offset: 0x000, reset: 0x40000000, about: 'Control', fields: {
    CYCCNTENA: bit(0, 'DWT_CYCCNT counts'),
    NUMCOMP: bits(31, 28, 'Comparators', READ_ONLY),
  } },
  DWT_CYCCNT: { offset: 0x004, about: 'Cycle counter', fields: { CYCCNT: bits(31, 0, 'Counts up, and wraps') } },
  DWT_PCSR: { offset: 0x01c, access: 'ro', about: 'Program counter sample', fields: { EIASAMPLE: bits(31, 0, 'The address being executed') } },
} satisfies RegisterTable;

/** The data watchpoint and trace unit. DWT_CYCCNT is stored as of the cycle `since`. */
export class Dwt extends RegisterBlock<typeof DWT_REGISTERS> {
  private readonly state: { since: number; counting: boolean };

  constructor(
    engine: Engine,
    registers: Registers,
    private readonly debug: CoreDebug,
  ) {
    super(engine, { name: 'DWT', about: 'Data watchpoint and trace unit', base: 0xe0001000 }, DWT_REGISTERS);
    this.state = engine.state.add(this.name, { since: 0, counting: false });
    debug.onTraceEnableChange.add(() => this.restartFrom(this.count));
    this.hook({
      DWT_CTRL: { write: () => this.restartFrom(this.count) },
      DWT_CYCCNT: { value: () => this.count, write: (written) => this.restartFrom(written) },
      DWT_PCSR: { value: () => registers.pc },
    });
  }

  summary(): string {
    return this.state.counting ? 'counting cycles' : 'stopped';
  }

  reset(): void {
    this.resetRegisters();
    this.restartFrom(0);
  }

  private get count(): number {
    return (this.regs.DWT_CYCCNT.value + (this.state.counting ? this.engine.clock.cycle - this.state.since : 0)) >>> 0;
  }

  private restartFrom(count: number): void {
    this.regs.DWT_CYCCNT.value = count;
    this.state.since = this.engine.clock.cycle;
    this.state.counting = this.regs.DWT_CTRL.CYCCNTENA === 1 && this.debug.traceEnabled;
  }
}
