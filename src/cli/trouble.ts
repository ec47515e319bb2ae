import type { Program } from '../debugger/program';
import { type ElfFile, isAllocated } from '../formats/image/elf';
import type { Session } from '../session/session';

type Explanations = typeof import('./explanations');
type Report = (explanations: Explanations, program: Program) => void;

/** Firmware may fault on purpose, or in a loop. */
const MOST_REPORTS = 10;
const ERASED = 0xffffffff;

const hasFreeRtos = ({ sections }: ElfFile): boolean =>
  sections.some(({ name, bytes }) => name === '.strtab' && Buffer.from(bytes).includes('pxCurrentTCB'));

/**
 * Explains faults, lockups, watchdog resets and stack overflows, each once. What explains them is slow to load, so at
 * each one the machine is halted first, and `explain` is to be called then.
 */
export class TroubleReporter {
  private pending: Report[] = [];
  private readonly told = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly say: (text: string) => void,
  ) {
    const { cpu, chip } = session.machine;
    cpu.hooks.onFault.add((fault) => {
      const awaitsProbe = session.options.jtag !== undefined && cpu.debugPort.peekWord(4) === ERASED;
      if (awaitsProbe)
        return void (fault.locksUp && this.isNew('blank') && say('Flash is blank, so the CPU has locked up.'));
      if (fault.locksUp) this.halt(({ explainLockup }, program) => explainLockup(program));
      else if (this.isNew(`${fault.cause} ${fault.pc}`))
        this.halt(({ tellFault }, program) => tellFault(program, fault));
    });
    chip.system.onReset.add((cause) => {
      const { pc } = cpu.registers;
      if (cause === 'watchdog' && this.isNew(cause))
        this.halt(({ explainWatchdog }, program) => explainWatchdog(program, pc));
    });
    this.watchStack();
    this.watchTaskStacks();
  }

  async explain(): Promise<void> {
    if (this.pending.length === 0) return;
    const { machine } = this.session;
    const [explanations, symbols] = await Promise.all([import('./explanations'), this.session.symbols()]);
    for (const report of this.pending.splice(0)) report(explanations, { machine, symbols });
  }

  /** The real guard needs symbols, and has nothing to find until the stack is inside some section. */
  private watchStack(): void {
    const { hooks } = this.session.machine.cpu;
    const sections = this.session.elfFiles
      .flatMap((elf) => elf.sections)
      .filter((section) => isAllocated(section) && this.session.machine.memoryMap.isInSram(section.address));
    const remove = hooks.onStackGrowth.add((reach) => {
      const top = this.session.machine.cpu.registers.mainStackTop;
      if (!sections.some(({ address, size }) => address < top && reach < address + size)) return;
      remove();
      this.halt(({ guardStack, formatBacktrace }, program) => {
        guardStack(program, (text) => this.isNew('stack') && this.say(`${text}\n${formatBacktrace(program)}`));
        hooks.onStackGrowth.emit(reach);
        return undefined;
      });
    });
  }

  /** The guard needs symbols too, so it waits until FreeRTOS has started a task. */
  private watchTaskStacks(): void {
    if (!this.session.elfFiles.some(hasFreeRtos)) return;
    const { hooks, registers } = this.session.machine.cpu;
    const remove = hooks.onExceptionReturn.add(() => {
      if (registers.read('psp') === 0) return;
      remove();
      this.halt(({ guardTaskStacks, formatBacktrace }, program) => {
        guardTaskStacks(program, (text) => this.isNew(text) && this.say(`${text}\n${formatBacktrace(program)}`));
        return undefined;
      });
    });
  }

  private isNew(key: string): boolean {
    if (this.told.has(key) || this.told.size > MOST_REPORTS) return false;
    if (this.told.add(key).size <= MOST_REPORTS) return true;
    this.say('There are more faults, which are not shown.');
    return false;
  }

  private halt(explain: (explanations: Explanations, program: Program) => string | undefined): void {
    this.pending.push((explanations, program) => {
      const text = explain(explanations, program);
      if (text !== undefined) this.say(`${text}\n${explanations.formatBacktrace(program)}`);
    });
    this.session.machine.cpu.hooks.halt(this);
  }
}
