import { InputError } from '../../engine';
import { type Instruction, Op, type RegexProgram } from './program';

/** Steps are counted, not timed, so that a replay or another computer gets the same result. */
const LIMITS = {
  steps: 200_000_000,
  /** Most searches are over before remembering would pay. */
  stepsWithoutMemo: 2000,
};
/** What a look-up in the memo costs, in steps. */
const MEMO_STEPS = 4;
const MOST_MEMO_ENTRIES = 1 << 21;
const POSITIONS_IN_ENTRY = 15;
const MOST_STACK = 3 << 24;
const FRAME = 3;

/** The result of searching on from a state. A memo entry has two bits for each position. */
const enum Outcome {
  Unknown,
  Failed,
  Matched,
}

/** A backtracking frame is a kind and two numbers. For a `Run`, the kind is its index in the code. */
const enum Backtrack {
  /** An instruction and a position to try next. */
  Choice = -1,
  /** A register and its earlier value. */
  Undo = -2,
  /** A `Join` and a position. When this is popped, every path from there has failed. */
  Join = -3,
}

export interface SearchResult {
  readonly match?: { readonly start: number; readonly end: number };
  /** No match can start before this, whatever is added to the text. */
  readonly resume: number;
  readonly steps: number;
}

/**
 * Finds the match that `RegExp` would, at or after `from`, in text of one character to a byte. It backtracks in the
 * same order, but tries no state twice, so its time is linear in the text. That cannot be done for back-references.
 * Throws `InputError` when its steps run out.
 */
export function searchRegex(program: RegexProgram, text: string, from = 0, limits = LIMITS): SearchResult {
  const rest = text.slice(from);
  if (!program.required.every((part) => part.test(rest))) return { resume: from, steps: 0 };
  return new Search(program, text, limits).from(from);
}

class Search {
  private readonly registers: number[];
  private readonly memoAfter: number;
  private memo: Map<number, number> | undefined;
  private stack = new Int32Array(4 * FRAME);
  private top = 0;
  private steps = 0;
  /** The result so far depends on where the text ends. */
  private hitEnd = false;

  constructor(
    private readonly program: RegexProgram,
    private readonly text: string,
    private readonly limits: typeof LIMITS,
  ) {
    this.registers = new Array<number>(program.registers).fill(-1);
    this.memoAfter = program.hasBackReferences ? Infinity : limits.stepsWithoutMemo;
  }

  from(first: number): SearchResult {
    let resume = first;
    for (let start = first; start <= this.text.length; start++) {
      if (!this.hitEnd) resume = start;
      const end = this.run(0, start);
      if (end >= 0) return { match: { start, end }, resume, steps: this.steps };
    }
    return { resume, steps: this.steps };
  }

  /** Gives the position at `Accept`, with the frames that led there still on the stack; or -1. */
  private run(pc: number, at: number): number {
    const { registers, program } = this;
    const { code } = program;
    const base = this.top;
    for (;;) {
      if (++this.steps > this.limits.steps) this.giveUp();
      const instruction = code[pc++];
      const { register, set } = instruction;
      switch (instruction.op) {
        case Op.Byte:
          if (!this.takes(instruction, at)) break;
          at += instruction.direction;
          continue;
        case Op.Run: {
          const top = this.top;
          if (this.takeRun(pc - 1, at) === Outcome.Matched) return at;
          if (this.top === top) break;
          at = this.stack[top + 2];
          continue;
        }
        case Op.Branch:
          this.push(Backtrack.Choice, instruction.target, at);
          continue;
        case Op.Jump:
          pc = instruction.target;
          continue;
        case Op.Join: {
          if (this.steps < this.memoAfter) continue;
          const outcome = this.recall(pc - 1, at);
          if (outcome === Outcome.Matched) return at;
          if (outcome === Outcome.Failed) break;
          this.push(Backtrack.Join, pc - 1, at);
          continue;
        }
        case Op.LoopEnter:
          this.assign(register, 0);
          continue;
        case Op.GreedyLoop:
        case Op.LazyLoop:
          this.assign(register + 1, at);
          if (registers[register] < instruction.min) continue;
          if (registers[register] < instruction.max) {
            const isGreedy = instruction.op === Op.GreedyLoop;
            this.push(Backtrack.Choice, isGreedy ? instruction.target : pc, at);
            if (isGreedy) continue;
          }
          pc = instruction.target;
          continue;
        case Op.LoopNext:
          if (registers[register] >= instruction.min && registers[register + 1] === at) break;
          if (registers[register] < instruction.max) this.assign(register, registers[register] + 1);
          pc = instruction.target;
          continue;
        case Op.Start:
          if (at === 0 || this.has(set, at - 1)) continue;
          break;
        case Op.End:
          if (this.has(set, at) || at === this.text.length) continue;
          break;
        case Op.Boundary:
          if ((this.has(set, at - 1) !== this.has(set, at)) !== instruction.negated) continue;
          break;
        case Op.Look:
          if (this.look(pc, at) === instruction.negated) break;
          pc = instruction.target;
          continue;
        case Op.Open:
          this.assign(register + 2, at);
          continue;
        case Op.Close:
          this.assign(register, Math.min(registers[register + 2], at));
          this.assign(register + 1, Math.max(registers[register + 2], at));
          continue;
        case Op.Forget:
          this.assign(register, -1);
          this.assign(register + 1, -1);
          continue;
        case Op.BackReference:
          at = this.takeCapture(instruction, at);
          if (at >= 0) continue;
          break;
        case Op.Accept:
          return at;
      }

      for (pc = -1; pc < 0;) {
        if (this.top === base) return -1;
        const { stack } = this;
        const top = (this.top -= FRAME);
        const kind: Backtrack = stack[top];
        const first = stack[top + 1];
        at = stack[top + 2];
        if (kind === Backtrack.Choice) pc = first;
        else if (kind === Backtrack.Undo) registers[first] = at;
        else if (kind === Backtrack.Join) this.remember(first, at, Outcome.Failed);
        else {
          // A run that ended at `at` has failed, as have all longer ones. The shortest ends at `first`.
          const { direction, max } = code[kind];
          if (max === Infinity && this.memo) this.remember(kind, at, Outcome.Failed);
          if (at === first) continue;
          stack[top + 2] = at -= direction;
          this.top += FRAME;
          pc = kind + 1;
        }
      }
    }
  }

