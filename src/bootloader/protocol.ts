import { hex } from '../engine';

export const ACK = 0xcc;
export const NAK = 0x33;
export const SYNC = 0x55;
/** The size and the checksum. */
export const HEADER_SIZE = 2;
/** Where a command's arguments begin in its packet. */
export const ARGUMENTS = HEADER_SIZE + 1;
export const LARGEST_PACKET = 255;
/** The flash that the factory's loader takes. */
export const LOADER_SIZE = 0x800;

export const PORTS = ['uart0', 'ssi0'] as const;
export type Port = (typeof PORTS)[number];

export const COMMANDS = { PING: 0x20, DOWNLOAD: 0x21, RUN: 0x22, GET_STATUS: 0x23, SEND_DATA: 0x24, RESET: 0x25 };
export type CommandName = keyof typeof COMMANDS;

/** By the words that scripts use. */
export const STATUSES = {
  success: 0x40,
  'unknown-command': 0x41,
  'invalid-command': 0x42,
  'invalid-address': 0x43,
  'flash-failure': 0x44,
};

const nameIn = <Name extends string>(table: Record<Name, number>, code: number | undefined): Name | undefined =>
  (Object.keys(table) as Name[]).find((name) => table[name] === code);

export const commandName = (code: number | undefined): CommandName | undefined => nameIn(COMMANDS, code);

/** "flash-failure (0x44)" */
export const formatStatus = (code: number): string => `${nameIn(STATUSES, code) ?? 'unknown'} (${hex(code, 2)})`;

export const formatBytes = (bytes: readonly number[]): string => bytes.map((byte) => hex(byte, 2).slice(2)).join(' ');

export const checksumOf = (data: readonly number[]): number => data.reduce((sum, byte) => sum + byte, 0) & 0xff;

export const packetOf = (data: readonly number[]): number[] => [data.length + HEADER_SIZE, checksumOf(data), ...data];

export const isIntact = (packet: readonly number[]): boolean =>
  packet[0] === packet.length && packet[1] === checksumOf(packet.slice(HEADER_SIZE));

export const wordAt = (bytes: readonly number[], start: number): number =>
  bytes.slice(start, start + 4).reduce((word, byte) => word * 256 + byte, 0);

/** Whether the loader, once it has answered with ACK, sends a status packet. */
export const asksForStatus = (packet: readonly number[]): boolean =>
  packet.length === HEADER_SIZE + 1 && packet[HEADER_SIZE] === COMMANDS.GET_STATUS;

/** Appends a byte to `partial`. If that completes the packet, empties `partial` and returns the packet. */
export function gather(partial: number[], byte: number): number[] | undefined {
  if (byte === 0 && partial.length === 0) return undefined;
  return partial.push(byte) < partial[0] ? undefined : partial.splice(0);
}
