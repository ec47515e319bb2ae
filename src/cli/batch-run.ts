import { RunLoop } from '../host/run-loop';
import type { Simulation } from '../host/simulation';
import { TroubleReporter } from './trouble';

/** Why a run ended. */
export type Ending =
  | { readonly reason: 'exit'; readonly status: number }
  | { readonly reason: 'lockup' | 'script' | 'time' | 'stopped' };

/** A run with nobody at a debugger, as `run` and `test` make it. */
export class BatchRun {
  private readonly loop: RunLoop;
  private readonly trouble: TroubleReporter;
  private isStopped = false;

  constructor(
    private readonly simulation: Simulation,
    say: (text: string) => void,
  ) {
    this.loop = new RunLoop(simulation);
    this.trouble = new TroubleReporter(simulation, say);
  }

  stop(): void {
    this.isStopped = true;
    this.loop.stop();
  }

  async run(until = Infinity): Promise<Ending> {
    const { machine } = this.simulation;
    while (!this.isStopped) {
      const stops = await this.loop.run(
        (limit) => {
          const found = machine.run(limit);
          return found.length > 0 ? found : undefined;
        },
        { until },
      );
      if (!stops) break;
      await this.trouble.explain();
      for (const stop of stops) {
        if (stop.reason === 'exit') return stop;
        if (stop.reason === 'lockup') return { reason: 'lockup' };
      }
    }
    return { reason: this.isStopped ? 'stopped' : 'time' };
  }
}
