import type { DebugProtocol } from '@vscode/debugprotocol';
import { realpathSync } from 'node:fs';
import path from 'node:path';
import type { ResumeAction } from '../debugger/debugger';
import { formatDuration, InputError } from '../engine';
import { attempt } from '../host/files';
import { SourceEdits } from '../host/sources/source-edits';
import { SCRIPT_THREAD, ScriptThread } from '../script/script-thread';
import { errors } from './errors';
import { usesLoader } from './bootloader/monitor';
import { loaderVariables } from './bootloader/view';
import type { Topic } from './adapter';
import { integer, sourceBreakpoints } from './requests';

/** The numbers of the script's frames, scopes and breakpoints start here, clear of the firmware's. */
const FIRST_ID = 2 ** 30;
const [LINE_FRAME, PART_FRAME] = [FIRST_ID, FIRST_ID + 1];
const [SCRIPT_SCOPE, LOADER_SCOPE] = [FIRST_ID, FIRST_ID + 1];

type Wish = DebugProtocol.SourceBreakpoint & { readonly id: number };

const realPath = (file: string): string => attempt(() => realpathSync.native(file)) ?? path.resolve(file);

/** In the script's frames, an expression is evaluated as if no frame were selected. */
function withoutScriptFrame<Arguments extends { frameId?: number }, Result>(
  args: Arguments,
  next: (args: Arguments) => Result,
): Result {
  return next((args.frameId ?? 0) >= FIRST_ID ? { ...args, frameId: undefined } : args);
}

