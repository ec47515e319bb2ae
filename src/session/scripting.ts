import { InputError } from '../engine';
import type { Machine } from '../machine/machine';
import type { ScriptFiles } from '../script/command';
import { ExitWatch } from '../script/commands/exit';
import { type Diagnostic, parseScript, type Statement } from '../script/parser';
import { ScriptError } from '../script/problem';
import type { PreparedScript, ScriptRunner } from '../script/runner';
import type { Ending, EndReason, Verdict } from './run/ending';

const MOST_SHOWN = 20;

/** Throws one `ScriptError` for them all. Without a name, they are of a typed line. */
export function refuse(name: string | undefined, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const problems = diagnostics.map(({ line, start, message }) => ({ message, line, column: start }));
  const lines = problems.map(({ line, column, message }) =>
    name === undefined ? message[0].toUpperCase() + message.slice(1) : `${name}:${line}:${column}: ${message}`,
  );
  const more = lines.length > MOST_SHOWN ? [`${name} has more mistakes, which are not shown.`] : [];
  throw new ScriptError([...lines.slice(0, MOST_SHOWN), ...more].join('\n'), problems);
}

/** A session's script, and the script commands that are typed beside it. */
export class Scripting {
  constructor(
    readonly runner: ScriptRunner,
    private readonly machine: Machine,
    private readonly files: ScriptFiles,
  ) {}

  /** How the firmware has ended so far, for a run that a debugger keeps going past the end of the script. */
  get endReason(): EndReason {
    const { status } = this.runner.monitor(ExitWatch).state;
    if (this.machine.cpu.activity.name === 'locked-up') return { reason: 'lockup' };
    return status === undefined ? { reason: 'script' } : { reason: 'exit', status };
  }

  /** Why the script fails as a test, if it does. A lockup fails it, and so does an exit status that it did not expect. */
  verdict(ending: Ending): Verdict {
    const { failure, problem } = ending;
    const because = (message: string): Verdict => ({
      failure: `${this.runner.script?.name}: ${message}`,
      problem: { message },
    });
    if (failure !== undefined) return { failure, problem };
    if (ending.reason === 'lockup') return because('the CPU locked up.');
    if (ending.reason !== 'exit' || ending.status === 0 || this.runner.monitor(ExitWatch).state.wasExpected) return {};
    return because(`the firmware exited with status ${ending.status}.`);
  }

  /** Call before the machine is powered. */
  async load(name: string, statements: readonly Statement[]): Promise<void> {
    this.runner.start(await this.prepare(name, statements));
  }

  /** Starts a line from the Debug Console beside the script. Throws `InputError`. Paths are relative to `cwd`. */
  async enter(line: string): Promise<void> {
    const { settings, statements, diagnostics } = parseScript(line);
    refuse(undefined, diagnostics);
    if (Object.keys(settings).length > 0) {
      throw new InputError('A setting applies from the start. Put it in the launch configuration or in a script.');
    }
    if (statements.length > 0) this.runner.enter(await this.prepare(undefined, statements));
  }

  private async prepare(name: string | undefined, statements: readonly Statement[]): Promise<PreparedScript> {
    const { prepared, diagnostics } = await this.runner.prepare(name, statements, this.files);
    refuse(name, diagnostics);
    return prepared;
  }
}
