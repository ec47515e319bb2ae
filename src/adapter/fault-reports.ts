import { guardTaskStacks } from '../debugger/checks/task-stack-guard';
import { watchForTrouble } from '../debugger/checks/trouble';
import { onLine } from '../debugger/program';
import type { Topic } from './adapter';

/** Firmware may fault on purpose, or in a loop. */
const MOST_REPORTS = 10;

/** Without debugging nothing stops at a fault, so each is explained as it happens, once. */
export const faultReports: Topic = (adapter) => {
  adapter.onLaunch.add((debuggee) => {
    const { launch, debugger: debug } = debuggee;
    if (!launch.noDebug) return;
    const told = new Set<string>();
    const report = (key: string, explain: () => string): void => {
      if (told.has(key) || told.size >= MOST_REPORTS) return;
      told.add(key);
      const place = debuggee.locate(onLine(debug.symbols.lineAt(debug.machine.cpu.registers.pc)));
      adapter.client.alert({ severity: 'error', message: explain(), ...place }, debuggee.backtrace());
    };
    watchForTrouble(debug, ({ kind, fault, explain }) => {
      // A lockup stops the run even without debugging, and is explained there.
      if (kind !== 'reset' && kind !== 'lockup') report(`${kind} ${fault?.cause} ${fault?.pc}`, explain);
    });
    if (debug.threads.hasKernel) guardTaskStacks(debug, (text) => report(text, () => text));
  });
  return {};
};
