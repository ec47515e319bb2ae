import type { Watchpoint } from '../../cpu/debug-hooks';
import type { Program } from '../program';
import type { Threads } from '../rtos/threads';
import { all, type Traps } from '../control/traps';
import { isOnStack, type SlotOwner } from './stack-slot';

/**
 * The watchpoint of a data breakpoint. For a local it is disabled while the function is not running, since other calls
 * reuse those bytes all the time. A breakpoint on the function's entry enables it again.
 */
export class Watch {
  private undo: () => void;
  private isDisabled = false;

  constructor(
    private readonly program: Program,
    private readonly traps: Traps,
    readonly watchpoint: Watchpoint,
    readonly owner: SlotOwner | undefined,
  ) {
    this.undo = this.arm();
  }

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
