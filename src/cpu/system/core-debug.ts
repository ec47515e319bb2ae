import type { Engine } from '../../engine/engine';
import { Listeners } from '../../engine/listeners';
import { RegisterBlock } from '../../engine/register-block';
import { bit, fieldMask, READ_ONLY, type RegisterTable } from '../../engine/register-table';
import type { Probe } from '../probe';
import { SYSTEM_CONTROL_SPACE } from './nvic';

// prettier-ignore
export const CORE_DEBUG_REGISTERS = {
  DHCSR: { offset: 0xdf0, about: 'Halting control and status', fields: {
    C_DEBUGEN: bit(0, 'A debugger is attached', READ_ONLY),
  } },
  // Trace starts enabled, as a probe that shows ITM output leaves it.
  DEMCR: { offset: 0xdfc, reset: 0x01000000, about: 'Exception and monitor control', fields: {
    TRCENA: bit(24, 'The DWT and ITM work'),
  } },
} satisfies RegisterTable;

/** The core's debug registers, as far as firmware uses them. Only power-on resets them. */
export class CoreDebug extends RegisterBlock<typeof CORE_DEBUG_REGISTERS> {
  readonly onTraceEnableChange = new Listeners();

  constructor(engine: Engine, probe: Probe) {
    super(engine, { name: 'DEBUG', about: 'Core debug registers', base: SYSTEM_CONTROL_SPACE }, CORE_DEBUG_REGISTERS);
    this.hook({
      DHCSR: { value: () => (probe.haltsOnBkpt ? fieldMask(CORE_DEBUG_REGISTERS.DHCSR.fields.C_DEBUGEN) : 0) },
      DEMCR: { write: () => this.onTraceEnableChange.emit() },
    });
  }

  get traceEnabled(): boolean {
    return this.regs.DEMCR.TRCENA === 1;
  }

  summary(): string {
    return this.traceEnabled ? 'trace on' : 'trace off';
  }

  reset(): void {
    this.resetRegisters();
  }
}
