import { setImmediate } from 'node:timers/promises';
import { DEFAULT_BOARD } from '../boards';
import manifest from '../../package.json';
import { didYouMean, InputError } from '../engine';
import { cannot, errorCode } from '../host/files';
import { formatRows, HelpWanted } from './arguments';
import { run } from './run';
import { say, STATUS } from './status';

interface Command {
  readonly operands: string;
  readonly help: string;
  /** Resolves with the exit status. */
  run(args: string[]): Promise<number>;
}

/** A reader that has gone, as `head` does or a terminal that is closed, is no error. */
const isReaderGone = (error: unknown): boolean =>
  process.stdout.isTTY || ['EPIPE', 'ECONNRESET'].includes(errorCode(error));

const COMMANDS: Readonly<Record<string, Command>> = {
  run: { operands: '[IMAGE...]', help: 'Load images into erased flash and run from reset', run },
  test: {
    operands: 'PATH...',
    help: 'Run .lm3s scripts as tests',
    run: async (args) => (await import('./test')).test(args),
  },
  dap: {
    operands: '',
    help: 'Speak the Debug Adapter Protocol on standard input and output',
    run: async (args) => (await import('./dap')).dap(args),
  },
  svd: {
    operands: '[FILE]',
    help: "Write the chip's CMSIS-SVD to a file, or print it",
    run: async (args) => (await import('./svd')).svd(args),
  },
};

const HELP = `Usage: lm3s-sim COMMAND [OPTION...]

Simulates the Stellaris ${DEFAULT_BOARD.part} and its evaluation board.

${formatRows([
  ...Object.entries(COMMANDS).map(([name, { operands, help }]) => [`${name} ${operands}`, help] as const),
  ['--version', 'Print the version'],
])}
"lm3s-sim COMMAND --help" lists the options of a command.
`;

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new InputError(`Name a command.\n\n${HELP.trimEnd()}`);
  if (name === '--version' || name === '-v') throw new HelpWanted(`${manifest.version}\n`);
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help']);
  if (['--help', '-h', 'help'].includes(name)) throw new HelpWanted(HELP);
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name].run(args);
  const hint = name.includes('.') ? ` To run a file: lm3s-sim run ${name}` : didYouMean(name, Object.keys(COMMANDS));
  throw new InputError(`There is no command "${name}".${hint || ' See --help.'}`);
}

function statusOf(thrown: unknown): number {
  if (thrown instanceof HelpWanted) {
    process.stdout.write(thrown.text);
    return STATUS.success;
  }
  if (thrown instanceof InputError) {
    say(thrown.message);
    return STATUS.badInput;
  }
  say(`lm3s-sim has a bug. Please report this:\n${thrown instanceof Error ? thrown.stack : String(thrown)}`);
  return STATUS.internalError;
}

/** Resolves when the stream has taken all that was written, or has failed. */
async function flush(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writable) await new Promise((resolve) => stream.write('', resolve));
  // The event of an error comes after the callback.
  await setImmediate();
}

async function main(): Promise<void> {
  let outputError: unknown;
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error) => {
    if (!isReaderGone(error)) outputError ??= error;
  });
  let status = await dispatch(process.argv.slice(2)).catch(statusOf);
  await flush(process.stdout);
  if (outputError) status = statusOf(cannot('write standard output', outputError));
  await flush(process.stderr);
  process.exit(status);
}

void main();
