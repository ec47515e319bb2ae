import { BOARD_NAMES, type BoardName } from '../boards';
import { MAIN_CHIP, TEST_NODE } from '../machine/links/can-bus';
import { MAX_BAUD } from '../machine/links/serial-port';
import { hex } from '../engine';
import type { LinkEnd, NodeSetting } from '../options/declaration';
import { type ByKind, offeredAs, type Options, plainHelp } from '../options/options';
import type { Form } from './command';
import type { LineReader } from './line-reader';

const MOST_NODES = 15;
const UARTS = ['uart0', 'uart1'] as const;

/** Applies from power-on, wherever it is in the script. */
export interface Setting extends Form {
  set(reader: LineReader, before: Options): Options;
}

interface Operands extends Pick<Form, 'claims'> {
  /** What follows the keyword. */
  readonly syntax: string;
  /** A list is added to what earlier lines have given. */
  read(reader: LineReader, before: Options): unknown;
}

function several(syntax: string, readOne: (reader: LineReader) => string): Operands {
  return {
    syntax: `${syntax}...`,
    read(reader) {
      const items = [readOne(reader)];
      while (!reader.atEnd) items.push(readOne(reader));
      return items;
    },
  };
}

export function readImageName(reader: LineReader): string {
  const path = reader.path() + reader.consume(/@(0x[\da-f]+|\d+)\b/iy);
  return reader.optional('at') ? `${path}@${hex(reader.integer('an address', 0, 0xffffffff), 1)}` : path;
}

const readBoard = (reader: LineReader): BoardName =>
  BOARD_NAMES.find((name) => reader.consume(new RegExp(`"${name}"`, 'iy'))) ?? reader.oneOf(BOARD_NAMES);

function readSerialEnd(reader: LineReader): string {
  if (reader.consume(/file:/iy)) return `file:${reader.path()}`;
  reader.offer('stdio', 'none');
  const to = reader.plain('stdio, tcp:PORT, file:PATH or none');
  if (/^file:./i.test(to)) return `file:${reader.resolve(to.slice('file:'.length))}`;
  return /^(stdio|none|tcp:\d+)$/i.test(to) ? to : reader.reject('use stdio, tcp:PORT, file:PATH or none.');
}

export function readNodeName(reader: LineReader): string {
  return reader.consume(/[a-z][\w-]*(?![^\s#])/iy).toLowerCase() || reader.fail("a node's name");
}

function readNode(reader: LineReader, earlier: readonly NodeSetting[]): NodeSetting {
  const name = readNodeName(reader);
  const others = [MAIN_CHIP, ...earlier.map((node) => node.name)];
  if ([...others, TEST_NODE, ...UARTS].includes(name)) reader.reject(`the name ${name} is taken.`);
  if (earlier.length === MOST_NODES) reader.reject(`a script can add at most ${MOST_NODES} nodes.`);
  const taken = earlier.flatMap((node) => node.links.flat());
  function claim(node: string, word: string): LinkEnd {
    const end = { node, uart: Number(word.at(-1)) };
    if (taken.some((other) => other.node === node && other.uart === end.uart))
      reader.reject(`${word} of ${node} is joined to another already.`);
    taken.push(end);
    return end;
  }

  const images = [readImageName(reader)];
  while (reader.atQuote) images.push(readImageName(reader));
  const links: [LinkEnd, LinkEnd][] = [];
  let board: BoardName | undefined;
  let isOnCan = false;
  for (let word; (word = reader.optional('board', 'on', ...UARTS));) {
    if (word === 'board') {
      board = readBoard(reader);
    } else if (word === 'on') {
      reader.oneOf(['can']);
      isOnCan = true;
    } else {
      const near = claim(name, word);
      reader.oneOf(['to']);
      links.push([near, claim(reader.optional(...others) ?? MAIN_CHIP, reader.oneOf(UARTS))]);
    }
  }
  return { name, images, board, isOnCan: isOnCan || links.length === 0, links };
}

const OPERANDS: ByKind<'setting', Operands> = {
  switch: {
    syntax: '[on|off]',
    // `loader` also starts the commands of the serial loader.
    claims: (reader, keyword) =>
      keyword !== 'loader' || reader.atEnd || ['on', 'off', 'true', 'false'].includes(reader.peek()),
    read: (reader) => reader.optional('on', 'true') !== undefined || !reader.optional('off', 'false'),
  },
  path: { syntax: '"PATH"', read: (reader) => reader.path() },
  baud: { syntax: 'N', read: (reader) => reader.integer('a baud rate', 1, MAX_BAUD) },
  board: { syntax: BOARD_NAMES.join('|'), read: readBoard },
  serialEnd: { syntax: 'stdio|tcp:PORT|file:PATH|none', read: readSerialEnd },
  images: several('"IMAGE" [at ADDRESS]', readImageName),
  symbolFiles: several('"ELF"', (reader) => reader.path()),
  arguments: several('"TEXT"', (reader) => reader.plain('an argument')),
  forwards: several('HOST:GUEST', (reader) => reader.plain('HOST:GUEST')),
  nodes: {
    syntax: 'NAME "IMAGE"... [board NAME] [on can] [uart0|uart1 to [NODE] uart0|uart1]...',
    read: (reader, { nodes = [] }) => [readNode(reader, nodes)],
  },
};

export const SETTINGS = offeredAs('setting').map(({ key, kind, names, help }): Setting => {
  const { syntax, claims, read } = OPERANDS[kind];
  return {
    keywords: names,
    syntax: `${names[0]} ${syntax}`,
    help: `${plainHelp(help)}.`,
    claims,
    set(reader, before) {
      const given = read(reader, before);
      return { [key]: Array.isArray(given) ? [before[key] ?? [], given].flat() : given };
    },
  };
});
