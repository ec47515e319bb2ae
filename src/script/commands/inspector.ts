import { checkExpression, evaluate, type Expression, parseExpression } from '../../debugger/expressions';
import { globalContextOf, targetOf } from '../../debugger/target';
import { type EvalContext, display, isTrue, type Target } from '../../debugger/values';
import { caught, InputError } from '../../engine';
import type { Symbols } from '../../symbols';
import type { ScriptContext } from '../command';

/** A result, and the memory words that it was computed from. No `words` if it depends on anything else too. */
interface Answer {
  readonly isTrue: boolean;
  readonly words: ReadonlyMap<number, number | undefined> | undefined;
}

/** An address with no code, so that names resolve the same wherever the firmware is. */
const NOWHERE = 0xfffffffe;
/** A name with its members and indexes, a `$register`, or a quoted string to be passed over. */
const OPERAND = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d\w*|[$a-z_][\w$]*(?:(?:\.|->|::)\w+|\[[^\]]*\])*/gi;
const LEFT_OF_COMPARISON = /^([^&|?]+?)\s*(?:[=!]=|(?<![-<>])[<>]=?(?![<>]))/;

/** Evaluates a script's expressions while the firmware runs. Its caches change no result, so they are not state. */
export class Inspector {
  /** Announced when the CPU goes to sleep or wakes. */
  static readonly SLEEP_CHANGE = 'sleep';
  private target: Target | undefined;
  private readonly expressions = new Map<string, Expression>();
  private readonly answers = new Map<string, Answer>();

  constructor(private readonly context: ScriptContext) {
    context.machine.cpu.activity.onSleepChange.add(() => context.announce(Inspector.SLEEP_CHANGE));
  }

  /** Call first. Throws `InputError` for an unknown name or a wrong type. */
  check(text: string, symbols: Symbols): void {
    this.target ??= targetOf({ machine: this.context.machine, symbols });
    const expression = parseExpression(text);
    checkExpression(expression, this.target, NOWHERE);
    this.expressions.set(text, expression);
  }

  /** False if it cannot be read yet, as through a pointer that is still null. */
  isTrue(text: string): boolean {
    const last = this.answers.get(text);
    if (last?.words && this.isUnchanged(last.words)) return last.isTrue;
    const answer = this.answer(text);
    this.answers.set(text, answer);
    return answer.isTrue;
  }

  /** As of the last `isTrue`. */
  readsOnlyMemory(text: string): boolean {
    return this.answers.get(text)?.words !== undefined;
  }

  /** `text = value`, or why it has none. */
  show(text: string): string {
    const shown = caught(() => this.describe(text));
    return shown instanceof InputError ? `${text}: ${shown.message}` : shown;
  }

  /** The values of an expression's parts: "queue.length = 2, limit = 8". */
  explain(text: string): string {
    const left = LEFT_OF_COMPARISON.exec(text)?.[1] ?? text;
    const parts = new Set([left, ...(text.match(OPERAND) ?? [])].filter((part) => !/^["'\d]/.test(part)));
    const shown = [...parts]
      .map((part) => caught(() => this.describe(part)))
      .filter((each) => typeof each === 'string');
    const whole = caught(() => evaluate(text, this.expressionContext()));
    return [...(whole instanceof InputError ? [whole.message] : []), ...shown].join(', ') || this.show(text);
  }

  private describe(text: string): string {
    return `${text} = ${display(evaluate(text, this.expressionContext()))}`;
  }

  private expressionContext(): EvalContext {
    const { target } = this;
    if (!target) throw new Error('No expression has been checked.');
    const { frame } = globalContextOf({ machine: this.context.machine, symbols: target.symbols }, target);
    return {
      target,
      frame: { pc: NOWHERE, cfa: undefined, read: target.read, register: (number) => frame.register(number) },
    };
  }

  private isUnchanged(words: ReadonlyMap<number, number | undefined>): boolean {
    const { debugPort } = this.context.machine.cpu;
    for (const [address, word] of words) if (debugPort.peekWord(address) !== word) return false;
    return true;
  }

  /** Evaluates with a context that notes what is read. */
  private answer(text: string): Answer {
    const { debugPort } = this.context.machine.cpu;
    const { target, frame } = this.expressionContext();
    let words: Map<number, number | undefined> | undefined = new Map();
    const untracked = <T>(value: T): T => {
      words = undefined;
      return value;
    };
    const read: Target['read'] = (address, length) => {
      if (this.context.machine.memoryMap.offsetOf(address, length) < 0) words = undefined;
      for (let at = address - (address % 4); words && at < address + length; at += 4)
        words.set(at, debugPort.peekWord(at));
      return target.read(address, length);
    };
    const expressionContext: EvalContext = {
      target: {
        ...target,
        read,
        get blocks() {
          return untracked(target.blocks);
        },
        get variables() {
          return untracked(target.variables);
        },
      },
      frame: { ...frame, read, register: (number) => untracked(frame.register(number)) },
    };
    const holds = caught(() => isTrue(evaluate(this.expressions.get(text) ?? text, expressionContext)));
    return { isTrue: holds === true, words };
  }
}
