/** The types of a custom request and of its response. */
export interface Exchange<Arguments, Result> {
  readonly arguments: Arguments;
  readonly result: Result;
}
