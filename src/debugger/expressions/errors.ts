import { InputError } from '../../engine';

export const MAX_LENGTH = 4096;
/** The deepest nesting of brackets, operators and macros. */
export const MAX_DEPTH = 200;
/** After macros are expanded. */
export const MAX_TOKENS = 2048;

export class ExpressionError extends InputError {
  /** `column` counts from 1. */
  constructor(
    readonly reason: string,
    readonly column: number,
  ) {
    super(`${reason} (column ${column}).`);
  }
}

export const tooDeep = (column: number): ExpressionError =>
  new ExpressionError(`The expression is nested more than ${MAX_DEPTH} deep`, column);
