import type { DebugHooks } from '../../cpu/debug-hooks';

/** Installs a breakpoint, watchpoint or listener, and returns its disposer. */
type Install = () => () => void;

/** Everything that the debugger has installed to halt the machine, so that a replay can suspend it. */
export class Traps {
  private readonly traps = new Set<{ install: Install; remove: (() => void) | undefined }>();

  constructor(private readonly hooks: DebugHooks) {}

  add(install: Install): () => void {
    const trap = { install, remove: install() as (() => void) | undefined };
    this.traps.add(trap);
    return () => {
      if (this.traps.delete(trap)) trap.remove?.();
    };
  }

  addBreakpoints(addresses: Iterable<number>): () => void {
    const list = [...addresses];
    return this.add(() => all(list.map((address) => this.hooks.addBreakpoint(address))));
  }

  /** Costly, since translated code around each breakpoint is dropped. */
  suspend(): void {
    for (const trap of this.traps) {
      trap.remove?.();
      trap.remove = undefined;
    }
  }

  resume(): void {
    for (const trap of this.traps) trap.remove ??= trap.install();
  }
}

/** One function that calls them all. */
export const all =
  (functions: readonly (() => void)[]): (() => void) =>
  () =>
    functions.forEach((each) => each());
