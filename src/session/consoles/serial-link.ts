import { joinBytes } from '../../network/packets';
import type { Attachment } from '../host';
import type { Session } from '../session';
import type { Input, Output } from './streams';

/** Where the far end of a UART is. */
export interface Endpoint {
  readonly input?: Input;
  readonly output: Output;
  isCongested?(): boolean;
  close?(): void | Promise<void>;
}

/** More than this stays in the host's stream until the firmware has taken some. */
const MOST_QUEUED = 1 << 16;

/** Joins a UART to the host. */
export function linkUart(session: Session, uart: number, { input, output, isCongested, close }: Endpoint): Attachment {
  const { machine, semihosting } = session;
  const { inputLog } = machine;
  const port = machine.board.serialPorts[uart];
  /** Bytes that were passed on before they had left the UART. */
  let early = 0;
  port.onByte.add(
    inputLog.output((byte) => {
      if (early > 0) early--;
      else if (!port.isBorrowed) output.writeByte(byte);
    }),
  );
  // Firmware often prints and then ends or faults at once. A real UART would still empty its FIFO.
  const drain = inputLog.output(() => {
    if (port.isBorrowed) return;
    const unsent = port.unsent();
    output.write(unsent.subarray(early));
    early = unsent.length;
  });
  semihosting.onExit.add(drain);
  session.beforeStop.add(drain);
  machine.cpu.hooks.onFault.add(drain);
  // Semihosting and ITM take no time, so what the UART was given before them must come out before them.
  if (output === session.consoleOutput) session.beforeConsole.add(drain);
  const forget = inputLog.output(() => (early = 0));
  machine.cpu.hooks.onReset.add(forget);
  inputLog.onNewFuture.add(forget);

  let source = input;
  let lastSent: Uint8Array = new Uint8Array();
  // The console shares standard input with a UART, and takes it over with its first read.
  semihosting.handles.onConsoleRead.add(() => {
    if (source !== session.consoleInput) return;
    source.putBack(lastSent.subarray(Math.max(0, lastSent.length - port.queued)));
    source = undefined;
  });
  return {
    beforeSlice() {
      if (source?.isReady && port.queued < MOST_QUEUED / 2) {
        const bytes = source.take(MOST_QUEUED - port.queued);
        machine.board.send({ kind: 'uart', uart, bytes });
        lastSent = joinBytes(lastSent, bytes).subarray(-MOST_QUEUED);
      }
      return source?.isReady ?? false;
    },
    isCongested,
    finish: close,
  };
}
