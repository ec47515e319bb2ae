import type { Machine } from '../machine/machine';
import { FLASH_PAGE_SIZE, type FlashChange } from '../chip/peripherals/flash/flash';
import { Listeners } from '../engine';
import { decodeHostByte, decodeLoaderByte, newProtocolState, statusIn, type WireUnit } from './conversation';
import { commandOf, type LoaderMessage } from './describe';
import { MessageLog } from './message-log';
import {
  ACK,
  ARGUMENTS,
  commandName,
  HEADER_SIZE,
  isIntact,
  LARGEST_PACKET,
  NAK,
  PORTS,
  type Port,
  STATUSES,
  SYNC,
  wordAt,
} from './protocol';

/** The value in `pages` of a page that has not been erased or programmed. */
export const UNTOUCHED = -1;

/** The state of the exchange, as seen on the wire. */
export interface Progress {
  lastCommand: LoaderMessage | null;
  answer: 'ack' | 'nak' | null;
  /** As last reported. */
  status: number | null;
  address: number | null;
  bytesLeft: number;
}

/**
 * Decodes the loader protocol on UART0 and SSI0, whoever speaks it. Its results are machine state, so they step back
 * too. Create it before the first snapshot; it is idle until `start`.
 */
export class LoaderDecoder {
  /** From inside a run, and in replays too. */
  readonly onMessage = new Listeners<LoaderMessage>();
  readonly log = new MessageLog(this.machine.engine.state);
  /** For each page, the bytes that have been programmed since it was erased. */
  readonly pages: Int16Array;
  private isStarted = false;
  private readonly state = {
    /** Both ports carry other traffic too, so this is null until one shows the loader protocol. */
    port: null as Port | null,
    /** What the host has sent on each port until then. */
    unexplained: { uart0: [] as number[], ssi0: [] as number[] },
    talk: newProtocolState(),
    /** The last acknowledged command that sets the status. */
    lastAcked: null as LoaderMessage | null,
    progress: { lastCommand: null, answer: null, status: null, address: null, bytesLeft: 0 } as Progress,
  };

  constructor(private readonly machine: Machine) {
    const store = machine.engine.state;
    store.add('loader.decoder', this.state);
    const pages = new Int16Array(machine.memoryMap.flash.length / FLASH_PAGE_SIZE);
    this.pages = store.add('loader.pages', pages.fill(UNTOUCHED));
  }

  get progress(): Readonly<Progress> {
    return this.state.progress;
  }

  /** The host's packet that is still arriving. */
  get unfinished(): LoaderMessage | undefined {
    const { port, talk } = this.state;
    if (!port || talk.command.length === 0) return undefined;
    return { kind: 'command', bytes: [...talk.command], from: 'host', port, time: this.machine.clock.time };
  }

