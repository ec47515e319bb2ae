import { openSession } from '../host/open';
import type { Options } from '../options/options';
import type { Output } from '../session/consoles/streams';
import { formatWarning } from '../session/reports/warning-places';
import type { Ending } from '../session/run/ending';
import { RunController } from '../session/run/run-controller';
import { readArguments, type Usage } from './arguments';
import { flagsOf } from './flags';
import { aborted, interruptibly } from './signals';
import { openStandardInput } from './standard-input';
import { formatStats } from './stats';
import { say as sayPlainly, STATUS } from './status';

const USAGE: Usage<Options> = {
  synopsis: 'run [IMAGE...] [OPTION...]',
  about:
    'Loads the images into erased flash and runs from reset, as fast as it can.\n' +
    'An image is ELF, Intel HEX, S-record or raw: app.bin at 0, or app.bin@0x800.',
  options: flagsOf('flag'),
};

function statusOf(ending: Ending): number {
  if (ending.reason === 'lockup') return STATUS.lockup;
  // A shell sees only the low byte, in which 256 would pass for success.
  if (ending.reason === 'exit' && ending.status !== 0) return ending.status & 0xff || 0xff;
  return ending.failure ? STATUS.failedExpect : STATUS.success;
}

async function simulate(settings: Options, interruption: AbortSignal): Promise<number> {
  const stop = new AbortController();
  void aborted(interruption).then(() => stop.abort(interruption.reason));
  const input = openStandardInput();
  let hasSerialTerminal = false;
  let printed: Output | undefined = undefined;
  /** On a terminal, a message must not run on from the firmware's unfinished line. */
  const say = (text: string): void => {
    const isMidLine = printed?.isMidLine && process.stdout.isTTY && process.stderr.isTTY;
    sayPlainly(isMidLine ? `\n${text}` : text);
    if (printed) printed.isMidLine = false;
  };
  const session = await openSession(settings, {
    terminal(name) {
      hasSerialTerminal ||= name !== 'console';
      return { input: input.stream, output: process.stdout };
    },
    errors: process.stderr,
    notice: say,
    warning: (warning) => say(formatWarning(warning)),
    takesCommands: settings.gdb !== undefined,
  });
  printed = session.consoleOutput;
  const runner = settings.script === undefined ? undefined : session.script?.runner;
  if (runner && runner.currentLine === undefined)
    say(`${settings.script}: warning: it has only settings, so the run ends at once.`);
  process.stdout.once('error', () => {
    // Nobody is reading any more, but a script's verdict still counts.
    if (!runner) stop.abort(STATUS.success);
  });
  input.setRaw(hasSerialTerminal);
  // The C library leaves echo and line editing to the host.
  session.semihosting.handles.onConsoleRead.add(() => input.setRaw(false));
  let ending: Ending;
  try {
    await input.primed();
    const controller =
      settings.gdb === undefined
        ? new RunController(session)
        : await (await import('../gdb/server')).GdbServer.open(session, settings.gdb);
    const start = performance.now();
    ending = await controller.run(stop.signal, settings.duration);
    if (ending.failure) say(ending.failure);
    if (ending.reason === 'time' && runner?.currentLine !== undefined) {
      say(`${settings.script}:${runner.currentLine}: warning: --for ended the run before this line was done.`);
    }
    if (settings.stats) say(formatStats(session.status(), performance.now() - start));
  } finally {
    input.setRaw(false);
    await session.finish();
  }
  return ending.reason === 'stopped' ? (stop.signal.reason as number) : statusOf(ending);
}

export function run(args: string[]): Promise<number> {
  const { settings, operands } = readArguments(args, USAGE);
  return interruptibly((interruption) => simulate({ ...settings, images: operands }, interruption));
}
