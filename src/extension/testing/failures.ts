import type { TestOutcome } from './run-script';

/** One reason why a test did not pass. Lines and columns count from 0. */
export interface TestFailure {
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

export function locateFailures({ message, problems = [{ message }] }: TestOutcome): TestFailure[] {
  return problems.map(({ message, line = 1, column = 1, wanted, seen, when }) => ({
    // The editor shows the first line beside the command, so that line should not repeat the command.
    text: wanted === undefined ? message : `Wanted ${wanted}, but saw ${seen}.\nThis was ${when}.`,
    line: line - 1,
    column: column - 1,
  }));
}
