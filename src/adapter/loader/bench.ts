import { LoaderBench } from '../../script/commands/loader-bench';
import type { Debuggee } from '../debuggee';

/** The host and the decoder of a launch. Asking for them starts the decoder, which until then costs nothing. */
export function loaderBenchOf({ simulation }: Debuggee): LoaderBench {
  const bench = simulation.script?.runner.instrument(LoaderBench);
  if (!bench) throw new Error('A debugged simulation always takes commands.');
  bench.decoder.start();
  return bench;
}
