import { errorCode, cannot } from '../host/files';
import { Simulation } from '../host/simulation';
import { formatWarning } from '../host/warning-places';
import { readArguments, type Usage } from './arguments';
import { BatchRun, type Ending } from './batch-run';
import { RUN_OPTIONS, type RunSettings } from './run-options';
import { onInterrupt } from './signals';
import { openStandardInput } from './standard-input';
import { formatStats } from './stats';
import { say, STATUS } from './status';

const USAGE: Usage<RunSettings> = {
  synopsis: 'run [IMAGE...] [OPTION...]',
  about:
    'Loads the images into erased flash and runs from reset, as fast as it can.\n' +
    'An image is ELF, Intel HEX, S-record or raw: app.bin at 0, or app.bin@0x800.',
  options: RUN_OPTIONS,
};

function statusOf(ending: Ending): number {
  if (ending.reason === 'lockup') return STATUS.lockup;
  // A shell sees only the low byte, in which 256 would pass for success.
  if (ending.reason === 'exit' && ending.status !== 0) return ending.status & 0xff || 0xff;
  return STATUS.success;
}

export async function run(args: string[]): Promise<number> {
  const { settings, operands } = readArguments(args, USAGE);
  const input = openStandardInput();
  let interrupted: number | undefined;
  let batch: BatchRun | undefined = undefined;
  onInterrupt((status) => {
    interrupted = status;
    batch?.stop();
  });
  let hasSerialTerminal = false;
  const simulation = await Simulation.open(operands.length > 0 ? { ...settings, images: operands } : settings, {
    terminal(name) {
      hasSerialTerminal ||= name !== 'console';
      return { input: input.stream, output: process.stdout };
    },
    errors: process.stderr,
    notice: say,
    warning: (warning) => say(formatWarning(warning)),
  });
  batch = new BatchRun(simulation, say);
  let outputError: unknown;
  process.stdout.once('error', (error) => {
    if (errorCode(error) !== 'EPIPE') outputError = error;
    batch.stop();
  });
  input.setRaw(hasSerialTerminal);
  // The C library leaves echo and line editing to the host.
  simulation.semihosting.handles.onConsoleRead.add(() => input.setRaw(false));
  let ending: Ending;
  try {
    await input.primed();
    if (interrupted) batch.stop();
    const start = performance.now();
    ending = await batch.run(settings.duration);
    if (settings.stats) say(formatStats(simulation.machine, performance.now() - start));
  } finally {
    input.setRaw(false);
    await simulation.finish();
  }
  await simulation.consoleOutput.drained();
  if (outputError) throw cannot('write standard output', outputError);
  return interrupted ?? statusOf(ending);
}
