import path from 'node:path';
import type { Coverage } from '../formats/lcov';
import { InputError } from '../engine';
import type { Options } from '../options/options';
import { isAbandonment } from '../host/files';
import { openSession } from '../host/open';
import { sinkOf } from '../session/consoles/streams';
import type { Scripting } from '../session/scripting';
import { formatWarning } from '../session/reports/warning-places';
import { type Problem, problemsOf, ScriptError } from '../script/problem';
import type { Ending } from '../session/run/ending';
import { RunController } from '../session/run/run-controller';

export interface TestResult {
  readonly script: string;
  /** `error` is bad input: the script did not run, or its outputs could not be written. */
  readonly outcome: 'passed' | 'failed' | 'lockup' | 'error' | 'skipped';
  /** Why it did not pass. */
  readonly message: string;
  /** The same, as data. */
  readonly problems?: readonly Problem[];
  /** The end of what the firmware printed. */
  readonly output: string;
  /** Warnings, faults and the script's own prints. */
  readonly notes: string;
  readonly hostMilliseconds: number;
  readonly simulatedTime: number;
  readonly coverage?: Coverage;
}

export interface TestOptions extends Options {
  readonly takesCoverage?: boolean;
}

const KEPT_BYTES = 1 << 16;

/** Keeps only the end of what is written to it. */
class Tail {
  bytes = Buffer.alloc(0);
  readonly add = (chunk: Uint8Array): void =>
    void (this.bytes = Buffer.concat([this.bytes, chunk]).subarray(-KEPT_BYTES));
}

function verdict(script: Scripting, ending: Ending): Pick<TestResult, 'outcome' | 'message' | 'problems'> {
  if (ending.reason === 'stopped') return { outcome: 'skipped', message: 'interrupted' };
  const { failure, problem } = script.verdict(ending);
  if (failure === undefined) return { outcome: 'passed', message: '' };
  const outcome = ending.reason === 'lockup' ? 'lockup' : 'failed';
  return { outcome, message: failure, problems: problem && [problem] };
}

/** Runs one script in a machine of its own. */
export async function runTest(
  script: string,
  { takesCoverage, ...options }: TestOptions,
  signal: AbortSignal,
): Promise<TestResult> {
  const start = performance.now();
  const [output, notes] = [new Tail(), new Tail()];
  const note = (line: string): void => notes.add(Buffer.from(`${line}\n`));
  const terminal = { output: sinkOf(output.add) };
  let simulatedTime = 0;
  let coverage: Coverage | undefined;
  let result: ReturnType<typeof verdict>;
  try {
    const session = await openSession(
      { ...options, script },
      { terminal: () => terminal, notice: note, warning: (warning) => note(formatWarning(warning)) },
      { firmwareFolder: path.dirname(script), discardCardWrites: true },
    );
    try {
      if (session.script?.runner.currentLine === undefined) {
        throw new ScriptError(
          `${script} has only settings, so it tests nothing. To check how the firmware ends, add: expect exit`,
        );
      }
      const measure = takesCoverage && (await (await import('../host/outputs/analyses')).startCoverage(session));
      result = verdict(session.script, await new RunController(session).run(signal));
      simulatedTime = session.machine.clock.time;
      if (measure) coverage = measure();
    } finally {
      await session.finish();
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result = {
      outcome: isAbandonment(error) ? 'skipped' : 'error',
      message: error instanceof ScriptError ? error.message : `${script}: ${error.message}`,
      problems: problemsOf(error),
    };
  }
  const hostMilliseconds = performance.now() - start;
  const texts = { output: output.bytes.toString(), notes: notes.bytes.toString() };
  return { script, ...result, ...texts, hostMilliseconds, simulatedTime, coverage };
}
