import { LoaderMonitor } from '../../script/commands/loader-monitor';
import type { Debuggee } from '../debuggee';

/** The host and the decoder of a launch. Asking for them starts the decoder, which until then costs nothing. */
export function loaderMonitorOf({ session }: Debuggee): LoaderMonitor {
  const context = session.script?.runner.monitor(LoaderMonitor);
  if (!context) throw new Error('A debugged simulation always takes commands.');
  context.decoder.start();
  return context;
}
