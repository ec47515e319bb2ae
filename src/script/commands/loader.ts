import { MAX_BAUD } from '../../machine/links/serial-port';
import { FASTEST_SPI } from '../../machine/links/spi-host';
import { formatDuration } from '../../engine';
import { describeCommand } from '../../bootloader/describe';
import { downloadCommand } from '../../bootloader/download';
import type { Job } from '../../bootloader/host';
import { be32 } from '../../network/packets';
import {
  COMMANDS,
  formatStatus,
  HEADER_SIZE,
  LARGEST_PACKET,
  type Port,
  PORTS,
  STATUSES,
} from '../../bootloader/protocol';
import type { Command, StepResult, CommandTask } from '../command';
import type { LineReader } from '../line-reader';
import { FREQUENCY, TIME } from '../../formats/units';
import { inTurn, LoaderMonitor, perform, UNTIL_HOST_IS_DONE } from './loader-monitor';
import { loaderFlash } from './loader-flash';

const SLOWEST_SPI = 100;

const readWord = (reader: LineReader, what: string): number => reader.integer(what, 0, 0xffffffff);

/** `syntax` is what follows `loader`. */
function loaderCommand<T>(
  syntax: string,
  help: string,
  parse: (reader: LineReader) => T,
  step: Command<T>['step'],
): Command<T> {
  return {
    keywords: ['loader'],
    syntax: `loader ${syntax}`,
    help,
    monitors: [LoaderMonitor],
    takesTurns: true,
    subject: syntax.split(' ')[0],
    parse,
    step: inTurn(step),
  };
}

/** A NAK is no failure here: `expect loader` checks for it. */
function exchange(job: Job, wanted: string, task: CommandTask): StepResult {
  const result = perform(job, wanted, task);
  return 'outcome' in result ? 'done' : result;
}

const sendPacket = (data: readonly number[], task: CommandTask): StepResult =>
  exchange({ kind: 'packet', data }, `an answer to ${describeCommand(data)}`, task);

const packet = (syntax: string, help: string, parse: (reader: LineReader) => number[]): Command =>
  loaderCommand(syntax, help, parse, sendPacket);

const port = loaderCommand<{ name: Port; hertz?: number }>(
  'port uart0|ssi0 [at FREQUENCY]',
  'Chooses the port for the commands that follow. The clock of SSI0 is 500 kHz if not given.',
  (reader) => {
    const name = reader.oneOf(PORTS);
    if (name === 'uart0' || !reader.optional('at')) return { name };
    const hertz = reader.measure(FREQUENCY);
    if (hertz < SLOWEST_SPI || hertz > FASTEST_SPI) reader.reject('the clock must be from 100 Hz to 25 MHz.');
    return { name, hertz };
  },
  ({ name, hertz }, { context, ending }) => {
    const { host } = context.monitor(LoaderMonitor);
    if (host.isBusy && !ending) return UNTIL_HOST_IS_DONE;
    host.usePort(name, hertz);
    return 'done';
  },
);

const sync = loaderCommand<{ baud?: number }>(
  'sync [BAUD]',
  "Auto-baud: sends 55 55 until the loader answers. A rate stays the host's from then on. SSI0 needs none.",
  (reader) => (reader.atEnd ? {} : { baud: reader.integer('a baud rate', 1, MAX_BAUD) }),
  ({ baud }, task) => {
    if (baud && task.isFirstStep) task.context.machine.board.serialPorts[0].setBaud(baud);
    return exchange({ kind: 'sync' }, 'ACK for auto-baud', task);
  },
);

const run = loaderCommand<{ address?: number }>(
  'run [ADDRESS]',
  'Sends RUN. With no address, that is the reset vector of the image that loader flash sent last.',
  (reader) => (reader.atEnd ? {} : { address: readWord(reader, 'an address') }),
  ({ address }, task) => {
    const entry = address ?? task.context.monitor(LoaderMonitor).state.entry;
    if (entry !== null) return sendPacket([COMMANDS.RUN, ...be32(entry)], task);
    return { wanted: 'an address to run', seen: 'no image with a vector table has been sent, so RUN needs an address' };
  },
);

