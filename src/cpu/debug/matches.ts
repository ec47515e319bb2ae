import type { DebugHooks, Watchpoint } from '../debug-hooks';

/** What a unit's comparators ask the core to look out for. It derives from their registers, and so is not state. */
export class Matches {
  private key = '[[],[]]';
  private removers: (() => void)[] = [];

  constructor(private readonly hooks: DebugHooks) {}

  /** A change costs translated code, so setting the same again does nothing: `matched` must read the live registers. */
  set(instructions: readonly number[], accesses: readonly Watchpoint[]): void {
    const key = JSON.stringify([instructions, accesses]);
    if (key === this.key) return;
    const stale = this.removers;
    this.key = key;
    this.removers = [
      ...instructions.map((address) => this.hooks.addComparator(address)),
      ...accesses.map((watchpoint) => this.hooks.addWatchpoint(watchpoint)),
    ];
    for (const remove of stale) remove();
  }
}
