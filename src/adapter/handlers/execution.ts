import type { DebugProtocol } from '@vscode/debugprotocol';
import { sitesOfAddress } from '../../debugger/breakpoints/sites';
import { routineAt } from '../../debugger/stepping/source-line';
import { CPU_THREAD } from '../../debugger/threads';
import { hex } from '../../engine/format';
import { inRanges } from '../../symbols/collections';
import { errors } from '../errors';
import { integer, text, type Topic } from '../requests';

/** Running, stepping and jumping, in both directions. */
export const execution: Topic = (session) => {
  const { client } = session;

  const step =
    (kind: 'in' | 'over' | 'out' | 'back') =>
    ({ threadId, granularity }: DebugProtocol.NextArguments): void => {
      const isTask = kind !== 'back' && session.debuggee.debugger.threads.list().some(({ id }) => id === threadId);
      const thread = isTask ? threadId : CPU_THREAD;
      session.move({ kind, byInstruction: granularity === 'instruction', thread }, thread);
    };

  return {
    continue() {
      if (!session.settled.debugger.isRunning) session.move({ kind: 'continue' });
      return { allThreadsContinued: true };
    },
    next: step('over'),
    stepIn: step('in'),
    stepOut: step('out'),
    stepBack: step('back'),
    reverseContinue: () => session.move({ kind: 'reverse' }),
    pause() {
      const { runner } = session.debuggee;
      session.afterResponse(() => runner.interrupt('pause'));
    },
    gotoTargets({ source, line }) {
      const { sources, debugger: debug } = session.settled;
      const file = sources.recorded(client.fromPath(text(source?.path, 'source.path')));
      const locations =
        file === undefined ? [] : debug.symbols.locateLine(file, client.fromLine(integer(line, 'line')));
      // In another function the stack frame would not fit.
      const { ranges } = routineAt(debug.symbols, debug.machine.cpu.registers.pc);
      const targets = locations
        .filter(({ address }) => inRanges(ranges, address))
        .map(({ address, position }) => ({
          id: address,
          label: `Line ${position?.line} (${hex(address)})`,
          line: position ? client.toLine(position.line) : line,
          instructionPointerReference: hex(address),
        }));
      return { targets };
    },
    goto({ targetId }) {
      const { runner, debugger: debug } = session.debuggee;
      if (runner.hasEnded) throw errors.ended();
      if (runner.isBusy) throw errors.running();
      const [{ address }] = sitesOfAddress(debug.symbols, integer(targetId, 'targetId'));
      debug.machine.writeRegister('pc', address);
      session.afterResponse(() => runner.standAt({ reason: 'goto' }));
    },
  };
};
