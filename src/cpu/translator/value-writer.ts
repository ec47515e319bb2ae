import type { Value } from '../isa/operations';
import { slotAt } from '../linear-memory';
import { Mailbox } from './convention';
import { Deferral, FLAG_GROUPS, FLAGS, flagValue } from './deferred-flags';
import { Expression, inLocal, NO_LOCAL, symbolic as m } from './expression';
import { slotsIn, Path } from './path';
import { Code, Op, type Label } from './wasm';

/* The locals of a region. */
export const FUEL = 0;
/** The number of the entry point to dispatch to; 0 once it is reached. */
export const ENTRY_POINT = 1;
export const FUEL_AT_HEAD = 2;
export const FIRST_HOME = 3;
export const FIRST_TEMPORARY = FIRST_HOME + 15;

const isFlag = (slot: number): boolean => slot < 32 && ((FLAGS >> slot) & 1) === 1;

/** A checkpoint of the writer, for `resume` and `undo`. */
export interface Mark {
  readonly path: Path;
  readonly codeLength: number;
  readonly computed: number;
  readonly nextTemporary: number;
}

/** One case of `choose`. It must end its path. */
export interface Way {
  readonly keys: readonly number[];
  write(): void;
}

/** Writes values into locals and slots to memory, as late as it can, and keeps track of that across branches. */
export class ValueWriter {
  readonly code = new Code();
  path = new Path();
  /** How many 32-bit locals the body has needed. */
  protected localCount = FIRST_TEMPORARY - FIRST_HOME;
  protected nextTemporary = FIRST_TEMPORARY;
  /** Expressions that were put in locals, oldest first. */
  private readonly computed: Expression[] = [];

  /** Takes a checkpoint, and continues on a copy of the path. */
  mark(): Mark {
    const { path, nextTemporary } = this;
    this.path = path.fork();
    return { path, nextTemporary, codeLength: this.code.length, computed: this.computed.length };
  }

  /** Forgets all that was learnt since the mark, as after code that may not have run. */
  resume(mark: Mark): void {
    for (const expression of this.computed.splice(mark.computed)) expression.local = NO_LOCAL;
    this.path = mark.path;
    this.nextTemporary = mark.nextTemporary;
  }

  /** As `resume`, and also removes the code written since the mark. */
  undo(mark: Mark): void {
    this.code.truncate(mark.codeLength);
    this.resume(mark);
  }

  /** Writes an `if` on what is on the stack. */
  ifSet(body: () => void, unlikely = false): void {
    if (unlikely) this.code.openUnlikely();
    else this.code.open(Op.if);
    const mark = this.mark();
    body();
    this.resume(mark);
    this.code.close();
  }

  when(condition: Value, body: () => void, unlikely = false): void {
    this.push(condition);
    this.ifSet(body, unlikely);
  }

  /** Jumps through a table to the case that has the key, or falls through. */
  choose(key: Value, ways: readonly Way[]): void {
    const { code } = this;
    const keys = ways.flatMap((way) => way.keys);
    const lowest = Math.min(...keys);
    const otherwise = code.open(Op.block);
    const table = new Array<Label>(Math.max(...keys) - lowest + 1).fill(otherwise);
    for (const way of ways) {
      const label = code.open(Op.block);
      for (const each of way.keys) table[each - lowest] = label;
    }
    this.push(key).constant(lowest).op(Op.sub).branchByTable(table, otherwise);
    for (const way of ways.toReversed()) {
      code.close();
      const mark = this.mark();
      way.write();
      this.resume(mark);
    }
    code.close();
  }

  temporary(): number {
    this.localCount = Math.max(this.localCount, this.nextTemporary + 1 - FIRST_HOME);
    return this.nextTemporary++;
  }

  /** Takes a value off the stack. */
  pop(): Expression {
    const local = this.temporary();
    this.code.setLocal(local);
    return inLocal(local);
  }

  push(value: Value): Code {
    if (typeof value === 'number') return this.code.constant(value);
    const expression = value as Expression;
    if (expression.local !== NO_LOCAL) return this.code.getLocal(expression.local);
    this.compute(expression);
    if (expression.uses > 1) this.keep(expression, Op.localTee);
    return this.code;
  }

