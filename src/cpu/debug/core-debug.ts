import { type Engine, fieldMask, fieldValue, Listeners, RegisterBlock } from '../../engine';
import type { CoreParts } from '../core-parts';
import type { FaultUnit } from '../exceptions/fault-unit';
import { DEBUG_MONITOR } from '../exceptions/numbers';
import { SYSTEM_CONTROL_SPACE } from '../system/nvic';
import { readCoreRegister, writeCoreRegister } from './register-transfer';
import { CORE_DEBUG_REGISTERS } from './registers';
import { vectorCatchesOf } from './vector-catch';

const DEBUG_KEY = 0xa05f;
const { DHCSR, DCRSR, DEMCR } = CORE_DEBUG_REGISTERS;
const MONITOR_BITS = 0xf << DEMCR.fields.MON_EN.lsb;

export const DHCSR_ADDRESS = SYSTEM_CONTROL_SPACE + DHCSR.offset;

/** By their bits in DFSR. */
export type DebugEvent = 'HALTED' | 'BKPT' | 'DWTTRAP' | 'VCATCH';

export interface CoreDebugParts extends CoreParts {
  readonly faults: FaultUnit;
  readonly instructions: () => number;
}

/** Halting debug and the debug monitor. Time and the peripherals go on while the core is halted. */
export class CoreDebug extends RegisterBlock<typeof CORE_DEBUG_REGISTERS> {
  readonly onTraceEnableChange = new Listeners();
  readonly onHaltChange = new Listeners<boolean>();
  private readonly state = this.engine.state.add(this.name, {
    /** There is something to do at the next boundary between instructions. */
    attention: false,
    halted: false,
    wasReset: false,
    instructionsAtRead: 0,
    /** Where a step began. */
    step: null as { instructions: number; ipsr: number } | null,
  });
  private readonly stepEnd = this.engine.scheduler.alarm(() => this.callForAttention());
  private stopListening: (() => void) | undefined;

  constructor(
    engine: Engine,
    private readonly parts: CoreDebugParts,
  ) {
    super(engine, { name: 'DEBUG', about: 'Core debug registers', base: SYSTEM_CONTROL_SPACE }, CORE_DEBUG_REGISTERS);
    const { regs, state } = this;
    engine.state.onRestore.add(() => this.followExceptions());
    this.hook({
      DHCSR: {
        value: () => this.status,
        read: () => Object.assign(state, { wasReset: false, instructionsAtRead: parts.instructions() }),
        accept: (written) => written >>> 16 === DEBUG_KEY,
        write: (_, previous) => this.controlChanged(previous),
      },
      DCRSR: { write: (written) => this.transfer(written) },
      DEMCR: {
        value: () => regs.DEMCR.value | (Number(parts.states.isPending(DEBUG_MONITOR)) << DEMCR.fields.MON_PEND.lsb),
        write: () => {
          parts.states.setPending(DEBUG_MONITOR, regs.DEMCR.MON_PEND === 1);
          regs.DEMCR.MON_PEND = 0;
          this.followExceptions();
          this.onTraceEnableChange.emit();
        },
      },
    });
  }

  get traceEnabled(): boolean {
    return this.regs.DEMCR.TRCENA === 1;
  }

  get halted(): boolean {
    return this.state.halted;
  }

  summary(): string {
    const mode = this.halted ? 'halted' : this.canHalt ? 'probe attached' : this.regs.DEMCR.MON_EN ? 'monitor on' : [];
    return [mode, this.traceEnabled ? 'trace on' : 'trace off'].flat().join(', ');
  }

  /** For a power-on. */
  reset(): void {
    this.resetRegisters();
    this.controlChanged(0);
  }

  /** Any reset ends a halt and turns the monitor off. The rest stays, so that a probe can catch the core as it starts. */
  coreEntersReset(): void {
    this.regs.DHCSR.C_HALT = 0;
    this.regs.DEMCR.value &= ~MONITOR_BITS;
    this.state.step = null;
    this.setHalted(false);
    this.followExceptions();
  }

  coreLeavesReset(): void {
    this.state.wasReset = true;
    if (this.canHalt && this.regs.DEMCR.VC_CORERESET) this.signal('VCATCH');
    this.attend();
  }

  /** A write to DHCSR through the access port, which alone reaches C_DEBUGEN. */
  writeFromProbe(value: number): void {
    if (value >>> 16 !== DEBUG_KEY) return;
    this.regs.DHCSR.C_DEBUGEN = fieldValue(DHCSR.fields.C_DEBUGEN, value);
    this.write(DHCSR.offset, value);
  }

