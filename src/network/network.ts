import { Listeners } from '../engine';
import { AddressSearch, DEFAULT_GUEST, isUnicast, neighbourOf } from './addresses';
import { answerDhcp, DHCP_SERVER_PORT } from './dhcp';
import {
  ACK,
  type Arp,
  arpFrame,
  be16,
  checksum,
  type Datagram,
  datagramFrame,
  EVERYONE,
  FIN,
  type NetHost,
  NO_BYTES,
  PROTOCOL,
  readArp,
  readDatagram,
  readSegment,
  readUdp,
  RST,
  type TcpSegment,
  segmentFrame,
  SYN,
} from './packets';
import { type TcpClient, type Outgoing, TcpConnection } from './tcp-connection';

const OWN_MAC = Uint8Array.of(0x02, 0x00, 0x0a, 0x00, 0x02, 0x02);
const [FIRST_PORT, PORTS] = [49_152, 16_384];
const [ECHO_REPLY, ECHO_REQUEST, ICMP_HEADER] = [0, 8, 8];
/** Puts the first sequence numbers of connections far apart. */
const SEQUENCE_STRIDE = 0x9e3779b1;

const facing = (guest: number): NetHost => ({ mac: OWN_MAC, ip: neighbourOf(guest) });

interface Call {
  readonly client: TcpClient;
  readonly port: number;
}

/**
 * A user-mode network, like QEMU's. It answers ARP, DHCP and ping, and connects clients on the host to the firmware. It
 * routes nothing. It is outside the machine, so it does not step back.
 */
export class Network {
  /** The firmware has sent from a new address. */
  readonly onAddress = new Listeners<number>();
  private guest: NetHost | undefined;
  private lastAddress: number | undefined;
  private usesDhcp = false;
  private search: AddressSearch | undefined;
  private waiting: Call[] = [];
  /** By our port. */
  private readonly connections = new Map<number, { readonly port: number; readonly tcp: TcpConnection }>();
  private opened = 0;
  private readonly outbox: Uint8Array[] = [];

  /** `named` is where to look for the firmware, and what DHCP gives it. */
  constructor(private readonly named?: number) {}

  get hasConnections(): boolean {
    return this.connections.size > 0;
  }

  get hasClients(): boolean {
    return this.hasConnections || this.waiting.length > 0;
  }

  /** A client has waited long for firmware whose address cannot be found. */
  isGuestMissing(now: number): boolean {
    return this.search?.isHopeless(now) ?? false;
  }

  /** The client waits until the firmware has an address. */
  connect(client: TcpClient, port: number): void {
    this.waiting.push({ client, port });
  }

  /** Takes a frame from the firmware, whatever is in it, and returns the frames for it. */
  receive(frame: Uint8Array, now: number): Uint8Array[] {
    const arp = readArp(frame);
    if (arp) this.receiveArp(arp);
    const datagram = readDatagram(frame);
    if (datagram) this.receiveDatagram(datagram, now);
    return this.outbox.splice(0);
  }

  /** Returns the frames that are due from clients or timers. */
  poll(now: number): Uint8Array[] {
    const { guest } = this;
    for (const { client } of this.waiting) if (client.isBroken) client.close('reset');
    this.waiting = this.waiting.filter(({ client }) => !client.isBroken);
    // One at a time, as a burst of them would overflow the firmware's FIFO.
    if (guest) for (const call of this.waiting.splice(0, 1)) this.open(call, guest, now);
    if (!guest && this.waiting.length > 0) this.lookForGuest(now);
    else this.search = undefined;
    for (const [ownPort, { tcp }] of this.connections) {
      tcp.poll(now);
      if (tcp.phase === 'closed') this.connections.delete(ownPort);
    }
    return this.outbox.splice(0);
  }

  /** Call when the firmware is reset, or its past is changed. */
  forgetGuest(): void {
    for (const { tcp } of this.connections.values()) tcp.abort();
    this.connections.clear();
    this.guest = this.search = undefined;
    this.usesDhcp = false;
  }

