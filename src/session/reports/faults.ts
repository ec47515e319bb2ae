import type { Debugger } from '../../debugger/debugger';
import type { Program } from '../../debugger/program';
import { type ElfFile, isAllocated } from '../../formats/image';
import type { Session } from '../session';

type Explanations = typeof import('./explanations');
type Report = (explanations: Explanations, program: Program) => string | undefined;

/** For a run under a debugger that does not stop at faults. */
export interface Debugged {
  readonly debug: Debugger;
  readonly explanations: Explanations;
  /** Called while the machine stands at the fault. */
  tell(text: string, backtrace: string): void;
}

/** Firmware may fault on purpose, or in a loop. */
const MOST_REPORTS = 10;
const ERASED = 0xffffffff;

const hasFreeRtos = ({ sections }: ElfFile): boolean =>
  sections.some(({ name, bytes }) => name === '.strtab' && new TextDecoder().decode(bytes).includes('pxCurrentTCB'));

/**
 * Explains faults, lockups, watchdog resets and stack overflows, each once. What explains them is slow to load, so
 * without a debugger the machine is halted at each one, and `explainPending` is to be called then.
 */
export class FaultReporter {
  private readonly pending: Report[] = [];
  private readonly told = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly debugged?: Debugged,
  ) {
    const { cpu, chip } = session.machine;
    cpu.hooks.onFault.add((fault) => {
      if (session.options.jtag !== undefined && cpu.debugPort.peekWord(4) === ERASED) {
        if (fault.locksUp && this.isNew('blank')) session.frontEnd.notice('Flash is blank, so the CPU has locked up.');
        return;
      }
      // A debugger always stops at a lockup, and explains it there.
      if (fault.locksUp ? !debugged : this.isNew(`${fault.cause} ${fault.pc}`))
        this.report(({ describeFault }, program) => describeFault(program, fault));
    });
    chip.system.onReset.add((cause) => {
      const { pc } = cpu.registers;
      if (cause !== 'watchdog' || !this.isNew(cause)) return;
      // Without a debugger the reset is over by the time that it is told.
      this.report(({ describeReset, describeCode }, { symbols }) =>
        debugged
          ? describeReset(symbols, cause, pc)
          : `The watchdog reset the chip while the CPU was in ${describeCode(symbols, pc)}.`,
      );
    });
    this.watchStack();
    if (debugged ? debugged.debug.threads.hasKernel : session.elfFiles.some(hasFreeRtos)) this.watchTaskStacks();
  }

  async explainPending(): Promise<void> {
    if (this.pending.length === 0) return;
    const [explanations, symbols] = await Promise.all([import('./explanations'), this.session.symbols()]);
    const program = { machine: this.session.machine, symbols };
    for (const report of this.pending.splice(0)) this.tell(explanations, program, report(explanations, program));
  }

  /** The guard needs symbols, so without a debugger it waits until the stack is inside some section. */
  private watchStack(): void {
    const { hooks, registers } = this.session.machine.cpu;
    const guard: Report = (explanations, program) =>
      void explanations.guardStack(program, (text) => this.isNew('stack') && this.tell(explanations, program, text));
    if (this.debugged) return this.report(guard);
    const sections = this.session.elfFiles
      .flatMap((elf) => elf.sections)
      .filter((section) => isAllocated(section) && this.session.machine.memoryMap.isInSram(section.address));
    const remove = hooks.onStackGrowth.add((reach) => {
      if (!sections.some(({ address, size }) => address < registers.mainStackTop && reach < address + size)) return;
      remove();
      this.report(guard);
      this.report(() => void hooks.onStackGrowth.emit(reach));
    });
  }

  /** This guard needs symbols too, so without a debugger it waits until FreeRTOS has started a task. */
  private watchTaskStacks(): void {
    const { hooks, registers } = this.session.machine.cpu;
    const guard: Report = (explanations, program) =>
      void explanations.guardTaskStacks(program, (text) => this.isNew(text) && this.tell(explanations, program, text));
    if (this.debugged) return this.report(guard);
    const remove = hooks.onExceptionReturn.add(() => {
      if (registers.read('psp') === 0) return;
      remove();
      this.report(guard);
    });
  }

  private isNew(key: string): boolean {
    // A debugger that stops at faults shows them itself.
    if (this.debugged?.debug.filters.settings.faults) return false;
    if (this.told.has(key) || this.told.size > MOST_REPORTS) return false;
    if (this.told.add(key).size <= MOST_REPORTS) return true;
    this.session.frontEnd.notice('There are more faults, which are not shown.');
    return false;
  }

  private report(report: Report): void {
    if (this.debugged) {
      const { explanations, debug } = this.debugged;
      return this.tell(explanations, debug, report(explanations, debug));
    }
    this.pending.push(report);
    this.session.machine.cpu.hooks.halt(this);
  }

  private tell({ formatBacktrace }: Explanations, program: Program, text: string | undefined): void {
    if (text === undefined) return;
    if (this.debugged) this.debugged.tell(text, formatBacktrace(program));
    else this.session.frontEnd.notice(`${text}\n${formatBacktrace(program)}`);
  }
}
