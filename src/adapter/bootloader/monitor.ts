import { LoaderMonitor } from '../../script/commands/loader-monitor';
import { commandOf } from '../../script/commands/table';
import type { Statement } from '../../script/parser';
import type { Debuggee } from '../debuggee';

export const sendsToLoader = (statement: Statement): boolean => commandOf(statement).keywords.includes('loader');
/** Also true for `expect loader`. */
export const usesLoader = (statement: Statement): boolean => !!commandOf(statement).monitors?.includes(LoaderMonitor);

/** The host and the decoder of a launch. Asking for them starts the decoder, which until then costs nothing. */
export function loaderMonitorOf({ session }: Debuggee): LoaderMonitor {
  const monitor = session.script?.runner.monitor(LoaderMonitor);
  if (!monitor) throw new Error('A debugged session always takes commands.');
  monitor.decoder.start();
  return monitor;
}
