import { ExpressionError, parseExpression } from '../../debugger/expressions';
import { MICROSECOND, MILLISECOND } from '../../engine';
import type { ScriptContext, Command, ScriptFiles } from '../command';
import { expectation } from '../expectation';
import { LineError, type LineReader } from '../line-reader';
import { Inspector } from './inspector';

const POLL = 10 * MICROSECOND;
/** Registers, and everything while the CPU sleeps, are polled less often as the wait grows. */
const LOOKS_IN_A_WAIT = 1000;
const LONGEST_POLL = MILLISECOND;
/** Everything up to a comment or a time limit. */
const EXPRESSION = /(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?!\s(?:within|for)(?:\s+[\w.]|\s*(?:#|$)))[^#])+/iy;

function readExpression(reader: LineReader): string {
  const { column } = reader;
  const text = reader.consume(EXPRESSION).trimEnd() || reader.fail('an expression');
  try {
    parseExpression(text);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    const start = column + error.column - 1;
    throw new LineError(`${error.reason}.`, { start, end: Math.max(start, column + text.length) });
  }
  return text;
}

async function check(text: string, context: ScriptContext, files: ScriptFiles): Promise<undefined> {
  const symbols = await files.symbols();
  if (symbols) context.monitor(Inspector).check(text, symbols);
}

const expectValue = expectation<string>({
  syntax: 'EXPRESSION',
  help: "A debugger's expression over globals, statics and registers is true.",
  monitors: [Inspector],
  parse: readExpression,
  prepare: check,
  holds: (text, { context }) => context.monitor(Inspector).isTrue(text),
  changes(text, { context, now, began }) {
    const isCheap = context.machine.cpu.activity.name === 'running' && context.monitor(Inspector).readsOnlyMemory(text);
    const relaxed = Math.min(LONGEST_POLL, Math.max(POLL, (now - began) / LOOKS_IN_A_WAIT));
    return { topic: Inspector.SLEEP_CHANGE, after: isCheap ? POLL : relaxed };
  },
  wanted: (text) => text,
  seen: (text, { context }) => context.monitor(Inspector).explain(text),
});

const print: Command<{ text: string; isExpression: boolean }> = {
  keywords: ['print'],
  syntax: 'print "TEXT"|EXPRESSION',
  help: 'Writes a line to standard error, or to the Debug Console.',
  monitors: [Inspector],
  parse: (reader) =>
    reader.atQuote
      ? { text: reader.plain('text'), isExpression: false }
      : { text: readExpression(reader), isExpression: true },
  prepare: ({ text, isExpression }, context, files) => (isExpression ? check(text, context, files) : undefined),
  step({ text, isExpression }, { context }) {
    context.print(isExpression ? context.monitor(Inspector).show(text) : text);
    return 'done';
  },
};

export const VALUE_COMMANDS: readonly Command[] = [expectValue, print];