/** The script as thread 2. It answers what concerns the script, and passes on the rest. */
export const scriptThread: Topic = (adapter) => {
  const { client } = adapter;
  const wishes = new Map<string, readonly Wish[]>();
  let lastId = FIRST_ID;
  let script: { thread: ScriptThread; file: string; source: DebugProtocol.Source } | undefined;
  let edits = new SourceEdits(Infinity, 0);

  const presentLine = (line: number): number => client.toLine(edits.toPresent(script?.file ?? '', line));
  const isScript = (file: string): boolean => /\.lm3s$/i.test(file) || file === script?.file;

  function apply(file: string): DebugProtocol.Breakpoint[] {
    const thread = file === script?.file ? script.thread : undefined;
    thread?.clearBreakpoints();
    return (wishes.get(file) ?? []).map((wish) => {
      const { id } = wish;
      try {
        if (!adapter.current || adapter.current.launch.noDebug)
          return { id, verified: false, reason: 'pending', line: wish.line };
        if (!thread) throw new InputError('This is not the "script" of the launch configuration.');
        const line = edits.toOriginal(file, client.fromLine(integer(wish.line, 'line')));
        if (line === undefined) throw errors.editedLine(path.basename(file), 'Restart.');
        const found = thread.addBreakpoint({ ...wish, line });
        return { id, verified: true, line: edits.isEdited(file) ? wish.line : client.toLine(found) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { id, verified: false, reason: 'failed', message: error.message, line: wish.line };
      }
    });
  }

  function locateAgain(files: readonly string[]): void {
    for (const breakpoint of files.flatMap(apply)) client.emit('breakpoint', { reason: 'changed', breakpoint });
  }

  adapter.onLaunch.add(({ session, launch, debugger: debug, onPollFiles, runner: { onResume } }) => {
    const runner = session.script?.runner;
    const name = runner?.script?.name;
    script = undefined;
    if (runner && name !== undefined && !launch.noDebug) {
      const file = session.files.resolve(name);
      const source = { name: path.basename(file), path: client.toPath(file) };
      const thread = new ScriptThread(debug, runner, !!launch.simulation.stopOnScriptEntry);
      script = { thread, file: realPath(file), source };
      edits = new SourceEdits(Infinity, 0);
      edits.follow(script.file);
      thread.onLog.add(({ text, line }) => client.say(text, { source, line: presentLine(line) }));
    }
    runner?.onResult.add(({ typed, failure: message, problem }) => {
      if (message === undefined) return;
      if (typed) client.say(message, { category: 'stderr' });
      else if (launch.noDebug)
        client.alert({ severity: 'error', message, path: session.files.resolve(name ?? ''), line: problem?.line });
    });
    locateAgain([...wishes.keys()]);
    for (const moment of [onPollFiles, onResume]) moment.add(() => locateAgain(edits.takeChanged()));
  });

  const move = (action: ResumeAction): void => adapter.move(action, SCRIPT_THREAD);

  const step =
    (kind: 'in' | 'over' | 'out' | 'back') =>
    <Arguments extends { threadId: number }>(args: Arguments, next: (args: Arguments) => void | Promise<void>) => {
      if (args.threadId !== SCRIPT_THREAD || !script) return next(args);
      return move(kind === 'back' ? script.thread.stepBack() : script.thread.step(kind));
    };

  function scriptVariables(): Record<string, string> {
    const { statement, part } = script?.thread.position ?? {};
    const time = formatDuration(adapter.settled.debugger.machine.clock.time);
    return { line: String(statement?.line), command: statement?.text ?? '', ...(part && { packet: part }), time };
  }

  return {
    next: step('over'),
    stepIn: step('in'),
    stepOut: step('out'),
    stepBack: step('back'),
    reverseContinue(args, next) {
      const action = adapter.debuggee.runner.isBusy ? undefined : script?.thread.reverseWithinCycle();
      return action ? move(action) : next(args);
    },
    setBreakpoints(args, next) {
      const file = realPath(client.pathOf(args.source));
      if (!isScript(file)) return next(args);
      const numbered = sourceBreakpoints(args).map((each) => ({ ...each, id: ++lastId }));
      wishes.set(file, numbered);
      return { breakpoints: apply(file) };
    },
    breakpointLocations(args, next) {
      if (!script || realPath(client.pathOf(args.source)) !== script.file) return next(args);
      const original = script.thread.statements.map(({ line }) => line);
      const lines = edits.survivors(script.file, original).map((line) => ({ line: client.toLine(line) }));
      return { breakpoints: lines.filter(({ line }) => line >= args.line && line <= (args.endLine ?? args.line)) };
    },
    stackTrace(args, next) {
      const position = script?.thread.position;
      if (args.threadId !== SCRIPT_THREAD || !position) return next(args);
      if (adapter.debuggee.debugger.isRunning) throw errors.running();
      const { statement, part } = position;
      const at = {
        source: script?.source,
        line: presentLine(statement.line),
        column: client.toColumn(statement.start),
      };
      const frames = [{ id: LINE_FRAME, name: statement.text, ...at }];
      if (part) frames.unshift({ id: PART_FRAME, name: part, ...at });
      const { startFrame = 0, levels } = args;
      const stackFrames = frames.slice(startFrame, levels ? startFrame + levels : undefined);
      return { stackFrames, totalFrames: frames.length };
    },
    scopes(args, next) {
      if (args.frameId !== LINE_FRAME && args.frameId !== PART_FRAME) return next(args);
      const loader = { name: 'Loader', variablesReference: LOADER_SCOPE, expensive: false };
      const own = { name: 'Script', variablesReference: SCRIPT_SCOPE, expensive: false };
      return { scopes: script?.thread.statements.some(usesLoader) ? [loader, own] : [own] };
    },
    variables(args, next) {
      const { variablesReference: scope } = args;
      if (scope !== SCRIPT_SCOPE && scope !== LOADER_SCOPE) return next(args);
      const values = Object.entries(scope === SCRIPT_SCOPE ? scriptVariables() : loaderVariables(adapter.settled));
      const presentationHint = { attributes: ['readOnly'] };
      return { variables: values.map(([name, value]) => ({ name, value, variablesReference: 0, presentationHint })) };
    },
    evaluate: withoutScriptFrame,
    setExpression: withoutScriptFrame,
    completions: withoutScriptFrame,
    dataBreakpointInfo: withoutScriptFrame,
  };
};