  /** Halts the core after the present instruction, or else raises DebugMonitor. Returns false if neither can be done. */
  signal(event: DebugEvent): boolean {
    const { states, scb } = this.parts;
    if (this.canHalt) {
      this.regs.DHCSR.C_HALT = 1;
      this.callForAttention();
    } else if (this.regs.DEMCR.MON_EN && states.canPreempt(DEBUG_MONITOR)) {
      states.setPending(DEBUG_MONITOR, true);
    } else {
      return false;
    }
    scb.regs.DFSR[event] = 1;
    return true;
  }

  /** Call between instructions. Alarms cannot do this work, as they also fire in the middle of an exception entry. */
  attend(): void {
    const { state } = this;
    if (!state.attention || this.parts.activity.name === 'held') return;
    this.reviewStep();
    state.attention = false;
    const halts = this.regs.DHCSR.C_HALT === 1;
    if (halts === state.halted) return;
    this.parts.activity.become(halts ? 'halted' : 'running');
    this.setHalted(halts);
    if (halts) state.step = null;
    else if (this.canHalt && this.regs.DHCSR.C_STEP) this.beginStep();
  }

  private get canHalt(): boolean {
    return this.regs.DHCSR.C_DEBUGEN === 1;
  }

  private get status(): number {
    const { activity, hooks, instructions } = this.parts;
    const { fields } = DHCSR;
    const flags = [
      [fields.C_DEBUGEN, hooks.haltsOnBkpt],
      [fields.S_REGRDY, this.halted],
      [fields.S_HALT, this.halted],
      [fields.S_SLEEP, activity.sleepMode !== 'run'],
      [fields.S_LOCKUP, activity.name === 'locked-up'],
      [fields.S_RETIRE_ST, instructions() !== this.state.instructionsAtRead],
      [fields.S_RESET_ST, this.state.wasReset || activity.name === 'held'],
    ] as const;
    return flags.reduce((word, [field, isSet]) => (isSet ? word | fieldMask(field) : word), this.regs.DHCSR.value);
  }

  private callForAttention(): void {
    this.state.attention = true;
    this.engine.scheduler.interrupt();
  }

  private setHalted(halted: boolean): void {
    if (halted === this.state.halted) return;
    this.state.halted = halted;
    this.onHaltChange.emit(halted);
  }

  private controlChanged(previous: number): void {
    const control = this.regs.DHCSR;
    if (!this.canHalt) control.value = 0;
    if (control.C_HALT && !fieldValue(DHCSR.fields.C_HALT, previous)) this.signal('HALTED');
    this.parts.states.maskInterrupts(control.C_MASKINTS === 1);
    this.followExceptions();
    this.callForAttention();
  }

  private transfer(request: number): void {
    if (!this.halted) return;
    const { registers } = this.parts;
    const selector = fieldValue(DCRSR.fields.REGSEL, request);
    if (fieldValue(DCRSR.fields.REGWNR, request)) writeCoreRegister(registers, selector, this.regs.DCRDR.value);
    else this.regs.DCRDR.value = readCoreRegister(registers, selector);
  }

  /** `ipsr` is that of the code to step. */
  private beginStep(ipsr = this.parts.registers.ipsr): void {
    this.state.step = { instructions: this.parts.instructions(), ipsr };
    this.stepEnd.afterCycles(1);
  }

  /** A single step ends after an instruction or an exception entry, and not while flash stalls the core. */
  private reviewStep(): void {
    const { registers, activity, instructions } = this.parts;
    const { step } = this.state;
    if (!step) return;
    if (step.ipsr === DEBUG_MONITOR && !this.canHalt && registers.ipsr !== DEBUG_MONITOR) return this.beginStep();
    if (step.instructions === instructions() && step.ipsr === registers.ipsr && activity.name !== 'locked-up') {
      return this.stepEnd.afterCycles(1);
    }
    this.state.step = null;
    if (this.canHalt || this.regs.DEMCR.MON_STEP) this.signal('HALTED');
  }

  /** Listens to exceptions only while needed, since a listener turns off their fast path. */
  private followExceptions(): void {
    const { hooks, faults } = this.parts;
    const { regs } = this;
    this.stopListening?.();
    this.stopListening = undefined;
    if (this.canHalt) {
      this.stopListening = hooks.onExceptionEntry.add((exception) => {
        if (vectorCatchesOf(exception, faults.last).some((name) => regs.DEMCR[name])) this.signal('VCATCH');
      });
    } else if (regs.DEMCR.MON_EN && regs.DEMCR.MON_STEP) {
      this.stopListening = hooks.onExceptionReturn.add((exception) => {
        if (exception === DEBUG_MONITOR) this.beginStep(exception);
      });
    }
  }
}
