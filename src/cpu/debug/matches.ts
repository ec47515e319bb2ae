import type { DebugHooks, Watchpoint } from '../debug-hooks';

/** The breakpoints and watchpoints behind a unit's comparators. Derived from its registers, so not state. */
export class Matches {
  private key = '[[],[]]';
  private removers: (() => void)[] = [];

  constructor(private readonly hooks: DebugHooks) {}

  /** A change drops translations, so an equal setting does nothing: `matched` must read the live registers. */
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
