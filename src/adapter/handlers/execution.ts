import type { DebugProtocol } from '@vscode/debugprotocol';
import { locationsOfAddress } from '../../debugger/breakpoints/locations';
import { functionCodeAt } from '../../debugger/control/source-line';
import { CPU_THREAD } from '../../debugger/rtos/threads';
import { hex, inRanges } from '../../engine';
import { errors } from '../errors';
import type { Topic } from '../adapter';
import { integer } from '../requests';

/** Running, stepping and jumping, in both directions. */
export const execution: Topic = (adapter) => {
  const { client } = adapter;

  const step =
    (kind: 'in' | 'over' | 'out' | 'back') =>
    ({ threadId, granularity }: DebugProtocol.NextArguments): void => {
      const isTask = kind !== 'back' && adapter.debuggee.debugger.threads.list().some(({ id }) => id === threadId);
      const thread = isTask ? threadId : CPU_THREAD;
      adapter.move({ kind, byInstruction: granularity === 'instruction', thread }, thread);
    };

  return {
    continue() {
      if (!adapter.settled.debugger.isRunning) adapter.move({ kind: 'continue' });
      return { allThreadsContinued: true };
    },
    next: step('over'),
    stepIn: step('in'),
    stepOut: step('out'),
    stepBack: step('back'),
    reverseContinue: () => adapter.move({ kind: 'reverse' }),
    pause() {
      const { runner } = adapter.debuggee;
      adapter.afterResponse(() => runner.interrupt('pause'));
    },
    gotoTargets({ source, line }) {
      const { sources, edits, debugger: debug } = adapter.settled;
      const local = client.pathOf(source);
      const file = sources.recorded(local);
      const original = edits.toOriginal(local, client.fromLine(integer(line, 'line')));
      const locations = file === undefined || original === undefined ? [] : debug.symbols.locateLine(file, original);
      // In another function the stack frame would not fit.
      const { ranges } = functionCodeAt(debug.symbols, debug.machine.readRegister('pc'));
      const targets = locations
        .filter(({ address }) => inRanges(ranges, address))
        .map(({ address, position }) => {
          const present = edits.toPresent(local, position?.line ?? original ?? 0);
          const reference = hex(address);
          const label = `Line ${present} (${reference})`;
          return { id: address, label, line: client.toLine(present), instructionPointerReference: reference };
        });
      return { targets };
    },
    goto({ targetId }) {
      const { runner, debugger: debug } = adapter.debuggee;
      if (runner.hasEnded) throw errors.ended();
      if (runner.isBusy) throw errors.running();
      const [{ address }] = locationsOfAddress(debug, integer(targetId, 'targetId'));
      debug.machine.writeRegister('pc', address);
      adapter.afterResponse(() => runner.standAt({ reason: 'goto' }));
    },
  };
};
