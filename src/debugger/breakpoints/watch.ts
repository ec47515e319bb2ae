import type { Watchpoint } from '../../cpu/debug-hooks';
import { SP } from '../../cpu/register-file';
import type { Program } from '../program';
import type { Threads } from '../rtos/threads';
import { all, type Traps } from '../control/traps';
import { functionCodeAt } from '../control/source-line';
import { walkStack, type MachineFrame } from '../stack/stack';

/** The call whose frame holds a local. A later call of the function, at the same place on the stack, counts as the same. */
export interface SlotOwner {
  readonly entry: number;
  readonly cfa: number;
}

function* framesOfAllThreads(program: Program, threads: Threads): Generator<MachineFrame> {
  for (const { id } of threads.list()) {
    const start = threads.frameOf(id);
    if (start) for (const { machineFrame } of walkStack(program, start)) yield machineFrame;
  }
}

/** Undefined if the address is in no frame. */
export function slotOwner(program: Program, threads: Threads, address: number): SlotOwner | undefined {
  for (const frame of framesOfAllThreads(program, threads)) {
    const { cfa = 0 } = frame;
    if (address < (frame.register(SP) ?? cfa) || address >= cfa) continue;
    const { entry } = functionCodeAt(program.symbols, frame.pc);
    return entry === undefined ? undefined : { entry, cfa };
  }
  return undefined;
}

function isOnStack(program: Program, threads: Threads, { entry, cfa }: SlotOwner): boolean {
  for (const frame of framesOfAllThreads(program, threads)) {
    if (frame.cfa === cfa && functionCodeAt(program.symbols, frame.pc).entry === entry) return true;
  }
  return false;
}

/**
 * The watchpoint of a data breakpoint. For a local it is disabled while the function is not running, since other calls
 * reuse those bytes all the time. A breakpoint on the function's entry enables it again.
 */
export class Watch {
  private undo = this.arm();
  private isDisabled = false;

  constructor(
    private readonly program: Program,
    private readonly traps: Traps,
    readonly watchpoint: Watchpoint,
    readonly owner: SlotOwner | undefined,
  ) {}

  /** Call on a hit. Disables the watchpoint if the local is out of scope. */
  isInScope(threads: Threads, backwards: boolean): boolean {
    const { program, owner } = this;
    if (!owner || isOnStack(program, threads, owner)) return true;
    if (backwards) return false;
    this.remove();
    const { onRestore } = program.machine.engine.state;
    this.undo = all([this.traps.addBreakpoints([owner.entry]), onRestore.add(() => this.wake())]);
    this.isDisabled = true;
    return false;
  }

  wake(): void {
    if (!this.isDisabled) return;
    this.remove();
    this.undo = this.arm();
  }

  remove(): void {
    this.undo();
    this.isDisabled = false;
  }

  private arm(): () => void {
    return this.traps.add(() => this.program.machine.cpu.hooks.addWatchpoint(this.watchpoint));
  }
}
