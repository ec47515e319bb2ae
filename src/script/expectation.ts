import { formatDuration, SECOND } from '../engine';
import type { Command, StepResult, CommandTask } from './command';
import { claimsLine, readSubject } from './forms';
import type { LineReader } from './line-reader';
import { TIME } from '../formats/units';

const DEFAULT_WITHIN = SECOND;

/** Something that `expect` can wait for. */
interface Condition<Parsed, Ready> extends Omit<Command<Parsed, Ready>, 'keywords' | 'takesTurns' | 'step'> {
  /** What follows `expect`. */
  readonly syntax: string;
  /** True for an instant, such as the arrival of text, which cannot hold `for` a time. */
  readonly isEvent?: boolean;
  begin?(ready: Ready, task: CommandTask): void;
  holds(ready: Ready, task: CommandTask): boolean;
  /** When it may next have changed: once this topic is announced, or after this long. */
  changes(ready: Ready, task: CommandTask): { readonly topic?: string; readonly after?: number };
  wanted(ready: Ready): string;
  /** Called only when the expectation fails. */
  seen(ready: Ready, task: CommandTask): string;
  /** `wasMet` is true if the condition held and was not negated. */
  end?(ready: Ready, task: CommandTask, wasMet: boolean): void;
}

interface Expectation<T> {
  readonly condition: T;
  readonly negated: boolean;
  readonly within: number;
  /** How long it must then stay true. */
  readonly stay: number;
}

/** `not` may be a C name, so it negates only if what follows cannot continue an expression. */
function readNot(reader: LineReader): boolean {
  reader.offer('not');
  return reader.consume(/(not|no)\s+(?=[\w$(!]|\*\S|$)/iy) !== '';
}

function timing({ negated, within, stay }: Expectation<unknown>): string {
  if (negated) return `at no time in ${formatDuration(within)}`;
  return `within ${formatDuration(within)}${stay > 0 ? `, and then for ${formatDuration(stay)}` : ''}`;
}

/** Gives a condition its `expect [not] … [within TIME] [for TIME]`. */
export function expectation<Parsed, Ready = Parsed>(
  condition: Condition<Parsed, Ready>,
): Command<Expectation<Parsed>, Expectation<Ready>> {
  /** Whether it has passed, or else the time by which that will be known. */
  function outcomeOf(expected: Expectation<Ready>, task: CommandTask): boolean | number {
    const { memo, now } = task;
    const holds = condition.holds(expected.condition, task);
    const unless = (time: number, then: boolean): boolean | number => (now >= time || task.ending ? then : time);
    const deadline = task.began + expected.within;
    if (expected.negated) return !holds && unless(deadline, true);
    if (!holds) return !('since' in memo) && unless(deadline, false);
    return unless((memo.since ??= now) + expected.stay, true);
  }

  return {
    keywords: ['expect'],
    syntax: `expect ${condition.syntax}`,
    help: condition.help,
    monitors: condition.monitors,
    claims(reader, keyword) {
      readNot(reader);
      return claimsLine(condition, reader, keyword);
    },
    parse(reader, keyword) {
      const negated = readNot(reader);
      readSubject(condition, reader);
      const parsed = condition.parse(reader, keyword);
      const hasLimit = negated ? reader.optional('within', 'for') : reader.optional('within');
      const within = hasLimit ? reader.measure(TIME) : DEFAULT_WITHIN;
      const stay = !negated && !condition.isEvent && reader.optional('for') ? reader.measure(TIME) : 0;
      return { condition: parsed, negated, within, stay };
    },
    async prepare(parsed, context, files) {
      const ready = (await condition.prepare?.(parsed.condition, context, files)) ?? parsed.condition;
      return { ...parsed, condition: ready as Ready };
    },
    step(expected, task): StepResult {
      const ready = expected.condition;
      if (task.isFirstStep) condition.begin?.(ready, task);
      const outcome = outcomeOf(expected, task);
      if (typeof outcome === 'number') {
        const { topic, after = Infinity } = condition.changes(ready, task);
        return { until: Math.min(outcome, task.now + after), topic };
      }
      const step = outcome
        ? 'done'
        : { wanted: `${condition.wanted(ready)} ${timing(expected)}`, seen: condition.seen(ready, task) };
      condition.end?.(ready, task, outcome && !expected.negated);
      return step;
    },
  };
}
