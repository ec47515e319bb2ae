import { BOARD_NAMES } from '../boards';
import { InputError } from '../engine';
import { parsePort } from '../host/sockets/ports';
import { parseMeasure, TIME } from '../formats/units';
import { type ByKind, offeredAs, type Options } from '../options/options';
import { type Flag, positiveInteger } from './arguments';

interface Reader {
  /** What the help calls the value. */
  readonly value?: string;
  /** Each use of the flag adds to a list. */
  readonly repeats?: boolean;
  /** Without it, the value is the text. */
  read?(text: string, before: Options, key: keyof Options): unknown;
}

const READERS: ByKind<'flag' | 'testFlag', Reader> = {
  switch: { read: () => true },
  text: { value: 'TEXT' },
  path: { value: 'FILE' },
  time: { value: 'TIME', read: (text) => parseMeasure(text, TIME) },
  baud: { value: 'N', read: positiveInteger },
  debugPort: {
    value: 'PORT',
    read(text, before, key) {
      const port = parsePort(text);
      if (before[key === 'gdb' ? 'jtag' : 'gdb'] === undefined) return port;
      throw new InputError('only one of --gdb and --jtag can control the chip. OpenOCD has a GDB server of its own.');
    },
  },
  board: {
    value: 'NAME',
    read(text) {
      const board = BOARD_NAMES.find((name) => name === text.toLowerCase());
      if (!board) throw new InputError(`there is no board "${text}". Use ${BOARD_NAMES.join(' or ')}.`);
      return board;
    },
  },
  serialEnd: { value: 'TO' },
  arguments: { value: 'TEXT', repeats: true },
  forwards: { value: 'HOST:GUEST', repeats: true },
};

/** The session's options as flags of `run` or of `test`. */
export function flagsOf(command: 'flag' | 'testFlag'): Flag<Options>[] {
  return offeredAs(command).map(({ key, kind, names: [name], value, help }) => {
    const { repeats, read, ...reader } = READERS[kind];
    return {
      name,
      value: value ?? reader.value,
      help: repeats ? `${help}; may repeat` : help,
      set(text, before) {
        const given = read ? read(text, before, key) : text;
        return { [key]: repeats ? [before[key] ?? [], given].flat() : given };
      },
    };
  });
}