  private get offered(): number {
    return this.named ?? DEFAULT_GUEST;
  }

  private lookForGuest(now: number): void {
    const isSilent = !this.usesDhcp && this.named === undefined;
    const likely = this.usesDhcp ? this.offered : (this.lastAddress ?? this.offered);
    for (const ip of (this.search ??= new AddressSearch(now)).due(now, likely, isSilent))
      this.outbox.push(arpFrame('request', facing(ip), { ...EVERYONE, ip }));
  }

  private open({ client, port }: Call, guest: NetHost, now: number): void {
    let ownPort: number;
    do ownPort = FIRST_PORT + (this.opened++ % PORTS);
    while (this.connections.has(ownPort));
    const transmit = (segment: Outgoing): void =>
      void this.outbox.push(segmentFrame(facing(guest.ip), guest, { ...segment, fromPort: ownPort, toPort: port }));
    const tcp = new TcpConnection(client, Math.imul(this.opened, SEQUENCE_STRIDE) >>> 0, transmit, now);
    this.connections.set(ownPort, { port, tcp });
  }

  private learn(sender: NetHost): void {
    if (!isUnicast(sender.ip)) return;
    this.guest = sender;
    if (sender.ip !== this.lastAddress) this.onAddress.emit((this.lastAddress = sender.ip));
  }

  private receiveArp({ isRequest, sender, target }: Arp): void {
    this.learn(sender);
    const own = facing(sender.ip || this.offered);
    if (isRequest && target === own.ip) this.outbox.push(arpFrame('reply', own, sender));
  }

  private receiveDatagram(datagram: Datagram, now: number): void {
    const { from, to, protocol } = datagram;
    const udp = readUdp(datagram);
    if (udp?.toPort === DHCP_SERVER_PORT) {
      const answer = answerDhcp(udp.data, facing(this.offered), this.offered);
      if (!answer) return;
      this.usesDhcp = true;
      if (this.guest?.ip !== this.offered) this.guest = undefined;
      return void this.outbox.push(answer);
    }
    this.learn(from);
    if (!isUnicast(from.ip) || !isUnicast(to.ip)) return;
    const segment = readSegment(datagram);
    if (segment) this.receiveSegment(datagram, segment, now);
    else if (protocol === PROTOCOL.ICMP && to.ip === neighbourOf(from.ip)) this.answerPing(datagram);
  }

  private answerPing({ from, protocol, payload }: Datagram): void {
    if (payload.length < ICMP_HEADER || payload[0] !== ECHO_REQUEST || checksum(payload) !== 0) return;
    const echo = new Uint8Array(payload);
    echo.set([ECHO_REPLY, 0, 0, 0]);
    echo.set(be16(checksum(echo)), 2);
    this.outbox.push(datagramFrame({ from: facing(from.ip), to: from, protocol, payload: echo }));
  }

  private receiveSegment({ from, to }: Datagram, segment: TcpSegment, now: number): void {
    const { fromPort, toPort, seq, ack, flags, data } = segment;
    const connection = to.ip === neighbourOf(from.ip) ? this.connections.get(toPort) : undefined;
    if (connection?.port === fromPort) {
      connection.tcp.receive(segment, now);
      if (connection.tcp.phase === 'closed') this.connections.delete(toPort);
    } else if (!(flags & RST)) {
      // So every connection that the firmware begins is refused.
      const end = (seq + data.length + Number((flags & SYN) !== 0) + Number((flags & FIN) !== 0)) >>> 0;
      const numbers = flags & ACK ? { seq: ack, ack: 0, flags: RST } : { seq: 0, ack: end, flags: RST | ACK };
      const reset = { ...numbers, fromPort: toPort, toPort: fromPort, window: 0, data: NO_BYTES };
      this.outbox.push(segmentFrame({ mac: OWN_MAC, ip: to.ip }, from, reset));
    }
  }
}
