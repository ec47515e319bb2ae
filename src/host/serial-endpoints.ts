import { InputError } from '../engine';
import { OutputFile } from './files';
import { parsePort } from './sockets/ports';
import type { Session } from '../session/session';
import { type Endpoint, linkUart } from '../session/consoles/serial-link';
import { sinkOf } from '../session/consoles/streams';

/** Checks `stdio`, `tcp:PORT`, `file:PATH` or `none`, and returns what opens it, so that a mistake leaves no trace. */
function endpointOpener(session: Session, uart: 'uart0' | 'uart1', to: string): (() => Promise<Endpoint>) | undefined {
  const [, kind = '', detail] = /^(\w+)(?::(.+))?$/s.exec(to) ?? [];
  switch (kind.toLowerCase() + (detail ? ':' : '')) {
    case 'none':
      return undefined;
    case 'stdio':
      return async () => {
        const { input, output } = session.frontEnd.terminal(uart);
        return { input: session.inputFrom(input), output: session.outputTo(output) };
      };
    case 'file:':
      return async () => {
        const file = await OutputFile.open(session.files.resolve(detail), detail);
        const output = session.outputTo(sinkOf((chunk) => file.write(chunk)));
        return { output, isCongested: () => file.isCongested, close: () => file.close() };
      };
    case 'tcp:': {
      const port = parsePort(detail, `${uart} cannot go to ${to}: `);
      return async () => (await import('./sockets/tcp')).serveSerial(session, port);
    }
    default:
      throw new InputError(`${uart} cannot go to "${to}". Use stdio, tcp:PORT, file:PATH or none.`);
  }
}

/** Joins each UART to the host. */
export async function attachSerialLinks(session: Session): Promise<void> {
  const { uart0 = 'stdio', uart1 = 'none', baud } = session.options;
  for (const port of session.machine.board.serialPorts) port.setBaud(baud);
  const openers = [endpointOpener(session, 'uart0', uart0), endpointOpener(session, 'uart1', uart1)];
  const first = await openers[0]?.();
  if (first) session.attach(linkUart(session, 0, first));
  const sharesFile = first && uart1 === uart0 && !first.input;
  const second = sharesFile ? { output: first.output } : await openers[1]?.();
  // One keyboard cannot type into both.
  if (second)
    session.attach(linkUart(session, 1, second.input === first?.input ? { ...second, input: undefined } : second));
}
