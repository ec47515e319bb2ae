import type { RunLimit } from '../machine/machine';
import type { Stop } from '../cpu/debug-hooks';
import { RunLoop } from '../session/run-loop';
import type { Session } from '../session/session';
import type { ScriptResult } from '../script/runner';
import { TroubleReporter } from './trouble';

type Cause =
  | { readonly reason: 'exit'; readonly status: number }
  | { readonly reason: 'lockup' | 'script' | 'killed' | 'time' | 'stopped' };

/** Why a run ended, and the script's failure if it had one by then. */
export type Ending = Cause & Omit<ScriptResult, 'typed'>;

/** A run with nobody at a debugger, as `run` and `test` make it. It ends with its script. */
export class BatchRun {
  private readonly loop: RunLoop;
  private readonly trouble: TroubleReporter;
  private result: ScriptResult | undefined;

  constructor(
    private readonly session: Session,
    say: (text: string) => void,
  ) {
    this.loop = new RunLoop(session);
    this.trouble = new TroubleReporter(session, say);
    session.script?.runner.onResult.add((result) => {
      this.result = result;
      session.machine.cpu.hooks.halt(this);
    });
  }

  async run(signal: AbortSignal, until = Infinity): Promise<Ending> {
    const stop = (): void => this.loop.stop();
    signal.addEventListener('abort', stop);
    const cause = await this.runToEnd(signal, until);
    signal.removeEventListener('abort', stop);
    return { ...cause, failure: this.result?.failure, problem: this.result?.problem };
  }

  private async runToEnd(signal: AbortSignal, until: number): Promise<Cause> {
    const advance = (limit: RunLimit): Stop[] | undefined => {
      const stops = this.session.machine.run(limit);
      return stops.length > 0 ? stops : undefined;
    };
    while (!signal.aborted) {
      const stops = await this.loop.run(advance, { until, endsItself: this.session.script !== undefined });
      if (!stops) break;
      await this.trouble.explain();
      const exit = stops.find((stop) => stop.reason === 'exit');
      if (exit) return exit;
      // A probe can bring a chip back from a lockup, as it must one with blank flash.
      const isFinal = this.session.options.jtag === undefined;
      if (isFinal && stops.some(({ reason }) => reason === 'lockup')) return { reason: 'lockup' };
      if (this.result) return { reason: 'script' };
    }
    return { reason: signal.aborted ? 'stopped' : 'time' };
  }
}
