import type { ScriptContext } from '../command';
import { expectation } from '../expectation';

/** How the firmware ended, if it has. */
export class ExitWatch {
  readonly state = { status: undefined as number | undefined, wasExpected: false };

  constructor({ machine, onExit }: ScriptContext) {
    machine.engine.state.add('script.exit', this.state);
    onExit.add((status) => (this.state.status = status));
    machine.cpu.hooks.onReset.add(() => (this.state.status = undefined));
  }
}

export const expectExit = expectation<{ status: number }>({
  syntax: 'exit [STATUS]',
  help: 'The firmware exits through semihosting, with status 0 unless another is given.',
  monitors: [ExitWatch],
  isEvent: true,
  subject: 'exit',
  claims: (reader) => reader.atEnd || /^-?\w/.test(reader.rest),
  parse(reader) {
    reader.optional('status');
    return { status: reader.atNumber ? reader.integer('a status', -(2 ** 31), 2 ** 31 - 1) : 0 };
  },
  holds: ({ status }, { context }) => context.monitor(ExitWatch).state.status === status,
  // An exit wakes every command.
  changes: () => ({}),
  wanted: ({ status }) => `an exit with status ${status}`,
  seen(_parsed, { context }) {
    const { status } = context.monitor(ExitWatch).state;
    return status === undefined ? 'no exit' : `an exit with status ${status}`;
  },
  end(_parsed, { context }, wasMet) {
    context.monitor(ExitWatch).state.wasExpected ||= wasMet;
  },
});
