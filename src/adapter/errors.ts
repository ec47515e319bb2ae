import { InputError } from '../engine';

/** A request that is refused. `id` is stable, for clients that tell errors apart. */
export class RequestError extends InputError {
  constructor(
    readonly id: number,
    message: string,
  ) {
    super(message);
  }
}

/** The request may be sent again once the firmware has stopped. */
export class NotStoppedError extends RequestError {}

/** For an `InputError` from a lower layer, such as a bad image or expression. */
export const INPUT_ERROR_ID = 1000;
export const INTERNAL_ERROR_ID = 1001;

/** All that the adapter itself refuses with. */
export const errors = {
  unknownRequest: (command: string) => new RequestError(1002, `The request "${command}" is not supported.`),
  badArgument: (name: string, expected: string) =>
    new RequestError(1003, `The argument "${name}" must be ${expected}.`),
  badLaunchKey: (key: string, problem: string) =>
    new RequestError(1010, `The launch key "${key}" is not valid: ${problem}.`),
  nothingToLaunch: () =>
    new RequestError(1011, 'The launch configuration names no firmware. Set "executable" to an ELF file.'),
  cannotAttach: () => new RequestError(1012, 'There is no board to attach to. Use "request": "launch".'),
  alreadyLaunched: () => new RequestError(1013, 'The firmware has been launched already. Restart it instead.'),
  notLaunched: () => new RequestError(1014, 'No firmware has been launched.'),
  ended: () => new RequestError(1015, 'The firmware has ended. Restart it to run again.'),
  cannotRestart: (cause: string, hasEnded: boolean) =>
    new RequestError(
      1016,
      hasEnded ? `Restart failed. ${cause}` : `Not restarted, so the old firmware stays. ${cause}`,
    ),
  running: () => new NotStoppedError(1020, 'The firmware is running. Pause it first.'),
  rewinding: () => new NotStoppedError(1021, 'The debugger is going back. Wait for it, or pause it.'),
  unknownThread: (id: number) => new RequestError(1030, `There is no thread ${id}.`),
  unknownFrame: () => new RequestError(1031, 'This stack frame no longer exists.'),
  unknownVariables: () => new RequestError(1032, 'These variables no longer exist.'),
  unknownVariable: (name: string) => new RequestError(1033, `There is no variable named ${name} here.`),
  badAddress: (reference: string) => new RequestError(1040, `"${reference}" is not an address.`),
  noSource: (name: string) =>
    new RequestError(1050, `${name} was not found. Say where it is with "sourceFileMap" in the launch configuration.`),
  foreignSource: (name: string) => new RequestError(1051, `The firmware has no code from this ${name}.`),
  editedLine: (name: string, remedy: string) =>
    new RequestError(1052, `${name} has been edited, and this line is not in what is running. ${remedy}`),
  earlierBuild: (label: string) =>
    new RequestError(1061, `${label} was found at its address in an earlier build. Set this breakpoint again.`),
  notInMemory: (name: string) => new RequestError(1060, `${name} is not in memory, so it cannot be watched.`),
  uartElsewhere: (uart: number) =>
    new RequestError(1070, `UART${uart} is not joined to the debugger. Set "uart${uart}" to "stdio".`),
};

export const describeBug = (error: unknown): string =>
  `lm3s-sim has a bug. Please report this: ${error instanceof Error ? error.stack : String(error)}`;
