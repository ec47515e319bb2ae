import type { DebugProtocol as P } from '@vscode/debugprotocol';
import { isWholeIn } from '../engine';
import { errors } from './errors';
import type { Exchange } from './exchange';
import type { CustomRequests } from './protocol';

type Of<Arguments, Response extends P.Response> = Exchange<Arguments, Response['body']>;
type Plain<Arguments> = Exchange<Arguments, undefined>;

interface StandardRequests {
  initialize: Of<P.InitializeRequestArguments, P.InitializeResponse>;
  launch: Plain<P.LaunchRequestArguments>;
  attach: Plain<P.AttachRequestArguments>;
  configurationDone: Plain<P.ConfigurationDoneArguments>;
  restart: Plain<P.RestartArguments>;
  terminate: Plain<P.TerminateArguments>;
  disconnect: Plain<P.DisconnectArguments>;
  setBreakpoints: Of<P.SetBreakpointsArguments, P.SetBreakpointsResponse>;
  setFunctionBreakpoints: Of<P.SetFunctionBreakpointsArguments, P.SetFunctionBreakpointsResponse>;
  setInstructionBreakpoints: Of<P.SetInstructionBreakpointsArguments, P.SetInstructionBreakpointsResponse>;
  setDataBreakpoints: Of<P.SetDataBreakpointsArguments, P.SetDataBreakpointsResponse>;
  setExceptionBreakpoints: Of<P.SetExceptionBreakpointsArguments, P.SetExceptionBreakpointsResponse>;
  dataBreakpointInfo: Of<P.DataBreakpointInfoArguments, P.DataBreakpointInfoResponse>;
  breakpointLocations: Of<P.BreakpointLocationsArguments, P.BreakpointLocationsResponse>;
  continue: Of<P.ContinueArguments, P.ContinueResponse>;
  next: Plain<P.NextArguments>;
  stepIn: Plain<P.StepInArguments>;
  stepOut: Plain<P.StepOutArguments>;
  stepBack: Plain<P.StepBackArguments>;
  reverseContinue: Plain<P.ReverseContinueArguments>;
  pause: Plain<P.PauseArguments>;
  gotoTargets: Of<P.GotoTargetsArguments, P.GotoTargetsResponse>;
  goto: Plain<P.GotoArguments>;
  threads: Of<object, P.ThreadsResponse>;
  stackTrace: Of<P.StackTraceArguments, P.StackTraceResponse>;
  exceptionInfo: Of<P.ExceptionInfoArguments, P.ExceptionInfoResponse>;
  source: Of<P.SourceArguments, P.SourceResponse>;
  scopes: Of<P.ScopesArguments, P.ScopesResponse>;
  variables: Of<P.VariablesArguments, P.VariablesResponse>;
  setVariable: Of<P.SetVariableArguments, P.SetVariableResponse>;
  setExpression: Of<P.SetExpressionArguments, P.SetExpressionResponse>;
  evaluate: Of<P.EvaluateArguments, P.EvaluateResponse>;
  completions: Of<P.CompletionsArguments, P.CompletionsResponse>;
  readMemory: Of<P.ReadMemoryArguments, P.ReadMemoryResponse>;
  writeMemory: Of<P.WriteMemoryArguments, P.WriteMemoryResponse>;
  disassemble: Of<P.DisassembleArguments, P.DisassembleResponse>;
}

type Requests = StandardRequests & CustomRequests;
type Result<T> = [T] extends [undefined] ? void | Promise<void> : T | Promise<T>;

type ArgumentsOf<Command extends keyof Requests> = Requests[Command]['arguments'];
type ResultOf<Command extends keyof Requests> = Result<Requests[Command]['result']>;
type Handler<Command extends keyof Requests> = (args: ArgumentsOf<Command>) => ResultOf<Command>;

/**
 * Each gives the body of its response, or throws `InputError`. The client's arguments may be anything. `next` is the
 * handler that an earlier topic has for the same request.
 */
export type Handlers = {
  readonly [Command in keyof Requests]?: (args: ArgumentsOf<Command>, next: Handler<Command>) => ResultOf<Command>;
};

/** Some clients write an absent field as `null`. */
export function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (typeof value !== 'object' || value === null) return value;
  const given = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(given.map(([key, field]) => [key, withoutNulls(field)]));
}

export function text(value: unknown, name: string): string {
  if (typeof value !== 'string') throw errors.badArgument(name, 'a string');
  return value;
}

export function integer(value: unknown, name: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && isWholeIn(value, least, most)) return value;
  throw errors.badArgument(name, `a whole number from ${least} to ${most}`);
}

export function list<T>(value: readonly T[] | undefined, name: string): readonly T[] {
  if (value === undefined) return [];
  if (!Array.isArray(value) || value.includes(null)) throw errors.badArgument(name, 'a list');
  return value;
}

/** Older clients give only `lines`. */
export const sourceBreakpoints = ({ breakpoints, lines }: P.SetBreakpointsArguments): readonly P.SourceBreakpoint[] =>
  list(breakpoints ?? list(lines, 'lines').map((line) => ({ line })), 'breakpoints');

/** Any number is a memory reference, whether or not the adapter gave it out. The result may lie outside 32 bits. */
export function addressOf(reference: unknown, offset: unknown = 0): number {
  const written = text(reference, 'memoryReference').trim();
  if (!/^(0x[\da-f]{1,16}|\d{1,20})$/i.test(written)) throw errors.badAddress(written);
  return Number(written) + integer(offset, 'offset', Number.MIN_SAFE_INTEGER);
}
