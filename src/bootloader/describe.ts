import { hex } from '../engine';
import { statusIn, type WireUnit } from './conversation';
import {
  ARGUMENTS,
  checksumOf,
  commandName,
  formatStatus,
  HEADER_SIZE,
  isIntact,
  STATUSES,
  wordAt,
  type CommandName,
  type Port,
} from './protocol';

/** One row of the exchange. A `command` or `status` that is shorter than its size says was cut short. */
export interface LoaderMessage {
  readonly kind: WireUnit['kind'] | 'sync' | 'reset';
  readonly bytes: readonly number[];
  readonly from: 'host' | 'loader';
  readonly port: Port;
  /** When its last byte arrived, in nanoseconds. */
  readonly time: number;
  /** Where the data of a SEND_DATA belongs, if a DOWNLOAD has said. */
  readonly address?: number;
}

export interface Field {
  readonly label: string;
  readonly bytes: readonly number[];
  readonly isWrong?: boolean;
}

const WORDS: Partial<Record<CommandName, readonly string[]>> = { DOWNLOAD: ['address', 'length'], RUN: ['address'] };

export const commandOf = ({ kind, bytes }: LoaderMessage): CommandName | undefined =>
  kind === 'command' ? commandName(bytes.at(HEADER_SIZE)) : undefined;

/** A NAK, or a status other than success. */
export const isFailure = ({ kind, bytes }: LoaderMessage): boolean =>
  kind === 'nak' || (kind === 'status' && statusIn(bytes) !== STATUSES.success);

const countBytes = (count: number): string => `${count} byte${count === 1 ? '' : 's'}`;

/** Such as "DOWNLOAD 1024 bytes at 0x800". `data` starts at the command byte. */
export function describeCommand(data: readonly number[], address?: number): string {
  const name = commandName(data.at(0));
  const at = (place: number): string => `at ${hex(place, 1)}`;
  if (name === 'DOWNLOAD' && data.length === 9) return `${name} ${countBytes(wordAt(data, 5))} ${at(wordAt(data, 1))}`;
  if (name === 'RUN' && data.length === 5) return `${name} ${at(wordAt(data, 1))}`;
  if (name === 'SEND_DATA')
    return `${name} ${countBytes(data.length - 1)}${address === undefined ? '' : ` ${at(address)}`}`;
  return name ?? (data.length === 0 ? 'No command' : `Unknown command ${hex(data[0], 2)}`);
}

export function summaryOf({ kind, bytes, address }: LoaderMessage): string {
  if (kind !== 'command' && kind !== 'status') {
    return { ack: 'ACK', nak: 'NAK', stray: 'Stray byte', sync: 'Auto-baud', reset: 'The chip is reset' }[kind];
  }
  if (bytes.length < bytes[0]) return `Unfinished: ${bytes.length} of ${bytes[0]} bytes`;
  const data = bytes.slice(HEADER_SIZE);
  const text = kind === 'command' ? describeCommand(data, address) : `Status ${formatStatus(data.at(0) ?? 0)}`;
  return isIntact(bytes) || bytes.length < HEADER_SIZE ? text : `${text}, bad checksum`;
}

/** Every byte of a message, under its label. */
export function fieldsOf(message: LoaderMessage): Field[] {
  const { kind, bytes } = message;
  if (kind !== 'command' && kind !== 'status') {
    const label = { ack: 'answer', nak: 'answer', stray: 'stray', sync: 'pattern', reset: '' }[kind];
    return bytes.length > 0 ? [{ label, bytes }] : [];
  }
  const name = commandOf(message);
  const words = (name && WORDS[name]) ?? [];
  const isWrong = bytes.length === bytes[0] && bytes[1] !== checksumOf(bytes.slice(HEADER_SIZE));
  return [
    { label: 'size', bytes: bytes.slice(0, 1) },
    { label: 'checksum', bytes: bytes.slice(1, HEADER_SIZE), isWrong },
    { label: kind, bytes: bytes.slice(HEADER_SIZE, ARGUMENTS) },
    ...words.map((label, index) => ({ label, bytes: bytes.slice(ARGUMENTS + 4 * index).slice(0, 4) })),
    { label: name === 'SEND_DATA' ? 'data' : 'arguments', bytes: bytes.slice(ARGUMENTS + 4 * words.length) },
  ].filter((field) => field.bytes.length > 0);
}
