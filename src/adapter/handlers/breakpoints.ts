import type { DebugProtocol } from '@vscode/debugprotocol';
import path from 'node:path';
import type { BreakpointRequest, DataAccess } from '../../debugger/breakpoints/breakpoints';
import { slotOwner, type SlotOwner } from '../../debugger/breakpoints/stack-slot';
import type { TriggerOptions } from '../../debugger/breakpoints/trigger';
import { evaluate } from '../../debugger/expressions';
import { describe, numberOf, type Value } from '../../debugger/values';
import { hex } from '../../engine/format';
import { InputError } from '../../engine/input-error';
import type { Debuggee } from '../debuggee';
import { errors } from '../errors';
import { addressOf, integer, list, text, type Topic } from '../requests';

/** What the client asked for. It is kept apart from any one launch, so that it outlives a restart. */
interface Wish {
  readonly id: number;
  readonly key: string;
  /** Throws `InputError`. */
  request(debuggee: Debuggee): BreakpointRequest;
}

type Where = BreakpointRequest extends infer Each ? (Each extends unknown ? Omit<Each, 'id'> : never) : never;

const ACCESS_TYPES: DataAccess[] = ['write', 'read', 'readWrite'];
const WORD_BYTES = 4;

function triggerOf({ condition, hitCondition, logMessage }: TriggerOptions): TriggerOptions {
  const optional = (value: unknown, name: string): string => text(value ?? '', name);
  return {
    condition: optional(condition, 'condition'),
    hitCondition: optional(hitCondition, 'hitCondition'),
    logMessage: optional(logMessage, 'logMessage'),
  };
}

interface Watched {
  readonly address: number;
  readonly length: number;
  readonly label: string;
  readonly owner?: SlotOwner | undefined;
}

function watchedValue(value: Value, name: string): Watched {
  const { address, size, evaluateName = name } = describe(value);
  if (address === undefined) throw errors.notInMemory(name);
  return { address, length: Math.max(size, 1), label: evaluateName };
}

/**
 * An id is `ADDRESS/LENGTH/LABEL`, with `@ENTRY:CFA` after the length for a local. It may also be a bare address, as
 * viewers send, or the name of a global.
 */
function watchedById({ references }: Debuggee, id: string): Watched {
  const [, digits, length = WORD_BYTES, entry, cfa, label = id] =
    /^(0x[\da-f]+|\d+)(?:\/(\d+)(?:@(\d+):(\d+))?\/(.*))?$/is.exec(id) ?? [];
  if (digits === undefined)
    return { ...watchedValue(evaluate(id, references.context(undefined)), id), label: id.replace(/^::/, '') };
  const owner = entry ? { entry: Number(entry), cfa: Number(cfa) } : undefined;
  return { address: integer(Number(digits), 'dataId', 0, 0xffffffff), length: Number(length), label, owner };
}

/** Breakpoints on lines, functions, instructions and data. */
export const breakpoints: Topic = (session) => {
  const { client } = session;
  const groups = new Map<string, readonly Wish[]>();
  let lastId = 0;

  function apply(group: string): DebugProtocol.Breakpoint[] {
    const debuggee = session.current;
    const wishes = groups.get(group) ?? [];
    if (!debuggee || debuggee.launch.noDebug)
      return wishes.map(({ id }) => ({ id, verified: false, reason: 'pending' }));
    const refused = (id: number, message: string): DebugProtocol.Breakpoint => ({
      id,
      verified: false,
      reason: 'failed',
      message,
    });
    const results = new Map<number, DebugProtocol.Breakpoint>();
    const requests = wishes.flatMap(({ id, request }) => {
      try {
        return request(debuggee);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        results.set(id, refused(id, error.message));
        return [];
      }
    });
    for (const {
      request: { id },
      sites,
      problem,
    } of debuggee.debugger.breakpoints.replace(group, requests)) {
      const site = sites.at(0);
      const { source, line } = debuggee.place(site?.position);
      results.set(
        id,
        problem
          ? refused(id, problem)
          : { id, verified: true, source, line, instructionReference: site && hex(site.address) },
      );
    }
    return wishes.flatMap(({ id }) => results.get(id) ?? []);
  }

  function replace<T extends TriggerOptions>(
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
      return { id, key, request: (debuggee) => ({ id, ...locate(each, debuggee), ...triggerOf(each) }) };
    });
    groups.set(group, wishes);
    return { breakpoints: apply(group) };
  }

  function locateAll(): void {
    for (const group of groups.keys()) {
      session.current?.debugger.breakpoints.replace(group, []);
      for (const breakpoint of apply(group)) client.emit('breakpoint', { reason: 'changed', breakpoint });
    }
  }

  session.onLaunch.add(({ simulation }) => {
    locateAll();
    simulation.onNewSymbols.add(locateAll);
  });

  return {
    setBreakpoints({ source, breakpoints, lines }) {
      const local = client.fromPath(text(source?.path, 'source.path'));
      return replace(
        `lines of ${local}`,
        breakpoints ?? list(lines, 'lines').map((line) => ({ line }) as DebugProtocol.SourceBreakpoint),
        ({ line }, { sources }) => {
          const file = sources.recorded(local);
          if (file === undefined) throw errors.foreignSource(path.basename(local));
          return { kind: 'line', file, line: client.fromLine(integer(line, 'line')) };
        },
      );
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
        ...watchedById(debuggee, text(dataId, 'dataId')),
      })),
    dataBreakpointInfo({ variablesReference, name, frameId, asAddress, bytes }) {
      const { references, debugger: debug } = session.settled;
      try {
        const value = variablesReference
          ? references.child(variablesReference, text(name, 'name')).value
          : evaluate(text(name, 'name'), references.context(frameId));
        const isAddress = asAddress === true || /^\s*(0x[\da-f]+|\d+)\s*$/i.test(name);
        const watched = isAddress
          ? { address: Number(numberOf(value)) >>> 0, length: WORD_BYTES, label: name }
          : watchedValue(value, name);
        const length = integer(bytes ?? watched.length, 'bytes', 1);
        // A global goes by its name, since the next build may move it.
        const symbol = debug.symbols.findSymbol(watched.label);
        const canPersist = symbol?.address === watched.address && symbol.size === length;
        // Who writes an address means that address, whatever is kept there.
        const owner = isAddress || /\b0x/i.test(name) ? undefined : slotOwner(debug, debug.threads, watched.address);
        const extent = owner ? `${length}@${owner.entry}:${owner.cfa}` : length;
        const dataId = canPersist ? `::${watched.label}` : `${hex(watched.address)}/${extent}/${watched.label}`;
        return { dataId, description: watched.label, accessTypes: ACCESS_TYPES, canPersist };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { dataId: null, description: error.message };
      }
    },
    breakpointLocations({ source, line, endLine = line }) {
      const file = session.current?.sources.recorded(client.fromPath(text(source?.path, 'source.path')));
      const lines =
        file === undefined
          ? []
          : session.debuggee.debugger.symbols.breakableLines(file).map((each) => client.toLine(each));
      return { breakpoints: lines.filter((each) => each >= line && each <= endLine).map((each) => ({ line: each })) };
    },
  };
};
