import type { DebugProtocol } from '@vscode/debugprotocol';
import { Debuggee } from '../debuggee';
import { errors } from '../errors';
import { parseLaunch } from '../launch';
import { integer, text, type Topic } from '../requests';
import { EXCEPTION_FILTERS } from './exceptions';

/** Most clients launch at once, and their breakpoints can then be verified. Some wait for `initialized` first. */
const LAUNCH_PATIENCE_MS = 250;

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsFunctionBreakpoints: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsBreakpointLocationsRequest: true,
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsGotoTargetsRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsValueFormattingOptions: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.', '>', '$', ':'],
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
};

/** Starting, starting again and ending. */
export const lifecycle: Topic = (session) => {
  const { client } = session;
  let configuration: object = {};
  let stage: 'new' | 'configuring' | 'configured' = 'new';
  let patience: NodeJS.Timeout | undefined;

  function askForConfiguration(): void {
    clearTimeout(patience);
    if (stage !== 'new') return;
    stage = 'configuring';
    client.emit('initialized', undefined);
  }

  async function open(given: object): Promise<void> {
    clearTimeout(patience);
    const launch = parseLaunch(given);
    configuration = given;
    // The old one goes first, since it may hold a port, or have state to save.
    await session.current?.close();
    for (const notice of launch.notices) client.say(notice);
    const debuggee = (session.current = await Debuggee.open(client, launch));
    session.onLaunch.emit(debuggee);
    client.emit('lm3s/launched', { uarts: debuggee.terminals.uarts });
    session.afterResponse(() => (stage === 'configured' ? debuggee.begin() : askForConfiguration()));
  }

  return {
    initialize(abilities) {
      client.abilities = abilities;
      clearTimeout(patience);
      patience = setTimeout(askForConfiguration, LAUNCH_PATIENCE_MS).unref();
      return CAPABILITIES;
    },
    launch(given) {
      if (session.current) throw errors.alreadyLaunched();
      return open(given);
    },
    attach() {
      throw errors.cannotAttach();
    },
    configurationDone() {
      if (stage === 'configured') return;
      stage = 'configured';
      const runner = session.current?.runner;
      if (runner && !runner.isBusy && !runner.hasEnded) session.afterResponse(() => session.debuggee.begin());
    },
    restart(args) {
      // It reads the files again, so a new build is picked up.
      const { launch } = session.debuggee;
      return open(args.arguments ? { __terminals: launch.terminals, ...args.arguments } : configuration);
    },
    async 'lm3s/reset'() {
      const { debuggee } = session;
      if (debuggee.runner.hasEnded) throw errors.ended();
      await debuggee.runner.interrupt('silent');
      debuggee.debugger.reset();
      session.afterResponse(() => debuggee.runner.hasEnded || debuggee.begin());
    },
    'lm3s/uartInput'({ uart, data }) {
      session.debuggee.terminals.type(integer(uart, 'uart', 0, 1), Buffer.from(text(data, 'data'), 'base64'));
    },
    async terminate() {
      await session.current?.close();
      session.afterResponse(() => client.emit('terminated', undefined));
    },
    async disconnect() {
      clearTimeout(patience);
      await session.current?.close();
      session.shutdown();
    },
  };
};