  /** Computes a value here, so that later code finds it in a local. */
  hold(value: Value): void {
    if (!(value instanceof Expression) || value.local !== NO_LOCAL) return;
    this.compute(value);
    this.keep(value, Op.localSet);
  }

  get(slot: number): Value {
    return (this.path.values[slot] ??= isFlag(slot)
      ? flagValue(m, (index) => this.loadWord(index), slot)
      : this.loadWord(slot));
  }

  set(slot: number, value: Value): void {
    this.path.comparedFlags &= ~(1 << slot);
    if (this.path.values[slot] === value) return;
    if (value instanceof Expression) value.uses++;
    this.path.values[slot] = value;
    this.path.dirty |= 1 << slot;
  }

  /** The flags have just been set by `a - b`. */
  compared(a: Value, b: Value): void {
    for (const operand of [a, b]) if (operand instanceof Expression) operand.uses++;
    this.path.compared = [a, b];
    this.path.comparedFlags = FLAGS;
    // Even a flag that has kept its value may rest on the operands that these replace.
    this.path.dirty |= FLAGS;
  }

  /** Loads from `at + within` in linear memory. */
  load(opcode: number, within: Value, at: number): Expression {
    this.push(within).access(opcode, at);
    return this.pop();
  }

  store(opcode: number, within: Value, at: number, value: Value): void {
    this.push(within);
    this.push(value).access(opcode, at);
  }

  loadWord(index: number): Expression {
    return this.load(Op.load, 0, slotAt(index));
  }

  storeWord(index: number, value: Value): void {
    this.store(Op.store, 0, slotAt(index), value);
  }

  /** Adds to a double. */
  count(within: Value, at: number, amount: Value): void {
    if (amount === 0) return;
    this.push(within);
    this.push(within).access(Op.loadDouble, at);
    this.push(amount).op(Op.toDouble).op(Op.addDouble).access(Op.storeDouble, at);
  }

  flush(slots = -1): void {
    if (this.path.dirty & slots & FLAGS) this.flushFlags();
    for (const slot of slotsIn(this.path.dirty & slots)) this.storeWord(slot, this.get(slot));
    this.path.dirty &= ~slots;
  }

  /** All at once, since they share the operands. */
  private flushFlags(): void {
    const { path } = this;
    const deferrals = FLAG_GROUPS.map((flags) => {
      const mask = flags.reduce((all, flag) => all | (1 << flag), 0);
      if (!(path.dirty & mask)) return undefined;
      if ((path.comparedFlags & mask) === mask) return Deferral.Compared;
      const isSame = flags.length === 2 && this.get(flags[0]) === this.get(flags[1]);
      const values = flags.map((flag) => this.get(flag));
      (isSame ? flags.slice(0, 1) : flags).forEach((flag, i) => this.storeWord(flag, values[i]));
      return isSame ? Deferral.SameResult : Deferral.None;
    });
    if (deferrals.includes(Deferral.Compared)) {
      this.storeWord(Mailbox.Minuend, path.compared[0]);
      this.storeWord(Mailbox.Subtrahend, path.compared[1]);
    }
    const at = slotAt(Mailbox.Deferred);
    const [result, carry, overflow] = deferrals;
    if (result !== undefined && carry !== undefined) {
      const bytes = result | (carry << 8) | ((overflow ?? 0) << 16);
      this.store(overflow === undefined ? Op.store16 : Op.store, 0, at, bytes);
    } else {
      deferrals.forEach((deferral, byte) => deferral !== undefined && this.store(Op.store8, 0, at + byte, deferral));
    }
    path.dirty &= ~FLAGS;
  }

  private compute({ opcode, operands }: Expression): void {
    if (opcode === Op.extendSigned || opcode === Op.extendUnsigned) {
      for (const operand of operands) this.push(operand).op(opcode);
      this.code.op(Op.mul64).constant64(32).op(Op.sar64).op(Op.wrap);
    } else {
      for (const operand of operands) this.push(operand);
      this.code.op(opcode);
    }
  }

  private keep(expression: Expression, opcode: number): void {
    expression.local = this.temporary();
    this.computed.push(expression);
    this.code.op(opcode, expression.local);
  }
}
