import { ACK, asksForStatus, gather, HEADER_SIZE, isIntact, NAK } from './protocol';

/** The protocol's state after the bytes so far, as plain data. */
export interface ProtocolState {
  /** The host's packet that is arriving. */
  command: number[];
  /** For each complete packet not yet answered, whether it is a GET_STATUS. */
  unanswered: boolean[];
  /** The loader's status packet that is due or arriving. */
  reply: number[] | null;
  hostOwesAnswer: boolean;
}

/** One complete packet or answer. `stray` is a byte that fits neither. */
export interface WireUnit {
  readonly kind: 'command' | 'status' | 'ack' | 'nak' | 'stray';
  readonly bytes: readonly number[];
}

export const newProtocolState = (): ProtocolState => ({
  command: [],
  unanswered: [],
  reply: null,
  hostOwesAnswer: false,
});

const answerOf = (byte: number): WireUnit => ({
  kind: byte === ACK ? 'ack' : byte === NAK ? 'nak' : 'stray',
  bytes: [byte],
});

export function decodeHostByte(talk: ProtocolState, byte: number): WireUnit | undefined {
  if (talk.hostOwesAnswer && byte !== 0) {
    talk.hostOwesAnswer = false;
    return answerOf(byte);
  }
  const bytes = gather(talk.command, byte);
  if (bytes) talk.unanswered.push(asksForStatus(bytes));
  return bytes && { kind: 'command', bytes };
}

export function decodeLoaderByte(talk: ProtocolState, byte: number): WireUnit | undefined {
  if (talk.reply) {
    const bytes = gather(talk.reply, byte);
    if (!bytes) return undefined;
    talk.reply = null;
    talk.hostOwesAnswer = true;
    return { kind: 'status', bytes };
  }
  if (byte === 0) return undefined;
  const answer = answerOf(byte);
  if (answer.kind === 'stray') return answer;
  // An early answer, as to auto-baud, means that the loader did not take those bytes as a packet.
  if (talk.unanswered.length === 0) talk.command = [];
  if (talk.unanswered.shift() && byte === ACK) talk.reply = [];
  return answer;
}

/** Undefined if the packet is damaged. */
export const statusIn = (packet: readonly number[]): number | undefined =>
  isIntact(packet) ? packet.at(HEADER_SIZE) : undefined;
