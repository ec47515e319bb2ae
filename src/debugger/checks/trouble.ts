import type { Fault } from '../../cpu/exceptions/faults';
import { lazy } from '../../engine';
import { describeCode, type Program } from '../program';
import { all } from '../control/traps';
import { describeFault } from './explain';
import { guardStack } from './stack-guard';

/** Something that has gone wrong, or cut the firmware short. */
export interface Trouble {
  readonly kind: 'fault' | 'lockup' | 'stack-overflow' | 'watchdog' | 'reset';
  /** A sentence or two. Call it before the machine runs on; it costs nothing until then. */
  readonly explain: () => string;
  readonly fault?: Fault;
}

const RESET_CAUSES = {
  pin: 'the RST pin',
  'power-on': 'a loss of power',
  'brown-out': 'a brown-out',
  software: 'software (SYSRESREQ)',
};

export function describeReset(
  symbols: Program['symbols'],
  cause: keyof typeof RESET_CAUSES | 'watchdog',
  pc: number,
): string {
  return cause === 'watchdog'
    ? `Watchdog reset: the watchdog timed out twice while the CPU was in ${describeCode(symbols, pc)}. Write WDTICR in time to feed it.`
    : `Reset by ${RESET_CAUSES[cause]} while the CPU was in ${describeCode(symbols, pc)}.`;
}

/**
 * Calls `report` from inside a run, at the very moment: the registers and the stack are still those of the code to
 * blame, so it can take a backtrace, or halt. It is called in replays too. Returns a function that ends the watch.
 */
export function watchForTrouble(program: Program, report: (trouble: Trouble) => void): () => void {
  const { cpu, chip } = program.machine;
  return all([
    cpu.hooks.onFault.add((fault) => {
      const explain = lazy(() => describeFault(program, fault));
      report({ kind: fault.locksUp ? 'lockup' : 'fault', explain, fault });
    }),
    guardStack(program, (text) => report({ kind: 'stack-overflow', explain: () => text })),
    chip.system.onReset.add((cause) => {
      const { pc } = cpu.registers;
      const explain = (): string => describeReset(program.symbols, cause, pc);
      report({ kind: cause === 'watchdog' ? 'watchdog' : 'reset', explain });
    }),
  ]);
}
