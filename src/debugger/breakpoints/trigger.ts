import { caught, InputError, lazy, partitionPoint } from '../../engine';
import { checkExpression, evaluate, parseExpression, type Expression } from '../expressions';
import { COMPARISONS } from '../expressions/operators';
import { display, isTrue, type EvalContext, type Target } from '../values';

export interface TriggerOptions {
  readonly condition?: string;
  /** `5` or `== 5` for the fifth hit alone; also `>= 5`, `> 5`, `<= 5`, `< 5`, and `% 5` for every fifth. */
  readonly hitCondition?: string;
  /** Text to log instead of stopping, with expressions in braces. */
  readonly logMessage?: string;
}

type HitAction =
  | { readonly action: 'pass' }
  | { readonly action: 'log'; readonly text: string }
  | { readonly action: 'stop'; readonly problem?: string };

const PASS: HitAction = { action: 'pass' };
const MOST_REMEMBERED_HITS = 1 << 18;

function parseHitCondition(text: string): (hits: number) => boolean {
  const [, operator = '==', digits] = /^(==?|[<>]=?|%)?\s*(0x[\da-f]+|\d+)$/i.exec(text) ?? [];
  const number = Number(digits);
  if (!(number > 0 || (number === 0 && operator.startsWith('>')))) {
    throw new InputError(`The hit count "${text}" is not valid. Hits count from 1: write 5, >= 5 or % 5.`);
  }
  if (operator === '%') return (hits) => hits % number === 0;
  return (hits) => COMPARISONS[operator === '=' ? '==' : operator]?.(hits, number) === true;
}

/** A doubled or escaped brace stands for itself. */
function parseLogMessage(text: string): (string | Expression)[] {
  return [...text.matchAll(/\{\{|\}\}|\\[{}]|\{([^{}]*)\}|[^{}\\]+|./gs)].map(([whole, expression]) => {
    if (expression !== undefined) return parseExpression(expression);
    if (whole === '{') throw new InputError('A { is not closed. Write {{ for a brace.');
    return /^[{}\\][{}]$/.test(whole) ? whole[1] : whole;
  });
}

function within<T>(what: string, get: () => T): T {
  const result = caught(get);
  if (result instanceof InputError) throw new InputError(`In the ${what}: ${result.message}`);
  return result;
}

function logText(part: string | Expression, context: () => EvalContext): string {
  const text = typeof part === 'string' ? part : caught(() => display(evaluate(part, context())));
  return text instanceof InputError ? `<${text.message}>` : text;
}

export class Trigger {
  private readonly condition: Expression | undefined;
  private readonly acceptsHit: ((hits: number) => boolean) | undefined;
  private readonly message: readonly (string | Expression)[] | undefined;
  /** Hits are kept by cycle, so that stepping back undoes them. */
  private readonly hitCycles: number[] = [];
  private earlierHits = 0;

  /** Throws `InputError`. */
  constructor({ condition, hitCondition, logMessage }: TriggerOptions) {
    if (condition?.trim()) this.condition = within('condition', () => parseExpression(condition));
    if (hitCondition?.trim()) this.acceptsHit = parseHitCondition(hitCondition.trim());
    if (logMessage) this.message = within('log message', () => parseLogMessage(logMessage));
  }

  /** Throws `InputError` if a name or a type is wrong at this address. */
  check(target: Target, address: number, inlineDepth: number): void {
    const { condition, message = [] } = this;
    const check = (expression: Expression): void => checkExpression(expression, target, address, inlineDepth);
    if (condition) within('condition', () => check(condition));
    for (const part of message) if (typeof part !== 'string') within('log message', () => check(part));
  }

  /** In reverse, nothing is logged or counted. */
  onHit(cycle: number, makeContext: () => EvalContext, backwards: boolean): HitAction {
    if (backwards && this.message) return PASS;
    const context = lazy(makeContext);
    const { condition } = this;
    const holds = !condition || caught(() => isTrue(evaluate(condition, context())));
    if (!holds) return PASS;
    if (holds instanceof InputError)
      return { action: 'stop', problem: `The condition "${condition?.text}" failed: ${holds.message}` };
    if (this.acceptsHit) {
      const hits = backwards ? this.recall(cycle) : this.count(cycle);
      if (hits === undefined || !this.acceptsHit(hits)) return PASS;
    }
    if (!this.message) return { action: 'stop' };
    return { action: 'log', text: this.message.map((part) => logText(part, context)).join('') };
  }

  private count(cycle: number): number {
    const { hitCycles } = this;
    while ((hitCycles.at(-1) ?? -1) >= cycle) hitCycles.pop();
    if (hitCycles.length === MOST_REMEMBERED_HITS)
      this.earlierHits += hitCycles.splice(0, MOST_REMEMBERED_HITS / 2).length;
    return this.earlierHits + hitCycles.push(cycle);
  }

  /** The number of the hit at this cycle. Undefined if it came before the breakpoint was set. */
  private recall(cycle: number): number | undefined {
    const index = partitionPoint(this.hitCycles, (each) => each >= cycle);
    return this.hitCycles[index] === cycle ? this.earlierHits + index + 1 : undefined;
  }
}
