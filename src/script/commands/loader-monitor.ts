import { LoaderDecoder } from '../../bootloader/decoder';
import { type Job, LoaderHost, type Outcome } from '../../bootloader/host';
import { COMMANDS } from '../../bootloader/protocol';
import type { Command, ScriptContext, Failure, CommandTask, Wait } from '../command';

const TOPIC = 'loader';

export const UNTIL_HOST_IS_DONE: Wait = { until: Infinity, topic: TOPIC };

/** What the `loader` commands share. The script and typed commands use one host, and one loader. */
export class LoaderMonitor {
  readonly host: LoaderHost;
  /** Idle unless a debugger starts it. */
  readonly decoder: LoaderDecoder;
  readonly state = {
    /** The reset vector of the image that `loader flash` sent last. */
    entry: null as number | null,
    /** Who is running `loader flash`. */
    flashing: null as CommandTask['origin'] | null,
    /** The outcome of the script's last job. Typed commands may have followed it. */
    scriptOutcome: null as Outcome | null,
    /** The loader's status may belong to a typed command, sent after the script's last one. */
    isStatusTyped: false,
    /** The state of the last typed command. */
    typed: 'done' as 'busy' | 'done' | Failure,
  };

  constructor(context: ScriptContext) {
    this.host = new LoaderHost(context.machine);
    this.decoder = new LoaderDecoder(context.machine);
    context.machine.engine.state.add('script.loader', this.state);
    this.host.onDone.add(() => context.announce(TOPIC));
  }
}

function submit(job: Job, { context, origin }: CommandTask): number {
  const { host, state } = context.monitor(LoaderMonitor);
  if (job.kind !== 'packet' || job.data[0] !== COMMANDS.GET_STATUS) state.isStatusTyped = origin === 'typed';
  return host.submit(job);
}

/** Runs a job on the host, over as many steps as it takes. Once it returns an outcome, the next call starts anew. */
export function perform(job: Job, wanted: string, task: CommandTask): { outcome: Outcome } | Wait | Failure {
  const { host, state } = task.context.monitor(LoaderMonitor);
  let outcome = host.collect((task.memo.ticket ??= submit(job, task)));
  if (!outcome && !task.ending) return UNTIL_HOST_IS_DONE;
  // An application may exit as soon as RUN has started it.
  outcome ??= host.answer && !host.hasQueue ? { answer: host.answer } : { problem: 'no answer' };
  delete task.memo.ticket;
  if (task.origin === 'script') state.scriptOutcome = outcome;
  return outcome.problem ? { wanted, seen: outcome.problem } : { outcome };
}

/** Downloads exclude each other, but a single typed packet may cut into the script's, to inspect it. */
function mustWait({ context, origin, ending }: CommandTask, isFlash: boolean): boolean {
  const { host, state } = context.monitor(LoaderMonitor);
  if (ending) return false;
  return origin === 'script' ? state.flashing === 'typed' || host.isBusy : isFlash && state.flashing === 'script';
}

/** Wraps a `step` so that typed and script commands take turns, and records how a typed one ends. */
export function inTurn<T>(step: Command<T>['step'], { isFlash = false } = {}): Command<T>['step'] {
  return (operands, task) => {
    const { context, origin, memo } = task;
    const { state } = context.monitor(LoaderMonitor);
    if (origin === 'typed') state.typed = 'busy';
    if (!memo.hasTurn && mustWait(task, isFlash)) return UNTIL_HOST_IS_DONE;
    const isFirstStep = !memo.hasTurn;
    memo.hasTurn = 1;
    if (isFlash) state.flashing = origin;
    const result = step(operands, { ...task, isFirstStep });
    if (result !== 'done' && !('wanted' in result)) return result;
    if (origin === 'typed') state.typed = result;
    if (isFlash) {
      state.flashing = null;
      context.announce(TOPIC);
    }
    return result;
  };
}
