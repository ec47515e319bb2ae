import { BOARD_NAMES, type BoardName } from '../boards';
import { MAX_BAUD } from '../machine/links/serial-port';
import { hex } from '../engine/format';
import type { Form } from './command';
import type { LineReader } from './line-reader';
import { type NodeSetting, readNode } from './node-setting';

/** The launch keys that a script can give. Its paths are as the parser's `resolve` made them. */
export interface ScriptSettings {
  /** ELF, Intel HEX, S-record or raw files; `app.bin@0x800` gives a raw one its address. */
  readonly images?: readonly string[];
  /** ELF files that are read for their symbols alone. They come before the images. */
  readonly symbolFiles?: readonly string[];
  /** What semihosting gives the firmware as its arguments. */
  readonly args?: readonly string[];
  /** The only folder that semihosting can reach, if that is not the working folder. */
  readonly firmwareFolder?: string;
  readonly board?: BoardName;
  readonly lenient?: boolean;
  readonly interpret?: boolean;
  readonly realtime?: boolean;
  readonly loader?: boolean;
  /** `stdio` (UART0's default), `tcp:PORT`, `file:PATH` or `none`. */
  readonly uart0?: string;
  readonly uart1?: string;
  /** Fixes the host's rate, which otherwise follows the UART's. */
  readonly baud?: number;
  readonly sd?: string;
  readonly state?: string;
  /** Each is `HOST:GUEST` or `HOST:ADDRESS:GUEST`. */
  readonly forward?: readonly string[];
  readonly nodes?: readonly NodeSetting[];
}

/** Applies from power-on, wherever it is in the script. */
export interface Setting extends Form {
  set(reader: LineReader, before: ScriptSettings): ScriptSettings;
}

function several(reader: LineReader, read: () => string): string[] {
  const items = [read()];
  while (!reader.atEnd) items.push(read());
  return items;
}

export function readImageName(reader: LineReader): string {
  const path = reader.path() + reader.consume(/@(0x[\da-f]+|\d+)\b/iy);
  return reader.optional('at') ? `${path}@${hex(reader.integer('an address', 0, 0xffffffff), 1)}` : path;
}

const readBoard = (reader: LineReader): BoardName =>
  BOARD_NAMES.find((name) => reader.consume(new RegExp(`"${name}"`, 'iy'))) ?? reader.oneOf(BOARD_NAMES);

const flag = (key: 'lenient' | 'interpret' | 'realtime' | 'loader', help: string): Setting => ({
  keywords: [key],
  syntax: `${key} [on|off]`,
  help,
  set: (reader) => ({ [key]: reader.optional('on', 'true') !== undefined || !reader.optional('off', 'false') }),
});

const file = (keyword: string, key: 'sd' | 'state' | 'firmwareFolder', help: string): Setting => ({
  keywords: [keyword],
  syntax: `${keyword} "PATH"`,
  help,
  set: (reader) => ({ [key]: reader.path() }),
});

const uart = (key: 'uart0' | 'uart1'): Setting => ({
  keywords: [key],
  syntax: `${key} stdio|tcp:PORT|file:PATH|none`,
  help: `Where the host's end of ${key.toUpperCase()} goes. The script hears it in any case.`,
  set(reader) {
    if (reader.consume(/file:/iy)) return { [key]: `file:${reader.path()}` };
    reader.offer('stdio', 'none');
    const to = reader.plain('stdio, tcp:PORT, file:PATH or none');
    if (/^file:./i.test(to)) return { [key]: `file:${reader.inFolder(to.slice('file:'.length))}` };
    return /^(stdio|none|tcp:\d+)$/i.test(to)
      ? { [key]: to }
      : reader.reject('use stdio, tcp:PORT, file:PATH or none.');
  },
});

export const SETTINGS: readonly Setting[] = [
  {
    keywords: ['firmware', 'executable', 'program', 'loadFiles'],
    syntax: 'firmware "IMAGE" [at ADDRESS]...',
    help: 'The images to load. Only a raw one takes an address.',
    set: (reader, { images = [] }) => ({ images: [...images, ...several(reader, () => readImageName(reader))] }),
  },
  {
    keywords: ['symbolFiles'],
    syntax: 'symbolFiles "ELF"...',
    help: 'Symbols for images that have none.',
    set: (reader, { symbolFiles = [] }) => ({ symbolFiles: [...symbolFiles, ...several(reader, () => reader.path())] }),
  },
  {
    keywords: ['board'],
    syntax: `board ${BOARD_NAMES.join('|')}`,
    help: 'The evaluation board, or the chip with only crystals and a battery.',
    set: (reader) => ({ board: readBoard(reader) }),
  },
  flag('lenient', 'For firmware written for QEMU: unclocked, disabled and unrouted blocks work.'),
  flag('interpret', 'Do not translate.'),
  flag('realtime', 'Pace to the wall clock.'),
  {
    ...flag('loader', 'Start as from the factory, with the serial loader in flash.'),
    claims: (reader) => reader.atEnd || ['on', 'off', 'true', 'false'].includes(reader.peek()),
  },
  uart('uart0'),
  uart('uart1'),
  {
    keywords: ['baud'],
    syntax: 'baud N',
    help: "Fixes the host's rate, with the errors of a real line.",
    set: (reader) => ({ baud: reader.integer('a baud rate', 1, MAX_BAUD) }),
  },
  file('sd', 'sd', 'A card image, or a folder to present as a FAT card.'),
  file('state', 'state', 'Keeps flash, committed registers and hibernation data between runs.'),
  {
    keywords: ['forward'],
    syntax: 'forward HOST:GUEST...',
    help: 'Joins Ethernet to the built-in network, which has DHCP, and forwards TCP ports.',
    set: (reader, { forward = [] }) => ({
      forward: [...forward, ...several(reader, () => reader.plain('HOST:GUEST'))],
    }),
  },
  {
    keywords: ['node'],
    syntax: 'node NAME "IMAGE"... [board NAME] [on can] [uart0|uart1 to [NODE] uart0|uart1]...',
    help: 'Adds a chip with its own firmware. Unless a UART joins it, it is on the CAN bus.',
    set: (reader, { nodes = [] }) => ({
      nodes: [...nodes, readNode(reader, nodes, { image: readImageName, board: readBoard })],
    }),
  },
  file('cwd', 'firmwareFolder', 'The only folder that semihosting can reach.'),
  {
    keywords: ['args'],
    syntax: 'args "TEXT"...',
    help: "Arguments for the firmware's main, through semihosting.",
    set: (reader, { args = [] }) => ({ args: [...args, ...several(reader, () => reader.plain('an argument'))] }),
  },
];
