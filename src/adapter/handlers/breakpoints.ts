import type { DebugProtocol } from '@vscode/debugprotocol';
import type { BreakpointRequest, WatchKind } from '../../debugger/breakpoints/breakpoints';
import type { TriggerOptions } from '../../debugger/breakpoints/trigger';
import { evaluate } from '../../debugger/expressions';
import { caught, hex, InputError } from '../../engine';
import { identifyData, locateData } from '../data-ids';
import type { Debuggee } from '../debuggee';
import type { Topic } from '../adapter';
import { addressOf, integer, list, sourceBreakpoints, text } from '../requests';

/** What the client asked for. It is kept apart from any one launch, so that it outlives a restart. */
interface Wish {
  readonly id: number;
  readonly key: string;
  /** As the client gave it. */
  readonly line: number | undefined;
  /** Throws `InputError`. */
  request(debuggee: Debuggee): BreakpointRequest;
}

type Where = BreakpointRequest extends infer Each ? (Each extends unknown ? Omit<Each, 'id'> : never) : never;

const ACCESS_TYPES: WatchKind[] = ['write', 'read', 'readWrite'];

const linesGroup = (file: string): string => `lines of ${file}`;

function triggerOf({ condition = '', hitCondition = '', logMessage = '' }: TriggerOptions): TriggerOptions {
  return {
    condition: text(condition, 'condition'),
    hitCondition: text(hitCondition, 'hitCondition'),
    logMessage: text(logMessage, 'logMessage'),
  };
}

/** Breakpoints on lines, functions, instructions and data. */
export const breakpoints: Topic = (adapter) => {
  const { client } = adapter;
  const groups = new Map<string, readonly Wish[]>();
  let lastId = 0;

  function apply(group: string): DebugProtocol.Breakpoint[] {
    const debuggee = adapter.current;
    const wishes = groups.get(group) ?? [];
    if (!debuggee || debuggee.launch.noDebug)
      return wishes.map(({ id, line }) => ({ id, verified: false, reason: 'pending', line }));
    const requests = wishes.map(({ request }) => caught(() => request(debuggee)));
    const valid = requests.flatMap((request) => (request instanceof InputError ? [] : request));
    const placed = debuggee.debugger.breakpoints.replace(group, valid);
    return wishes.map(({ id, line: asked }, index) => {
      const refused = { id, verified: false, reason: 'failed', line: asked } as const;
      const request = requests[index];
      if (request instanceof InputError) return { ...refused, message: request.message };
      const { locations, problem } = placed[valid.indexOf(request)];
      const location = locations.at(0);
      const { source, line: found } = debuggee.place(location?.position);
      if (problem) return { ...refused, message: problem };
      // The client keeps a breakpoint where it is moved to, so it is not moved in a source that is newer than the build.
      const file = debuggee.locate(location?.position)?.path;
      const isStale = file !== undefined && (debuggee.sources.isNewer(file) || debuggee.edits.isEdited(file));
      const line = isStale ? (asked ?? found) : found;
      return { id, verified: true, source, line, instructionReference: location && hex(location.address) };
    });
  }

  function replace<T extends TriggerOptions & { line?: number }>(
    group: string,
    given: readonly T[] | undefined,
    locate: (each: T, debuggee: Debuggee) => Where,
  ): { breakpoints: DebugProtocol.Breakpoint[] } {
    const unused = new Set(groups.get(group));
    const wishes = list(given, 'breakpoints').map((each): Wish => {
      const key = JSON.stringify(each);
      const kept = [...unused].find((wish) => wish.key === key);
      if (kept && unused.delete(kept)) return kept;
      const id = ++lastId;
      const line = Number.isInteger(each.line) ? each.line : undefined;
      return { id, key, line, request: (debuggee) => ({ id, ...locate(each, debuggee), ...triggerOf(each) }) };
    });
    groups.set(group, wishes);
    return { breakpoints: apply(group) };
  }

  function locateAgain(names: Iterable<string>): void {
    for (const group of names) {
      adapter.current?.debugger.breakpoints.replace(group, []);
      for (const breakpoint of apply(group)) client.emit('breakpoint', { reason: 'changed', breakpoint });
    }
  }

  adapter.onLaunch.add(({ session, runner, edits, onPollFiles }) => {
    locateAgain(groups.keys());
    session.onNewSymbols.add(() => locateAgain(groups.keys()));
    // The editor's lines can be ahead of the file, and it does not send them again when the file catches up.
    for (const moment of [onPollFiles, runner.onResume])
      moment.add(() => locateAgain(edits.takeChanged().map(linesGroup)));
  });

  return {
    setBreakpoints(args) {
      const local = client.pathOf(args.source);
      const group = linesGroup(local);
      const given = sourceBreakpoints(args);
      if (args.sourceModified) {
        const before = new Set(groups.get(group)?.map(({ line }) => line));
        const hasMoved = given.some(({ line }) => !before.has(line));
        adapter.current?.edits.noteSaved(local, hasMoved);
      }
      return replace(group, given, ({ line }, debuggee) => ({
        kind: 'line',
        ...debuggee.recordedLine(local, integer(line, 'line')),
      }));
    },
    setFunctionBreakpoints: ({ breakpoints }) =>
      replace('functions', breakpoints, ({ name }) => ({ kind: 'function', name: text(name, 'name') })),
    setInstructionBreakpoints: ({ breakpoints }) =>
      replace('instructions', breakpoints, ({ instructionReference, offset }) => ({
        kind: 'instruction',
        address: integer(addressOf(instructionReference, offset), 'instructionReference', 0, 0xffffffff),
      })),
    setDataBreakpoints: ({ breakpoints }) =>
      replace('data', breakpoints, ({ dataId, accessType }, debuggee) => ({
        kind: 'data',
        access: ACCESS_TYPES.find((each) => each === accessType) ?? 'write',
        ...locateData(debuggee, text(dataId, 'dataId')),
      })),
    dataBreakpointInfo({ variablesReference, name, frameId, asAddress, bytes }) {
      const { settled } = adapter;
      const { references } = settled;
      const info = caught(() => {
        const value = variablesReference
          ? references.child(variablesReference, text(name, 'name')).value
          : evaluate(text(name, 'name'), references.context(frameId));
        return { ...identifyData(settled, value, { name, asAddress, bytes }), accessTypes: ACCESS_TYPES };
      });
      return info instanceof InputError ? { dataId: null, description: info.message } : info;
    },
    breakpointLocations({ source, line, endLine = line }) {
      const local = client.pathOf(source);
      const file = adapter.current?.sources.recorded(local);
      if (file === undefined) return { breakpoints: [] };
      const { edits, debugger: debug } = adapter.debuggee;
      const lines = edits.survivors(local, debug.symbols.breakableLines(file)).map((each) => client.toLine(each));
      return { breakpoints: lines.filter((each) => each >= line && each <= endLine).map((each) => ({ line: each })) };
    },
  };
};
