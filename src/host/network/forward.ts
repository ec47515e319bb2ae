import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { type Forward, parseForward } from '../../network/addresses';
import { Network } from '../../network/network';
import { formatAddress } from '../../network/packets';
import { InputError } from '../../engine';
import type { Session } from '../../session/session';
import { listen, LOOPBACK } from '../sockets/tcp';
import { plugCable } from './cable';
import { SocketClient } from './socket-client';

const MOST_CLIENTS = 256;
const MOST_ADDRESSES_TOLD = 8;
const WEB_PORTS = [80, 8000, 8080];
const NO_ADDRESS =
  'a client is waiting, but the firmware has not taken an address by DHCP or answered ARP. ' +
  'If it has a fixed address, name it, as in 8080:192.168.7.2:80.';

function namedAddress(forwards: readonly Forward[]): number | undefined {
  const addresses = [...new Set(forwards.flatMap(({ address }) => address ?? []))];
  if (addresses.length <= 1) return addresses.at(0);
  throw new InputError(
    `Cannot forward to ${addresses.map(formatAddress).join(' and ')}: the firmware has one address.`,
  );
}

/** Answers are made within the run, so that they come at once in simulated time however fast that passes. */
function joinToMachine(network: Network, { machine, frontEnd }: Session): void {
  const { board, cpu, inputLog } = machine;
  board.ethernet?.onFrameFromChip.add(({ bytes: frame, time }) => {
    for (const bytes of inputLog.ask(() => network.receive(frame, time))) board.apply({ kind: 'ethernet', bytes });
  });
  cpu.hooks.onReset.add(inputLog.output(() => network.forgetGuest()));
  inputLog.onNewFuture.add(() => network.forgetGuest());
  // Firmware that sends from ever new addresses must not flood the console.
  let told = 0;
  network.onAddress.add((ip) => {
    if (told++ < MOST_ADDRESSES_TOLD) frontEnd.notice(`the firmware has the address ${formatAddress(ip)}`);
  });
}

/** Joins Ethernet to the built-in network, and ports of the host to ports of the firmware. */
export async function attachForwards(session: Session, given: readonly string[]): Promise<void> {
  const forwards = given.map(parseForward);
  if (forwards.length === 0) return;
  if (session.options.net !== undefined)
    throw new InputError('The chip has one Ethernet port, so use either forward or net.');
  const { machine, frontEnd } = session;
  const network = new Network(namedAddress(forwards));
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  let hasWarned = false;
  plugCable(machine);
  joinToMachine(network, session);
  session.attach({
    beforeSlice() {
      for (const bytes of network.poll(machine.clock.time)) machine.board.send({ kind: 'ethernet', bytes });
      if (!hasWarned && (hasWarned = network.isGuestMissing(machine.clock.time))) session.caution(NO_ADDRESS);
      return network.hasClients;
    },
    // At full speed the firmware would time a client out before it could send.
    needsWallClock: () => network.hasConnections,
    finish() {
      for (const server of servers) server.close();
      for (const socket of sockets) socket.destroy();
    },
  });
  for (const { hostPort, guestPort } of forwards) {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      sockets.add(socket.on('close', () => sockets.delete(socket)));
      network.connect(new SocketClient(socket, () => session.onHostInput.emit()), guestPort);
      session.onHostInput.emit();
    });
    server.maxConnections = MOST_CLIENTS;
    servers.push(server);
    await listen(server, hostPort, session);
    if (!WEB_PORTS.includes(guestPort)) continue;
    const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
    frontEnd.notice(`the firmware's web page is at ${url}`);
    frontEnd.offerPage?.(url);
  }
}
