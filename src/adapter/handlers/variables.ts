import type { DebugProtocol } from '@vscode/debugprotocol';
import { assign } from '../../debugger/expressions';
import { coreRegisters, globals, locals, peripherals, returnValue, statics } from '../../debugger/stack/scopes';
import { children, describe, type Child, type Value } from '../../debugger/values';
import { hex, type InputEvent } from '../../engine';
import type { Debuggee } from '../debuggee';
import { integer, text } from '../requests';
import type { Adapter, Topic } from '../adapter';

/** The fields that every response with a value in it has. */
export function present(
  { references }: Debuggee,
  value: Value,
  format: DebugProtocol.ValueFormat | undefined,
): Omit<DebugProtocol.Variable, 'name'> {
  const shown = describe(value, { hex: format?.hex });
  return {
    value: shown.text,
    type: shown.about ?? shown.type,
    evaluateName: shown.evaluateName,
    variablesReference: shown.named + shown.indexed > 0 ? references.add((page) => children(value, page)) : 0,
    indexedVariables: shown.indexed || undefined,
    memoryReference: shown.memoryReference === undefined ? undefined : hex(shown.memoryReference),
    presentationHint: shown.writable ? undefined : { attributes: ['readOnly'] },
  };
}

/** Does something that may write to the machine. If it did, the client is told to look again. */
export function changing<T>(adapter: Adapter, change: () => T): T {
  const { client, settled } = adapter;
  const { machine } = settled.debugger;
  const topFrame = (): string => `${machine.readRegister('pc')} ${machine.readRegister('sp')}`;
  const before = topFrame();
  const inputs: InputEvent[] = [];
  const remove = machine.inputLog.onInput.add((input) => inputs.push(input));
  function announce(): void {
    const { supportsInvalidatedEvent, supportsMemoryEvent } = client.abilities;
    if (supportsInvalidatedEvent && !settled.runner.isBusy)
      client.emit('invalidated', { areas: [topFrame() === before ? 'variables' : 'all'] });
    for (const { channel, payload } of inputs) {
      if (channel !== 'memory' || !supportsMemoryEvent) continue;
      const { address, bytes } = payload as { address: number; bytes: Uint8Array };
      for (const body of client.memoryViews.eventsFor(address, bytes.length)) client.emit('memory', body);
    }
  }
  try {
    return change();
  } finally {
    remove();
    if (inputs.length > 0) adapter.afterResponse(announce);
  }
}

/** Scopes, and the variables in them. */
export const variables: Topic = (adapter) => ({
  scopes({ frameId }) {
    const { references, debugger: debug } = adapter.settled;
    const { machineFrame } = references.frame(frameId);
    const context = references.context(frameId);
    const { returnedFrom } = debug.halt;
    const returned = returnedFrom && machineFrame.isLive ? returnValue(context, returnedFrom) : [];
    const scope = (name: string, all: () => Child[], more?: Partial<DebugProtocol.Scope>): DebugProtocol.Scope => ({
      name,
      expensive: false,
      variablesReference: references.add(({ filter, start = 0, count }) =>
        filter === 'indexed' ? [] : all().slice(start, count ? start + count : undefined),
      ),
      ...more,
    });
    return {
      scopes: [
        scope('Locals', () => [...returned, ...locals(context)], { presentationHint: 'locals' }),
        scope('Statics', () => statics(context)),
        scope('Globals', () => globals(context), { expensive: true }),
        scope('Registers', () => coreRegisters(context), { presentationHint: 'registers' }),
        scope('Peripherals', () => peripherals(context), { expensive: true }),
      ],
    };
  },
  variables({ variablesReference, filter, start = 0, count = 0, format }) {
    const { settled } = adapter;
    const page = { filter, start: integer(start, 'start'), count: integer(count, 'count') };
    const found = settled.references.container(variablesReference)(page);
    return { variables: found.map(({ name, value }) => ({ name, ...present(settled, value, format) })) };
  },
  setVariable({ variablesReference, name, value, format }) {
    const { settled } = adapter;
    const child = settled.references.child(variablesReference, text(name, 'name'));
    const assigned = changing(adapter, () => assign(child.value, text(value, 'value')));
    return present(settled, assigned, format);
  },
});
