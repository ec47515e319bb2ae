import { onLine } from '../debugger/program';
import * as explanations from '../session/reports/explanations';
import { FaultReporter } from '../session/reports/faults';
import type { Topic } from './adapter';

/** Without debugging nothing stops at a fault, so each is explained as it happens. */
export const faultReports: Topic = (adapter) => {
  adapter.onLaunch.add((debuggee) => {
    const { launch, session, debugger: debug } = debuggee;
    const tell = (message: string): void => {
      const place = debuggee.locate(onLine(debug.symbols.lineAt(debug.machine.readRegister('pc'))));
      adapter.client.alert({ severity: 'error', message, ...place }, debuggee.backtrace());
    };
    if (launch.noDebug) new FaultReporter(session, { debug, explanations, tell });
  });
  return {};
};