  start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    const { chip, board } = this.machine;
    chip.blocksOf('uart')[0].rx.onReceived.add((byte) => this.fromHost('uart0', byte));
    board.serialPorts[0].sender.onTimed.add((byte) => this.timed(byte));
    board.serialPorts[0].onByte.add((byte) => this.fromLoader('uart0', byte));
    chip.blocksOf('ssi')[0].slave.onWord.add(({ received, sent }) => {
      this.fromLoader('ssi0', sent & 0xff);
      this.fromHost('ssi0', received & 0xff);
    });
    chip.system.flash.onChange.add((change) => this.flashChanged(change));
    chip.system.onReset.add(() => {
      this.cutShort();
      if (this.state.port) this.record('loader', { kind: 'reset', bytes: [] });
      Object.assign(this.state.progress, { address: null, bytesLeft: 0 });
      this.follow(null);
    });
  }

  private follow(port: Port | null): void {
    this.state.port = port;
    this.state.talk = newProtocolState();
    for (const each of PORTS) this.state.unexplained[each].length = 0;
  }

  /** Firmware is timing the receive pin, so this may be auto-baud. */
  private timed(byte: number): void {
    const sent = this.state.unexplained.uart0;
    if (byte !== SYNC || sent.at(-1) !== SYNC) return void sent.splice(0, sent.length, byte);
    this.recognise('uart0', { kind: 'sync', bytes: [SYNC, SYNC] });
  }

  private recognise(port: Port, first: Pick<LoaderMessage, 'kind' | 'bytes'>): void {
    this.follow(port);
    if (first.kind === 'sync') this.record('host', first);
    else for (const byte of first.bytes) this.fromHost(port, byte);
  }

  private fromHost(port: Port, byte: number): void {
    const { state } = this;
    if (port === state.port) return this.note('host', decodeHostByte(state.talk, byte));
    const sent = state.unexplained[port];
    if (sent.push(byte) > 2 * LARGEST_PACKET) sent.splice(0, LARGEST_PACKET);
    const bytes = commandAtEnd(sent, 0, isIntact);
    if (bytes) this.recognise(port, { kind: 'command', bytes });
  }

  private fromLoader(port: Port, byte: number): void {
    const { state } = this;
    if (port !== state.port) {
      const sent = state.unexplained[port];
      const padding = sent.length - 1 - sent.findLastIndex((each) => each !== 0);
      const refused = byte === NAK && commandAtEnd(sent, padding, () => true);
      const isSynced = byte === ACK && sent.at(-1) === SYNC && sent.at(-2) === SYNC;
      if (!refused && !isSynced) return;
      this.recognise(port, refused ? { kind: 'command', bytes: refused } : { kind: 'sync', bytes: [SYNC, SYNC] });
    }
    const isAwaited = state.talk.unanswered.length > 0;
    if (!isAwaited && !state.talk.reply && (byte === ACK || byte === NAK)) this.cutShort();
    const decoded = decodeLoaderByte(state.talk, byte);
    this.note('loader', decoded);
    if (isAwaited && decoded?.kind === 'ack') this.acknowledged();
  }

  private cutShort(): void {
    const { unfinished } = this;
    if (unfinished) this.record('host', unfinished);
  }

  private note(from: LoaderMessage['from'], decoded: WireUnit | undefined): void {
    if (!decoded) return;
    const { progress, lastAcked } = this.state;
    const message = this.record(from, decoded);
    if (decoded.kind === 'command') Object.assign(progress, { lastCommand: message, answer: null });
    if (from === 'loader' && (decoded.kind === 'ack' || decoded.kind === 'nak')) progress.answer = decoded.kind;
    if (decoded.kind !== 'status') return;
    progress.status = statusIn(decoded.bytes) ?? null;
    if (progress.status === STATUSES.success || !lastAcked) return;
    // The command was acknowledged but failed, so undo its progress.
    if (commandOf(lastAcked) === 'DOWNLOAD') Object.assign(progress, { address: null, bytesLeft: 0 });
    else if (commandOf(lastAcked) === 'SEND_DATA') this.moveTo(lastAcked.address);
  }

  private acknowledged(): void {
    const { state } = this;
    const { lastCommand, bytesLeft, address } = state.progress;
    if (!lastCommand) return;
    const { bytes } = lastCommand;
    const [name, count] = [commandOf(lastCommand), bytes.length - ARGUMENTS];
    if (name !== 'GET_STATUS') state.lastAcked = lastCommand;
    if (name === 'DOWNLOAD' && count === 8) {
      Object.assign(state.progress, { address: wordAt(bytes, ARGUMENTS), bytesLeft: wordAt(bytes, ARGUMENTS + 4) });
    }
    if (name === 'SEND_DATA' && address !== null && count <= bytesLeft) this.moveTo(address + count);
    if (name === 'RUN' && count === 4) this.follow(null);
  }

  private moveTo(address: number | undefined): void {
    const { progress } = this.state;
    if (address === undefined || progress.address === null) return;
    progress.bytesLeft -= address - progress.address;
    progress.address = address;
  }

  private record(from: LoaderMessage['from'], { kind, bytes }: Pick<LoaderMessage, 'kind' | 'bytes'>): LoaderMessage {
    const { port, progress } = this.state;
    const address = progress.address ?? undefined;
    const message = { kind, bytes, from, port: port ?? 'uart0', time: this.machine.clock.time, address };
    this.log.push(message);
    this.onMessage.emit(message);
    return message;
  }

  private flashChanged({ kind, address, length }: FlashChange): void {
    const page = Math.floor(address / FLASH_PAGE_SIZE);
    if (kind === 'erase') this.pages.fill(0, page, page + length / FLASH_PAGE_SIZE);
    else this.pages[page] = Math.min(Math.max(this.pages[page], 0) + length, FLASH_PAGE_SIZE);
  }
}

/** Finds a packet with a known command at the end of `bytes`, followed by at most `slack` others. */
function commandAtEnd(bytes: number[], slack: number, accepts: (packet: number[]) => boolean): number[] | undefined {
  for (let start = Math.max(0, bytes.length - slack - LARGEST_PACKET); start + ARGUMENTS <= bytes.length; start++) {
    const over = bytes.length - start - bytes[start];
    if (over < 0 || over > slack || bytes[start] < ARGUMENTS || !commandName(bytes[start + HEADER_SIZE])) continue;
    const packet = bytes.slice(start, start + bytes[start]);
    if (accepts(packet)) return packet;
  }
  return undefined;
}