  private has(set: Uint8Array, index: number): boolean {
    if (index < this.text.length) return index >= 0 && set[this.text.charCodeAt(index)] === 1;
    this.hitEnd = true;
    return false;
  }

  private takes({ set, direction }: Instruction, at: number): boolean {
    return this.has(set, direction > 0 ? at : at - 1);
  }

  /** Pushes a frame with the ends of the shortest and the longest run that are worth trying, if any is. */
  private takeRun(pc: number, at: number): Outcome {
    const instruction = this.program.code[pc];
    const { min, max, direction } = instruction;
    const remembers = max === Infinity && this.steps >= this.memoAfter;
    let outcome = Outcome.Unknown;
    let length = 0;
    for (let isMore = true; isMore; length++) {
      const end = at + length * direction;
      if (remembers && length >= min) outcome = this.recall(pc, end);
      if (outcome === Outcome.Failed) break;
      isMore = outcome === Outcome.Unknown && length < max && this.takes(instruction, end);
    }
    this.steps += length;
    if (length > min) this.push(pc, at + min * direction, at + (length - 1) * direction);
    return outcome;
  }

  /** Gives the position beyond the text that the group captured, or -1. */
  private takeCapture({ register, direction, ignoresCase }: Instruction, at: number): number {
    const { text } = this;
    const captured = this.registers[register];
    const length = this.registers[register + 1] - captured;
    const start = direction > 0 ? at : at - length;
    if (start < 0) return -1;
    for (let i = 0; i < length; i++, this.steps++) {
      if (start + i === text.length) {
        this.hitEnd = true;
        return -1;
      }
      const wanted = text[captured + i];
      const found = text[start + i];
      if (wanted !== found && !(ignoresCase && wanted.toUpperCase() === found.toUpperCase())) return -1;
    }
    return at + length * direction;
  }

  /** A look-around that has matched keeps its captures, and is not tried another way. */
  private look(pc: number, at: number): boolean {
    const base = this.top;
    if (this.run(pc, at) < 0) return false;
    const { stack, registers, program } = this;
    const kept = program.hasBackReferences ? [...registers] : [];
    while (this.top > base) {
      this.top -= FRAME;
      const kind: Backtrack = stack[this.top];
      const [first, second] = [stack[this.top + 1], stack[this.top + 2]];
      if (kind === Backtrack.Undo) registers[first] = second;
      else if (kind === Backtrack.Join) this.remember(first, second, Outcome.Matched);
      else if (kind !== Backtrack.Choice && this.memo && program.code[kind].max === Infinity) {
        const { direction } = program.code[kind];
        for (let end = first; (second - end) * direction >= 0; end += direction)
          this.remember(kind, end, Outcome.Matched);
      }
    }
    this.steps += kept.length;
    kept.forEach((value, register) => this.assign(register, value));
    return true;
  }

  private assign(register: number, value: number): void {
    if (this.registers[register] === value) return;
    this.push(Backtrack.Undo, register, this.registers[register]);
    this.registers[register] = value;
  }

  private push(kind: number, first: number, second: number): void {
    if (this.top === this.stack.length) {
      if (this.top >= MOST_STACK) this.giveUp();
      const larger = new Int32Array(4 * this.top);
      larger.set(this.stack);
      this.stack = larger;
    }
    this.stack[this.top++] = kind;
    this.stack[this.top++] = first;
    this.stack[this.top++] = second;
  }

  /** The memo key of a search state, or -1 if there are too many states to number. */
  private keyOf(pc: number, at: number): number {
    const { registers, program, text } = this;
    const { loops } = program.code[pc];
    let key = 0;
    for (const { register, counts, checksProgress } of loops) {
      key = key * counts + registers[register];
      if (checksProgress) key = 2 * key + (registers[register + 1] === at ? 1 : 0);
    }
    this.steps += MEMO_STEPS + loops.length;
    const entries = Math.floor(text.length / POSITIONS_IN_ENTRY) + 1;
    key = (key * program.code.length + pc) * entries + Math.floor(at / POSITIONS_IN_ENTRY);
    return key <= Number.MAX_SAFE_INTEGER ? key : -1;
  }

  private recall(pc: number, at: number): Outcome {
    this.memo ??= new Map();
    return ((this.memo.get(this.keyOf(pc, at)) ?? 0) >> (2 * (at % POSITIONS_IN_ENTRY))) & 3;
  }

  private remember(pc: number, at: number, outcome: Outcome): void {
    const { memo } = this;
    const key = this.keyOf(pc, at);
    if (!memo || key < 0) return;
    if (memo.size === MOST_MEMO_ENTRIES) memo.clear();
    memo.set(key, (memo.get(key) ?? 0) | (outcome << (2 * (at % POSITIONS_IN_ENTRY))));
  }

  private giveUp(): never {
    const cause = this.program.hasBackReferences ? 'its back-reference' : 'large counts and nested repetitions';
    throw new InputError(
      `the regular expression has too many ways to match these ${this.text.length} bytes. Simplify it, or do without ${cause}.`,
    );
  }
}
