import { caught, InputError } from '../../engine';
import { LoaderMonitor } from '../../script/commands/loader-monitor';
import { finishTypedCommands } from '../../script/script-thread';
import type { Debuggee } from '../debuggee';
import { errors } from '../errors';
import { chosenFilters } from '../handlers/exceptions';
import type { Topic } from '../adapter';
import { integer, text } from '../requests';
import { loaderMonitorOf, sendsToLoader } from './monitor';
import { haltFor, LOADER_FILTERS, type MessageTest, parseFilter } from './filters';
import { mayHaveLoader } from './in-play';
import { COMING_LAUNCH } from './protocol';
import { loaderView } from './view';

function expectsLoader({ session }: Debuggee): boolean {
  const statements = session.script?.runner.script?.statements ?? [];
  return session.options.loader === true || statements.some(sendsToLoader);
}

/** Filters cannot be added after `initialize`, so they are offered unless the coming launch is known to need none. */
function offersFilters(): boolean {
  const coming = process.env[COMING_LAUNCH];
  return !coming || mayHaveLoader(JSON.parse(coming));
}

/** The serial loader's exception filters, and its tab in the panel. */
export const loader: Topic = (adapter) => {
  let tests: MessageTest[] = [];
  let removeTrap: (() => void) | undefined;
  let isWithholding = false;

  function noteLoader(): void {
    if (!isWithholding) return;
    isWithholding = false;
    adapter.client.emit('lm3s/loaderFound', {});
    adapter.client.say('Start this configuration again to get Loader packets and Loader errors under Breakpoints.');
  }

  function setTrap(): void {
    const debuggee = adapter.current;
    removeTrap?.();
    if (!debuggee || debuggee.launch.noDebug || tests.length === 0) return;
    const { decoder } = loaderMonitorOf(debuggee);
    removeTrap = debuggee.debugger.filters.add(decoder.onMessage, (message) =>
      tests.some((test) => test(message)) ? haltFor(message, decoder) : undefined,
    );
  }

  adapter.onLaunch.add((debuggee) => {
    if (expectsLoader(debuggee)) loaderMonitorOf(debuggee);
    if (isWithholding) debuggee.session.script?.runner.monitor(LoaderMonitor).decoder.onMessage.add(noteLoader);
    setTrap();
  });

  return {
    async initialize(args, next) {
      const capabilities = await next(args);
      isWithholding = !offersFilters();
      const filters = capabilities?.exceptionBreakpointFilters?.filter(
        (filter) => !isWithholding || !LOADER_FILTERS.includes(filter),
      );
      return { ...capabilities, exceptionBreakpointFilters: filters };
    },
    async setExceptionBreakpoints(args, next) {
      const { breakpoints = [] } = (await next(args)) ?? {};
      tests = chosenFilters(args).flatMap(({ filterId, condition }, index) => {
        const test = caught(() => parseFilter(filterId, text(condition ?? '', 'condition')));
        if (!(test instanceof InputError)) return test ?? [];
        breakpoints[index] = { verified: false, message: test.message };
        return [];
      });
      setTrap();
      return { breakpoints };
    },
    'lm3s/panel/loader': ({ end }) => loaderView(adapter.settled, end === undefined ? Infinity : integer(end, 'end')),
    async 'lm3s/panel/loaderCommand'({ command }) {
      const debuggee = adapter.settled;
      const { runner, session, debugger: debug } = debuggee;
      const { script } = session;
      if (runner.hasEnded || !script) throw errors.ended();
      loaderMonitorOf(debuggee);
      await script.enter(`loader ${text(command, 'command')}`);
      if (runner.isBusy) return;
      adapter.move({ kind: 'plan', plan: () => finishTypedCommands(debug, script.runner) });
    },
  };
};
