import type { Attachment } from './attachment';
import { type Endpoint, endpointOpener } from './serial-endpoints';
import type { Simulation } from './simulation';

/** More than this stays in the host's stream until the firmware has taken some. */
const MOST_QUEUED = 1 << 16;

function link(simulation: Simulation, uart: number, { input, output, isCongested, close }: Endpoint): Attachment {
  const { machine, semihosting } = simulation;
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
  simulation.beforeStop.add(drain);
  machine.cpu.hooks.onFault.add(drain);
  // Semihosting and ITM take no time, so what the UART was given before them must come out before them.
  if (output === simulation.consoleOutput) simulation.beforeConsole.add(drain);
  const forget = inputLog.output(() => (early = 0));
  machine.cpu.hooks.onReset.add(forget);
  inputLog.onNewFuture.add(forget);

  let source = input;
  let lastSent: Uint8Array = new Uint8Array();
  // The console shares standard input with a UART, and takes it over with its first read.
  semihosting.handles.onConsoleRead.add(() => {
    if (source !== simulation.consoleInput) return;
    source.putBack(lastSent.subarray(Math.max(0, lastSent.length - port.queued)));
    source = undefined;
  });
  return {
    beforeSlice() {
      if (source?.isReady && port.queued < MOST_QUEUED / 2) {
        const bytes = source.take(MOST_QUEUED - port.queued);
        machine.board.send({ kind: 'uart', uart, bytes });
        lastSent = Buffer.concat([lastSent, bytes]).subarray(-MOST_QUEUED);
      }
      return source?.isReady ?? false;
    },
    isCongested,
    finish: close,
  };
}

/** Joins each UART to the host. */
export async function attachSerialLinks(simulation: Simulation): Promise<undefined> {
  const { uart0 = 'stdio', uart1 = 'none', baud } = simulation.options;
  for (const port of simulation.machine.board.serialPorts) port.setBaud(baud);
  const openers = [endpointOpener(simulation, 'uart0', uart0), endpointOpener(simulation, 'uart1', uart1)];
  const first = await openers[0]?.();
  if (first) simulation.attach(link(simulation, 0, first));
  const sharesFile = first && uart1 === uart0 && !first.input;
  const second = sharesFile ? { output: first.output } : await openers[1]?.();
  // One keyboard cannot type into both.
  if (second)
    simulation.attach(link(simulation, 1, second.input === first?.input ? { ...second, input: undefined } : second));
  return undefined;
}
