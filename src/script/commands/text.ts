import type { Command, CommandTask } from '../command';
import { expectation } from '../expectation';
import { byteString, type LineReader } from '../line-reader';
import type { RegexProgram } from '../regex/program';
import { searchRegex } from '../regex/search';
import { type TextChannel, CHANNELS, type Excerpt, MATCH_WINDOW, TERMINALS, Transcripts } from './transcripts';

/** How much of the end of a transcript a failure shows. */
const SHOWN = 400;
/** After a search this long the run yields, so that a pause or a signal is not held up. */
const SLOW_STEPS = 10_000;
const REGEX = /\/((?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+)\/(\w*)/y;

type Pattern = { readonly text: string } | { readonly source: string; readonly flags: string };

interface Match {
  readonly channel: TextChannel;
  readonly pattern: Pattern;
}

interface ReadyMatch extends Match {
  /** The text, or the compiled expression. */
  readonly sought: string | RegexProgram;
}

const bytesOf = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));

/** As a script would write it. Bytes that are UTF-8 show as their characters. */
function quote(bytes: string): string {
  const hexEscape = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`;
  const named: Partial<Record<string, string>> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '"': '\\"', '\\': '\\\\' };
  const text = bytes.replace(/[\x80-\xff]+|[^ -~]|["\\]/g, (run) => {
    const decoded = new TextDecoder().decode(bytesOf(run));
    return named[run] ?? (/[\p{C}\ufffd]|^$/u.test(decoded) ? [...run].map(hexEscape).join('') : decoded);
  });
  return `"${text}"`;
}

function readPattern(reader: LineReader): Pattern {
  if (!reader.rest.startsWith('/')) return { text: reader.bytes() || reader.reject('empty text is always there.') };
  const [, source, flags] =
    new RegExp(REGEX.source).exec(reader.consume(REGEX)) ?? reader.fail('a /regular expression/');
  if (/[^ims]/.test(flags)) reader.reject('the flags of a regular expression are i, m and s.');
  try {
    // Only checks the syntax. `searchRegex` runs it, since a backtracking `RegExp` cannot be stopped.
    new RegExp(byteString(source), flags);
  } catch (error) {
    reader.reject(`this is not a regular expression: ${(error as Error).message.replace(/^.*: /, '').toLowerCase()}.`);
  }
  return { source, flags };
}

async function prepareMatch(match: Match): Promise<ReadyMatch> {
  const { pattern } = match;
  if ('text' in pattern) return { ...match, sought: pattern.text };
  const { compileRegex } = await import('../regex/compile');
  return { ...match, sought: compileRegex(byteString(pattern.source), `${pattern.flags}m`) };
}

/** How many characters follow the first match, or -1. `memo` keeps how far the search of each `part` has come. */
function afterMatch(
  sought: string | RegexProgram,
  { text, offset }: Excerpt,
  part: string,
  { memo, context }: CommandTask,
): number {
  if (typeof sought === 'string') {
    const index = text.indexOf(sought);
    return index < 0 ? -1 : text.length - index - sought.length;
  }
  const [offsetKey, resumeKey] = [`${part}Offset`, `${part}Resume`];
  const { match, resume, steps } = searchRegex(sought, text, memo[offsetKey] === offset ? memo[resumeKey] : 0);
  if (steps > SLOW_STEPS) context.machine.engine.scheduler.wasSlow = true;
  memo[offsetKey] = offset;
  memo[resumeKey] = resume;
  return match ? text.length - match.end : -1;
}

function search({ channel, sought }: ReadyMatch, task: CommandTask): number {
  const transcripts = task.context.monitor(Transcripts);
  const needsAll = task.isFirstStep || (typeof sought === 'string' && sought.length > MATCH_WINDOW);
  // The window may begin mid-line, where ^ would wrongly match, so confirm a match in the whole text.
  if (!needsAll && afterMatch(sought, transcripts.recent(channel, task), 'recent', task) < 0) return -1;
  return afterMatch(sought, transcripts.all(channel, task), 'all', task);
}

const expectText = expectation<Match, ReadyMatch>({
  syntax: 'uart0|uart1|console|i2c|spi "TEXT"|/REGEX/|BYTES',
  help: 'The firmware has printed this since the last match. The console is semihosting and ITM port 0.',
  monitors: [Transcripts],
  isEvent: true,
  claims: (reader) => !!reader.optional(...CHANNELS) && (reader.atEnd || reader.atQuote || /^[\w/]/.test(reader.rest)),
  parse: (reader) => ({ channel: reader.oneOf(CHANNELS), pattern: readPattern(reader) }),
  prepare: prepareMatch,
  holds: (match, task) => search(match, task) >= 0,
  changes: ({ channel }) => ({ topic: channel }),
  wanted: ({ channel, pattern }) =>
    `${'text' in pattern ? quote(pattern.text) : `/${pattern.source}/${pattern.flags}`} on ${channel}`,
  seen({ channel }, task) {
    const { text } = task.context.monitor(Transcripts).all(channel, task);
    if (text === '') return 'nothing';
    return text.length > SHOWN ? `${text.length} bytes, which end with ${quote(text.slice(-SHOWN))}` : quote(text);
  },
  end(match, task, wasMet) {
    if (wasMet) task.context.monitor(Transcripts).keepLast(match.channel, task, search(match, task));
  },
});

const clear: Command<TextChannel> = {
  keywords: ['clear'],
  syntax: 'clear uart0|uart1|console|i2c|spi',
  help: 'Forgets what has been printed so far, so that the next expect sees only what is new.',
  monitors: [Transcripts],
  parse: (reader) => reader.oneOf(CHANNELS),
  step(channel, task) {
    task.context.monitor(Transcripts).keepLast(channel, task, 0);
    return 'done';
  },
};

/** With neither bytes nor a path, it is a break. */
interface Message {
  readonly channel: TextChannel;
  readonly bytes?: Uint8Array;
  readonly path?: string;
}

const send: Command<Message> = {
  keywords: ['send'],
  syntax: 'send uart0|uart1|console "TEXT"|BYTES|file "PATH"|break',
  help: 'Queues bytes for the firmware, which gets them when it listens. The script does not wait.',
  claims: (reader) => !!reader.optional(...TERMINALS),
  parse(reader) {
    const channel = reader.oneOf(TERMINALS);
    if (reader.optional('file')) return { channel, path: reader.path() };
    if (channel !== 'console' && reader.optional('break')) return { channel };
    return { channel, bytes: bytesOf(reader.bytes()) };
  },
  prepare: async (message, _context, files) =>
    message.path ? { ...message, bytes: await files.read(message.path) } : message,
  step({ channel, bytes }, { context }) {
    const { board } = context.machine;
    const uart = CHANNELS.indexOf(channel);
    if (!bytes) board.apply({ kind: 'break', uart });
    else if (channel === 'console') context.typeAtConsole(bytes);
    else board.apply({ kind: 'uart', uart, bytes });
    return 'done';
  },
};

export const TEXT_COMMANDS: readonly Command[] = [send, expectText, clear];
