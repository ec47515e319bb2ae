import { LoaderMonitor } from '../../script/commands/loader-monitor';
import type { Debuggee } from '../debuggee';

/** The host and the decoder of a launch. Asking for them starts the decoder, which until then costs nothing. */
export function loaderMonitorOf({ session }: Debuggee): LoaderMonitor {
  const monitor = session.script?.runner.monitor(LoaderMonitor);
  if (!monitor) throw new Error('A debugged session always takes commands.');
  monitor.decoder.start();
  return monitor;
}
