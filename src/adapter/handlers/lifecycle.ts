import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../../engine';
import { checkSession } from '../../host/open';
import { Debuggee } from '../debuggee';
import { errors } from '../errors';
import { parseLaunch } from '../launch';
import type { Topic } from '../adapter';
import { integer, text } from '../requests';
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
export const lifecycle: Topic = (adapter) => {
  const { client } = adapter;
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
    client.wantsEveryContinued = launch.wantsEveryContinued;
    for (const warning of launch.warnings) client.warn(warning);
    if (launch.ignoredKeys.length > 0)
      client.say(`There is no probe or GDB here, so these keys are ignored: ${launch.ignoredKeys.join(', ')}.`);
    const debuggee = (adapter.current = await Debuggee.open(client, launch, adapter.current));
    adapter.onLaunch.emit(debuggee);
    client.emit('lm3s/launched', { uarts: debuggee.terminals.uarts });
    adapter.afterResponse(() => (stage === 'configured' ? debuggee.begin() : askForConfiguration()));
  }

  /** It reads the files again, so a new build is picked up. If they are not good, the old machine stays as it is. */
  async function restart(old: Debuggee, given: object): Promise<void> {
    try {
      await checkSession(parseLaunch(given).simulation);
      // The old one goes before the new one comes, since it may hold a port, or have state to save.
      await old.close();
      await open(given);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { hasEnded } = old.runner;
      if (hasEnded) adapter.afterResponse(() => client.emit('terminated', undefined));
      const refusal = errors.cannotRestart(error.message, hasEnded);
      // After an error response VS Code takes the session for ended, and passes on none of its messages.
      if (!old.launch.showsAlerts) throw refusal;
      client.alert({ severity: 'error', message: refusal.message });
    }
  }

  return {
    initialize(abilities) {
      client.abilities = abilities;
      clearTimeout(patience);
      patience = setTimeout(askForConfiguration, LAUNCH_PATIENCE_MS).unref();
      return CAPABILITIES;
    },
    launch(given) {
      if (adapter.current) throw errors.alreadyLaunched();
      return open(given);
    },
    attach() {
      throw errors.cannotAttach();
    },
    configurationDone() {
      if (stage === 'configured') return;
      stage = 'configured';
      const runner = adapter.current?.runner;
      if (runner && !runner.isBusy && !runner.hasEnded) adapter.afterResponse(() => adapter.debuggee.begin());
    },
    restart(args) {
      const options = Object.fromEntries(Object.entries(configuration).filter(([key]) => key.startsWith('__')));
      return restart(adapter.debuggee, args.arguments ? { ...options, ...args.arguments } : configuration);
    },
    async 'lm3s/reset'() {
      const { debuggee } = adapter;
      if (debuggee.runner.hasEnded) throw errors.ended();
      await debuggee.runner.interrupt('silent');
      debuggee.debugger.reset();
      adapter.afterResponse(() => debuggee.runner.hasEnded || debuggee.begin());
    },
    'lm3s/uartInput'({ uart, data }) {
      adapter.debuggee.terminals.type(integer(uart, 'uart', 0, 1), Buffer.from(text(data, 'data'), 'base64'));
    },
    async terminate() {
      await adapter.current?.close();
      adapter.afterResponse(() => client.emit('terminated', undefined));
    },
    async disconnect() {
      clearTimeout(patience);
      await adapter.current?.close();
      adapter.shutdown();
    },
  };
};
