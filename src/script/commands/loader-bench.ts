import { LoaderDecoder } from '../../loader/decoder';
import { type Job, LoaderHost, type Outcome } from '../../loader/host';
import type { Bench, Failure, Task, Wait } from '../command';

const TOPIC = 'loader';

export const UNTIL_HOST_IS_DONE: Wait = { until: Infinity, topic: TOPIC };

/** What the `loader` commands share. */
export class LoaderBench {
  readonly host: LoaderHost;
  /** Idle unless a debugger starts it. */
  readonly decoder: LoaderDecoder;
  /** The reset vector of the image that `loader flash` sent last. */
  readonly state: { entry: number | null };

  constructor(bench: Bench) {
    this.host = new LoaderHost(bench.machine);
    this.decoder = new LoaderDecoder(bench.machine);
    this.state = bench.machine.engine.state.add('script.loader', { entry: null });
    this.host.onDone.add(() => bench.announce(TOPIC));
  }
}

/** Has the host do a job, over as many steps as it takes. The call after the one that gives `outcome` starts another. */
export function perform(job: Job, wanted: string, task: Task): { outcome: Outcome } | Wait | Failure {
  const { host } = task.bench.instrument(LoaderBench);
  const outcome = host.collect((task.memo.ticket ??= host.submit(job)));
  if (!outcome && !task.ending) return UNTIL_HOST_IS_DONE;
  // An application may exit as soon as RUN has started it.
  if (!outcome)
    return host.answer && !host.hasQueue ? { outcome: { answer: host.answer } } : { wanted, seen: 'no answer' };
  delete task.memo.ticket;
  return outcome.problem ? { wanted, seen: outcome.problem } : { outcome };
}