const corrupt = loaderCommand(
  'corrupt',
  'Gives the next packet a wrong checksum.',
  () => ({}),
  (_, { context }) => {
    context.monitor(LoaderMonitor).host.corruptNextChecksum();
    return 'done';
  },
);

function readData(reader: LineReader): number[] {
  const start = reader.column;
  const data = [COMMANDS.SEND_DATA, ...reader.byteValues()];
  const most = LARGEST_PACKET - HEADER_SIZE;
  return data.length > most ? reader.reject(`a packet holds ${most - 1} bytes of data at most.`, start) : data;
}

type Expected = { readonly answer: 'ack' | 'nak' } | { readonly status: number };

const expectStatus = inTurn((status: number, task): StepResult => {
  const wanted = `the status ${formatStatus(status)}`;
  const result = perform({ kind: 'packet', data: [COMMANDS.GET_STATUS] }, wanted, task);
  if (!('outcome' in result)) return result;
  const seen = result.outcome.status;
  if (seen === status) return 'done';
  if (seen === undefined) return { wanted, seen: 'NAK for GET_STATUS' };
  const isOfAnother = task.origin === 'script' && task.context.monitor(LoaderMonitor).state.isStatusTyped;
  return { wanted, seen: `${formatStatus(seen)}${isOfAnother ? ', after a command from outside the script' : ''}` };
});

function expectAnswer(answer: 'ack' | 'nak', { context, origin, ending }: CommandTask): StepResult {
  const { host, state } = context.monitor(LoaderMonitor);
  const own = origin === 'script' ? state.scriptOutcome : null;
  if (!own && host.isBusy && !ending) return UNTIL_HOST_IS_DONE;
  const seen = (own ?? host).answer;
  return seen === answer ? 'done' : { wanted: answer.toUpperCase(), seen: seen?.toUpperCase() ?? 'no answer' };
}

function readExpected(reader: LineReader): Expected {
  const word = reader.oneOf(['ack', 'nak', 'status']);
  if (word !== 'status') return { answer: word };
  if (reader.atNumber) return { status: reader.integer('a status', 0, 0xff) };
  return { status: STATUSES[reader.oneOf(Object.keys(STATUSES) as (keyof typeof STATUSES)[])] };
}

const expectLoader: Command<Expected & { within?: number }> = {
  keywords: ['expect'],
  syntax: `expect loader ack|nak|status ${Object.keys(STATUSES).join('|')}|CODE`,
  help: 'The loader gave this answer to the last packet, or now gives this status when it is sent GET_STATUS.',
  monitors: [LoaderMonitor],
  takesTurns: true,
  subject: 'loader',
  // Firmware may have a variable of this name.
  claims: (reader) => reader.atEnd || /^\w/.test(reader.rest),
  parse: (reader) => ({ ...readExpected(reader), within: reader.optional('within') && reader.measure(TIME) }),
  step({ within = Infinity, ...expected }, task) {
    const step = 'status' in expected ? expectStatus(expected.status, task) : expectAnswer(expected.answer, task);
    if (step === 'done' || 'wanted' in step) return step;
    const until = task.began + within;
    if (task.now < until) return { ...step, until };
    return { wanted: `an answer within ${formatDuration(within)}`, seen: 'none yet' };
  },
};

export const LOADER_COMMANDS: readonly Command[] = [
  port,
  sync,
  packet('ping', 'Sends PING.', () => [COMMANDS.PING]),
  packet('download ADDRESS SIZE', 'Sends DOWNLOAD, which erases the pages in the range.', (reader) =>
    downloadCommand(readWord(reader, 'an address'), readWord(reader, 'a size')),
  ),
  packet('data BYTES', 'Sends SEND_DATA, which programs the bytes at the next address.', readData),
  packet('status', 'Sends GET_STATUS, and acknowledges the reply.', () => [COMMANDS.GET_STATUS]),
  run,
  packet('reset', 'Sends RESET.', () => [COMMANDS.RESET]),
  loaderCommand(
    'raw BYTES',
    'Sends any bytes, and waits for the answer if they complete a packet.',
    (reader) => reader.byteValues(),
    (bytes, task) => exchange({ kind: 'raw', bytes }, 'a loader', task),
  ),
  // It can be typed into the middle of a download.
  { ...corrupt, takesTurns: false },
  loaderFlash,
  expectLoader,
];
