import { Writable } from 'node:stream';
import { InputError } from '../engine/input-error';
import { OutputFile } from './output-file';
import { parsePort } from './ports';
import type { Simulation } from './simulation';
import type { Input, Output } from './streams';

/** Where the far end of a UART is. */
export interface Endpoint {
  readonly input?: Input;
  readonly output: Output;
  isCongested?(): boolean;
  close?(): void | Promise<void>;
}

async function openFile(simulation: Simulation, name: string): Promise<Endpoint> {
  const file = await OutputFile.open(simulation.resolve(name), name);
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done) {
      file.write(chunk);
      done();
    },
  });
  return { output: simulation.outputTo(stream), isCongested: () => file.isCongested, close: () => file.close() };
}

/** Checks `stdio`, `tcp:PORT`, `file:PATH` or `none`, and returns what opens it, so that a mistake leaves no trace. */
export function endpointOpener(
  simulation: Simulation,
  uart: 'uart0' | 'uart1',
  to: string,
): (() => Endpoint | Promise<Endpoint>) | undefined {
  const [, kind = '', detail] = /^(\w+)(?::(.+))?$/s.exec(to) ?? [];
  switch (kind.toLowerCase() + (detail ? ':' : '')) {
    case 'none':
      return undefined;
    case 'stdio':
      return () => {
        const { input, output } = simulation.surroundings.terminal(uart);
        return { input: simulation.inputFrom(input), output: simulation.outputTo(output) };
      };
    case 'file:':
      return () => openFile(simulation, detail);
    case 'tcp:': {
      const port = parsePort(detail, `${uart} cannot go to ${to}: `);
      return async () => (await import('./tcp')).serveSerial(simulation, port);
    }
    default:
      throw new InputError(`${uart} cannot go to "${to}". Use stdio, tcp:PORT, file:PATH or none.`);
  }
}
