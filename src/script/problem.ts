import { InputError } from '../engine';

/** One reason why a script did not pass, as data for editors. Lines and columns count from 1. */
export interface Problem {
  /** It does not start with the place. */
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
  /** These three are there if a command failed as it ran. */
  readonly wanted?: string;
  readonly seen?: string;
  readonly when?: string;
}

/** A script that cannot be run. Its message names the script. */
export class ScriptError extends InputError {
  constructor(
    message: string,
    readonly problems: readonly Problem[] = [{ message }],
  ) {
    super(message);
  }
}

export const problemsOf = (error: InputError): readonly Problem[] =>
  error instanceof ScriptError ? error.problems : [{ message: error.message }];
