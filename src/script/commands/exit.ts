import type { Bench, Command } from '../command';
import { expectation } from '../expectation';

/** How the firmware ended, if it has. */
export class ExitWatch {
  readonly state: { status: number | undefined; wasExpected: boolean };

  constructor({ machine, onExit }: Bench) {
    this.state = machine.engine.state.add('script.exit', { status: undefined, wasExpected: false as boolean });
    onExit.add((status) => (this.state.status = status));
    machine.cpu.probe.onReset.add(() => (this.state.status = undefined));
  }
}

const expectExit = expectation<{ status: number }>({
  syntax: 'exit [STATUS]',
  help: 'The firmware exits through semihosting, with status 0 unless another is given.',
  instruments: [ExitWatch],
  isEvent: true,
  claims: (reader) => !!reader.optional('exit') && (reader.atEnd || /^-?\w/.test(reader.rest)),
  parse(reader) {
    reader.optional('exit');
    reader.optional('status');
    return { status: reader.atNumber ? reader.integer('a status', -(2 ** 31), 2 ** 31 - 1) : 0 };
  },
  holds: ({ status }, { bench }) => bench.instrument(ExitWatch).state.status === status,
  // An exit wakes every command.
  changes: () => ({}),
  wanted: ({ status }) => `an exit with status ${status}`,
  seen(_parsed, { bench }) {
    const { status } = bench.instrument(ExitWatch).state;
    return status === undefined ? 'no exit' : `an exit with status ${status}`;
  },
  end(_parsed, { bench }, wasMet) {
    bench.instrument(ExitWatch).state.wasExpected ||= wasMet;
  },
});

export const EXIT_COMMANDS: readonly Command[] = [expectExit];
