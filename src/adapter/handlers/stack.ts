import type { DebugProtocol } from '@vscode/debugprotocol';
import { CPU_THREAD } from '../../debugger/rtos/threads';
import { hex } from '../../engine';
import type { Debuggee } from '../debuggee';
import { errors } from '../errors';
import type { Topic } from '../adapter';
import { integer } from '../requests';

/** A stack no deeper than this is given with its length, so that a client does not offer to load frames that are not there. */
const COUNTED_FRAMES = 40;

function describeFrame(debuggee: Debuggee, id: number): DebugProtocol.StackFrame {
  const { name, position, machineFrame, exception, hasLeft } = debuggee.references.frame(id);
  // An exception's entry leads to the line that it interrupted.
  const shown = exception === undefined ? position : debuggee.debugger.symbols.lineAt(machineFrame.pc);
  const { source, line = 0, column = 0 } = debuggee.place(shown);
  const frame = { id, name, source, line, column };
  if (exception !== undefined) return { ...frame, presentationHint: 'label' };
  const instructionPointerReference = hex(machineFrame.address);
  return { ...frame, instructionPointerReference, presentationHint: hasLeft ? 'subtle' : undefined };
}

/** Threads and their call stacks. */
export const stack: Topic = (adapter) => ({
  threads() {
    const debug = adapter.current?.debugger;
    const threads = debug && !debug.isRewinding ? debug.threads.list() : [{ id: CPU_THREAD, name: 'CPU' }];
    return { threads: threads.map(({ id, name }) => ({ id, name })) };
  },
  stackTrace({ threadId, startFrame = 0, levels = 0 }) {
    const { debuggee } = adapter;
    if (debuggee.debugger.isRunning) throw errors.running();
    if (!debuggee.debugger.threads.list().some(({ id }) => id === threadId)) throw errors.unknownThread(threadId);
    const end = integer(startFrame, 'startFrame') + (integer(levels, 'levels') || Infinity);
    const { ids, isComplete } = debuggee.references.stack(threadId, Math.max(end, COUNTED_FRAMES));
    return {
      stackFrames: ids.slice(startFrame, end).map((id) => describeFrame(debuggee, id)),
      totalFrames: isComplete ? ids.length : undefined,
    };
  },
  /** A client asks only for a file that it could not open itself. */
  source({ source }) {
    throw errors.noSource(source?.path ?? 'The source file');
  },
});
