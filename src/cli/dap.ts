import { PassThrough } from 'node:stream';
import { serveDap } from '../adapter/serve';
import { InputError } from '../engine';
import { abandonPipes } from '../host/files';
import { readArguments } from './arguments';
import { aborted, interruptibly } from './signals';
import { STATUS } from './status';

/** A signal ends the session as the client's leaving does, so the state and the traces are written. */
export function dap(args: string[]): Promise<number> {
  const about = 'Speaks the Debug Adapter Protocol on standard input and output.';
  const { operands } = readArguments(args, { synopsis: 'dap', about, options: [] });
  if (operands.length > 0) throw new InputError('dap takes no arguments. The launch request names the firmware.');
  return interruptibly(async (interruption) => {
    const requests = process.stdin.pipe(new PassThrough());
    const hangUp = (): void => {
      process.stdin.unpipe(requests);
      requests.end();
    };
    process.stdin.on('error', hangUp).on('close', abandonPipes);
    void aborted(interruption).then(hangUp);
    await serveDap(requests, process.stdout);
    return interruption.aborted ? (interruption.reason as number) : STATUS.success;
  });
}
