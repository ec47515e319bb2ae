import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { parentPort, Worker } from 'node:worker_threads';
import { abandonPipes } from '../host/files';
import { runTest, type TestOptions, type TestResult } from './test-case';

/** Anything else that is posted to a worker tells it to stop. */
type Request = { readonly script: string; readonly options: TestOptions } | undefined;

/** Runs tests one after another on a thread of its own. */
export class TestWorker {
  /** The bundle's entry point calls `serveTests` when it finds itself in a worker. */
  private readonly worker = new Worker(realpathSync(process.argv[1]), { argv: ['test'] });

  constructor(signal: AbortSignal) {
    signal.addEventListener('abort', () => this.worker.postMessage(undefined satisfies Request));
  }

  async run(script: string, options: TestOptions): Promise<TestResult> {
    this.worker.postMessage({ script, options } satisfies Request);
    const [result] = (await once(this.worker, 'message')) as [TestResult];
    return result;
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}

/** The main function of a worker. It never resolves. */
export function serveTests(): Promise<never> {
  const stop = new AbortController();
  return new Promise(() => {
    parentPort?.on('message', async (request: Request) => {
      if (request) return parentPort?.postMessage(await runTest(request.script, request.options, stop.signal));
      stop.abort();
      abandonPipes();
    });
  });
}
