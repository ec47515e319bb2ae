import { checkFrame } from '../../machine/links/can-bus';
import {
  EXTENDED_ID_BITS,
  formatFrame,
  MOST_DATA_BYTES,
  STANDARD_ID_BITS,
  type CanFrame,
} from '../../chip/peripherals/can/frame';
import type { InputError } from '../../engine';
import type { ScriptContext, Command, CommandTask } from '../command';
import { expectation } from '../expectation';
import { LineReader } from '../line-reader';
import { type Dimension, suchAs, units } from '../../formats/units';
import { uncheckedAction } from './board';

const TOPIC = 'can';
/** At least this many unmatched frames are kept. */
const KEPT = 4096;
const SHOWN = 4;

const BIT_RATE: Dimension = {
  ...suchAs('a bit rate', '250kbit'),
  units: units(['bit bps baud', 1], ['kbit kbps kbaud', 1e3], ['mbit mbps mbaud', 1e6]),
  least: 1e3,
  most: 1e6,
  range: '1 kbit/s to 1 Mbit/s',
};

/** Keeps the frames that the test node receives until an `expect` consumes them. */
class CanLog {
  private readonly byOrigin: Record<CommandTask['origin'], CanFrame[]>;

  constructor(context: ScriptContext) {
    const { engine, board } = context.machine;
    this.byOrigin = engine.state.add('script.canFrames', { script: [], typed: [] });
    board.can?.testNode.onReceived.add((frame) => {
      for (const frames of Object.values(this.byOrigin)) if (frames.push(frame) > 2 * KEPT) frames.splice(0, KEPT);
      context.announce(TOPIC);
    });
  }

  static of({ context, origin }: CommandTask): CanFrame[] {
    return context.monitor(CanLog).byOrigin[origin];
  }
}

/** A frame as written in a line. An `expect` with no bytes or length matches any data. */
interface Written {
  readonly frame: CanFrame;
  readonly hasLength: boolean;
}

function readFrame(reader: LineReader): Written {
  const start = reader.column;
  const words = new Set<string>();
  const readWords = (): void => {
    for (let word; (word = reader.optional('extended', 'remote'));) words.add(word);
  };
  readWords();
  const id = reader.integer('a CAN identifier', 0, 2 ** EXTENDED_ID_BITS - 1);
  readWords();
  const remote = words.has('remote');
  const hasLength = reader.atBytes;
  const data = hasLength && !remote ? reader.byteValues() : [];
  const dlc = hasLength && remote ? reader.integer('a length', 0, MOST_DATA_BYTES) : data.length;
  const frame = { id, extended: words.has('extended') || id >= 2 ** STANDARD_ID_BITS, remote, dlc, data };
  try {
    checkFrame(frame);
  } catch (error) {
    const { message } = error as InputError;
    reader.reject(message[0].toLowerCase() + message.slice(1), start);
  }
  return { frame, hasLength };
}

/** Reads a frame that is written by itself. Throws `InputError`. */
export function parseFrame(text: string): CanFrame {
  const reader = new LineReader(text);
  const { frame } = readFrame(reader);
  reader.expectEnd();
  return frame;
}

function matches({ frame: wanted, hasLength }: Written, frame: CanFrame): boolean {
  if (hasLength) return formatFrame(frame) === formatFrame(wanted);
  return frame.id === wanted.id && frame.extended === wanted.extended && frame.remote === wanted.remote;
}

const send = uncheckedAction({
  keywords: ['send'],
  syntax: 'send can [extended] ID [BYTES|remote [LENGTH]]',
  help: 'Has the test node send a frame, until it is acknowledged. An ID over 0x7FF is extended. The script does not wait.',
  subject: 'can',
  parse: (reader) => ({ first: { kind: 'can', frame: readFrame(reader).frame } }),
});

const search = ({ written }: { written?: Written }, task: CommandTask): number =>
  CanLog.of(task).findIndex((frame) => !written || matches(written, frame));

const expectFrame = expectation<{ written?: Written }>({
  syntax: 'can [[extended] ID [BYTES|remote [LENGTH]]]',
  help: 'The firmware has sent such a frame since the last match. From here on the test node acknowledges frames.',
  monitors: [CanLog],
  isEvent: true,
  subject: 'can',
  // Firmware may have a variable of this name.
  claims: (reader) => reader.atEnd || /^\w/.test(reader.rest),
  parse: (reader) => (reader.atEnd || ['within', 'for'].includes(reader.peek()) ? {} : { written: readFrame(reader) }),
  begin: (_, { context }) => context.machine.board.apply({ kind: 'can-node', present: true }),
  holds: (wanted, task) => search(wanted, task) >= 0,
  changes: () => ({ topic: TOPIC }),
  wanted({ written }) {
    if (!written) return 'a CAN frame';
    const text = formatFrame(written.frame);
    return `the CAN frame ${written.hasLength ? text : text.replace(/remote 0$/, 'remote')}`;
  },
  seen(_, task) {
    const frames = CanLog.of(task);
    if (frames.length === 0) return `no frame (CAN0: ${task.context.machine.chip.blocksOf('can')[0].summary()})`;
    const last = frames.slice(-SHOWN).map(formatFrame).join(', ');
    return frames.length > SHOWN ? `${frames.length} frames, which end with ${last}` : last;
  },
  end(wanted, task, wasMet) {
    if (wasMet) CanLog.of(task).splice(0, search(wanted, task) + 1);
  },
});

const attach = uncheckedAction({
  keywords: ['attach', 'detach'],
  syntax: 'attach|detach can [at RATE]',
  help: "Puts the test node on the bus, where it acknowledges frames, or takes it off. With no rate it follows the chip's.",
  subject: 'can',
  parse(reader, keyword) {
    const present = keyword === 'attach';
    const bitRate = present && reader.optional('at') ? reader.measure(BIT_RATE) : null;
    return { first: { kind: 'can-node', present, bitRate } };
  },
});

export const CAN_COMMANDS: readonly Command[] = [send, expectFrame, attach];
