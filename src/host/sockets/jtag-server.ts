import type { Socket } from 'node:net';
import { JtagProbe, NOT_A_PROBE_COMMAND } from '../../machine/links/jtag-probe';
import { MICROSECOND } from '../../engine';
import { DebugServer } from './debug-server';
import type { Session } from '../../session/session';
import { Input } from '../../session/consoles/streams';

/** The protocol has no packets. More than this stays in the connection until the probe has played what it has. */
const MOST_COMMANDS = 1 << 16;
/** OpenOCD waits for an answer every few words, so for this long after one the machine runs in short slices. */
const ATTENTIVE_MS = 10;
const SHORT_SLICE = 50 * MICROSECOND;

/** Serves OpenOCD's remote_bitbang, through a probe on the chip's pins. */
export async function attachJtag(session: Session, port: number): Promise<void> {
  const { machine } = session;
  const probe = new JtagProbe(machine.chip);
  const inputs = new Map<Socket, Input>();
  /** The client whose commands the probe is carrying out. */
  let asker: Socket | undefined;
  let mustUnplug = false;
  let answeredAt = -Infinity;
  const server = new DebugServer({
    connected(socket) {
      const input = new Input(() => session.onHostInput.emit());
      input.connect(socket);
      inputs.set(socket, input);
      socket.on('close', () => inputs.delete(socket));
    },
    released: () => (mustUnplug = true),
  });

  probe.onDone.add((samples) => {
    if (samples && asker?.writable) asker.write(samples);
    answeredAt = performance.now();
  });

  /** Gives the commands of a connection that has some, and drops one that has ended or sent something else. */
  function take(socket: Socket, input: Input): string | undefined {
    if (socket.writableNeedDrain || socket.writableEnded) return undefined;
    const commands = Buffer.from(input.take(MOST_COMMANDS)).toString('latin1');
    const stray = NOT_A_PROBE_COMMAND.exec(commands)?.[0];
    if (stray) session.caution(`dropped a JTAG client: ${JSON.stringify(stray)} is not remote_bitbang.`);
    if (stray || (!commands && input.hasEnded)) return void server.dismiss(socket);
    return commands;
  }

  await server.listen(session, port);
  session.attach({
    beforeSlice() {
      for (const [socket, input] of inputs) {
        const commands = probe.isIdle && take(socket, input);
        if (!commands) continue;
        server.claim((asker = socket));
        if (mustUnplug) probe.unplug();
        mustUnplug = false;
        probe.send(commands);
      }
      if (mustUnplug) probe.unplug();
      mustUnplug = false;
      return !probe.isIdle;
    },
    nextLook() {
      const isExpected = !probe.isIdle || performance.now() - answeredAt < ATTENTIVE_MS;
      return isExpected ? Math.max(probe.doneAt, machine.clock.time + SHORT_SLICE) : Infinity;
    },
    finish: () => server.close(),
  });
}
