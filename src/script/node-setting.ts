import { MAIN_CHIP, TEST_NODE } from '../machine/links/can-bus';
import type { BoardName } from '../boards';
import type { LinkEnd, NodeSetting } from '../options/declaration';
import type { LineReader } from './line-reader';

const MOST_NODES = 15;
const UARTS = ['uart0', 'uart1'] as const;

interface Readers {
  image(reader: LineReader): string;
  board(reader: LineReader): BoardName;
}

export function readNodeName(reader: LineReader): string {
  return reader.consume(/[a-z][\w-]*(?![^\s#])/iy).toLowerCase() || reader.fail("a node's name");
}

export function readNode(reader: LineReader, earlier: readonly NodeSetting[], read: Readers): NodeSetting {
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

  const images = [read.image(reader)];
  while (reader.atQuote) images.push(read.image(reader));
  const links: [LinkEnd, LinkEnd][] = [];
  let board: BoardName | undefined;
  let isOnCan = false;
  for (let word; (word = reader.optional('board', 'on', ...UARTS));) {
    if (word === 'board') {
      board = read.board(reader);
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
