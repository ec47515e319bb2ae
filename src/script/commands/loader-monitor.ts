import { LoaderDecoder } from '../../bootloader/decoder';
import { type Job, LoaderHost, type Outcome } from '../../bootloader/host';
import { COMMANDS } from '../../bootloader/protocol';
import type { ScriptContext, Failure, Step, Task, Wait } from '../command';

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
    /** Whose `loader flash` is under way. */
    flashing: null as Task['lane'] | null,
    /** Of the script's last job, which typed commands may have followed. */
    scriptOutcome: null as Outcome | null,
    /** A typed command has been sent since the script's last one, so the loader's status may be of that. */
    isStatusTyped: false,
    /** How the last typed command stands. */
    typed: 'done' as 'busy' | 'done' | Failure,
  };

  constructor(context: ScriptContext) {
    this.host = new LoaderHost(context.machine);
    this.decoder = new LoaderDecoder(context.machine);
    context.machine.engine.state.add('script.loader', this.state);
    this.host.onDone.add(() => context.announce(TOPIC));
  }
}

function submit(job: Job, { context, lane }: Task): number {
  const { host, state } = context.monitor(LoaderMonitor);
  if (job.kind !== 'packet' || job.data[0] !== COMMANDS.GET_STATUS) state.isStatusTyped = lane === 'typed';
  return host.submit(job);
}

/** Has the host do a job, over as many steps as it takes. The call after the one that gives `outcome` starts another. */
export function perform(job: Job, wanted: string, task: Task): { outcome: Outcome } | Wait | Failure {
  const { host, state } = task.context.monitor(LoaderMonitor);
  let outcome = host.collect((task.memo.ticket ??= submit(job, task)));
  if (!outcome && !task.ending) return UNTIL_HOST_IS_DONE;
  // An application may exit as soon as RUN has started it.
  outcome ??= host.answer && !host.hasQueue ? { answer: host.answer } : { problem: 'no answer' };
  delete task.memo.ticket;
  if (task.lane === 'script') state.scriptOutcome = outcome;
  return outcome.problem ? { wanted, seen: outcome.problem } : { outcome };
}

/** A single typed packet may go between two of the script's download, as a way to look into it. */
function mustWait({ context, lane, ending }: Task, isFlash: boolean): boolean {
  const { host, state } = context.monitor(LoaderMonitor);
  if (ending) return false;
  return lane === 'script' ? state.flashing === 'typed' || host.isBusy : isFlash && state.flashing === 'script';
}

/** Makes a command's `step` keep out of the other lane's download, and note how a typed command ends. */
export function inTurn<T>(
  step: (operands: T, task: Task) => Step,
  { isFlash = false } = {},
): (operands: T, task: Task) => Step {
  return (operands, task) => {
    const { context, lane, memo } = task;
    const { state } = context.monitor(LoaderMonitor);
    if (lane === 'typed') state.typed = 'busy';
    if (!memo.hasTurn && mustWait(task, isFlash)) return UNTIL_HOST_IS_DONE;
    const isFirstStep = !memo.hasTurn;
    memo.hasTurn = 1;
    if (isFlash) state.flashing = lane;
    const result = step(operands, { ...task, isFirstStep });
    if (result !== 'done' && !('wanted' in result)) return result;
    if (lane === 'typed') state.typed = result;
    if (isFlash) {
      state.flashing = null;
      context.announce(TOPIC);
    }
    return result;
  };
}
