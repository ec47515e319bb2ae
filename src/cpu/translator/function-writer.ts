import type { Value } from '../isa/operations';
import { offsetOf } from '../memory-map';
import { CELLS_AT } from '../workspace';
import { FUEL_PER_CYCLE, FUEL_SHIFT, Mailbox, packStop, SIGNATURES, type ImportName } from './convention';
import { Expression, inLocal, NO_LOCAL } from './expression';
import type { ModulePlan } from './module';
import { cellsIn, Path } from './path';
import { Code, I32, I64, Op, type Label } from './wasm';

/** R0 to R14. Only these are carried in locals from one path to another. */
export const REGISTERS = 0x7fff;

const FUEL = 0;
/** The number of the entrance that is being made for; 0 once it is reached. */
export const ENTRANCE = 1;
const FUEL_AT_HEAD = 2;
const FIRST_HOME = 3;
const FIRST_TEMPORARY = FIRST_HOME + 15;
/** Compilers pay for every local at every branch, so a long path starts over with them now and then. */
const MAX_TEMPORARIES = 40;

/** A point in the writing that can be gone back to. */
export interface Mark {
  readonly path: Path;
  readonly codeLength: number;
  readonly computed: number;
  readonly nextTemporary: number;
}

/** One outcome of `choose`. It must end its path. */
export interface Way {
  readonly keys: readonly number[];
  write(): void;
}

/** Writes the body of one region: values into locals, cells to memory, and the fuel. */
export class FunctionWriter {
  readonly code = new Code();
  path = new Path();
  /** How many 32-bit locals the body has needed. */
  private localCount = FIRST_TEMPORARY - FIRST_HOME;
  private nextTemporary = FIRST_TEMPORARY;
  /** Expressions that were put in locals, oldest first. */
  private readonly computed: Expression[] = [];

  /** Only what it calls, since each import from JavaScript costs a compiled wrapper. */
  private readonly imports: ImportName[] = [];

  get plan(): ModulePlan {
    const { code, imports } = this;
    const signatures = [SIGNATURES.region, ...imports.map((name) => SIGNATURES[name])];
    return {
      code,
      signatures,
      importedFunctions: imports,
      locals: [
        [1, I64],
        [this.localCount, I32],
      ],
    };
  }

  /** What is written from here on goes by a copy of the path. */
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

  /** Takes back the code too. */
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

  /** Jumps through a table to the way that has the key. It goes on here if none has. */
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
    this.code.op(Op.localSet, local);
    return inLocal(local);
  }

  push(value: Value): Code {
    if (typeof value === 'number') return this.code.constant(value);
    const expression = value as Expression;
    if (expression.local !== NO_LOCAL) return this.code.op(Op.localGet, expression.local);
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

  get(cell: number): Value {
    return (this.path.values[cell] ??= this.loadWord(cell));
  }

  set(cell: number, value: Value): void {
    if (this.path.values[cell] === value) return;
    if (value instanceof Expression) value.uses++;
    this.path.values[cell] = value;
    this.path.dirty |= 1 << cell;
  }

  /** From `within` bytes past the place `at` in the workspace. */
  load(opcode: number, within: Value, at: number): Expression {
    this.push(within).access(opcode, at);
    return this.pop();
  }

  store(opcode: number, within: Value, at: number, value: Value): void {
    this.push(within);
    this.push(value).access(opcode, at);
  }

  loadWord(index: number): Expression {
    return this.load(Op.load, 0, CELLS_AT + 4 * index);
  }

  storeWord(index: number, value: Value): void {
    this.store(Op.store, 0, CELLS_AT + 4 * index, value);
  }

  /** Adds to a double. */
  count(within: Value, at: number, amount: Value): void {
    if (amount === 0) return;
    this.push(within);
    this.push(within).access(Op.loadDouble, at);
    this.push(amount).op(Op.toDouble).op(Op.addDouble).access(Op.storeDouble, at);
  }

  flush(cells = -1): void {
    for (const cell of cellsIn(this.path.dirty & cells)) this.storeWord(cell, this.get(cell));
    this.path.dirty &= ~cells;
  }

  /** Takes what has been done off the fuel. */
  settleFuel(): void {
    const { path } = this;
    if (path.instructions === 0) return;
    this.pushFuel().op(Op.localSet, FUEL);
    path.cycles = path.instructions = 0;
  }

  burn(cycles: Value): void {
    this.code.op(Op.localGet, FUEL);
    this.push(cycles).op(Op.extendUnsigned).constant64(FUEL_SHIFT).op(Op.shl64).op(Op.sub64).op(Op.localSet, FUEL);
  }

  /** At the head of a loop whose turns differ only in what they load. */
  beginWaitingTurn(): void {
    this.code.op(Op.localGet, FUEL).op(Op.localSet, FUEL_AT_HEAD);
    this.storeWord(Mailbox.Unsteady, 0);
  }

  /** If no load can change before the next event, all turns until then are like this one: it pays for them at once. */
  skipWaitingTurns(): void {
    const { code } = this;
    const TURN = FUEL_AT_HEAD;
    this.push(this.loadWord(Mailbox.Unsteady)).op(Op.eqz);
    this.ifSet(() => {
      code.op(Op.localGet, FUEL_AT_HEAD).op(Op.localGet, FUEL).op(Op.sub64).op(Op.localSet, TURN);
      code.op(Op.localGet, FUEL).op(Op.localGet, TURN);
      code.op(Op.localGet, FUEL).constant64(FUEL_SHIFT).op(Op.sar64);
      code
        .op(Op.localGet, TURN)
        .constant64(FUEL_PER_CYCLE - 1)
        .op(Op.add64)
        .constant64(FUEL_SHIFT)
        .op(Op.sar64);
      code.op(Op.divSigned64).op(Op.mul64).op(Op.sub64).op(Op.localSet, FUEL);
    });
  }

  pushCyclesLeft(): void {
    this.code
      .op(Op.localGet, FUEL)
      .constant64(FUEL_SHIFT)
      .op(Op.sar64)
      .op(Op.wrap)
      .constant(this.path.cycles)
      .op(Op.sub);
  }

  pushHasFewerCyclesThan(cycles: number): void {
    this.code
      .op(Op.localGet, FUEL)
      .constant64((this.path.cycles + cycles) * FUEL_PER_CYCLE)
      .op(Op.ltSigned64);
  }

  returnFuel(): void {
    this.flush();
    this.pushFuel().op(Op.return);
  }

  /** Returns to the dispatcher, which goes on at `target` if that has its Thumb bit. */
  leave(target: Value): void {
    this.storeWord(Mailbox.Target, target);
    this.returnFuel();
  }

  /** Returns to the runtime, before the instruction at `address`. */
  stop(exit: number, address: number, itState: number): void {
    const stop = packStop(offsetOf(address), itState, exit);
    this.code
      .constant(0)
      .constant64(stop * 2 ** 32)
      .access(Op.store64, CELLS_AT + 4 * Mailbox.Target);
    this.returnFuel();
  }

  /** Runs other regions from `target` on, and goes on here only if they come to `returnAddress`. */
  call(target: Value, returnAddress: number): void {
    this.flush();
    this.pushFuel();
    this.push(target).constant(returnAddress | 1);
    this.callImport('dispatch').op(Op.localSet, FUEL);
    this.takeOver(0, 0);
    this.push(this.loadWord(Mailbox.Target))
      .constant(returnAddress | 1)
      .op(Op.ne);
    this.ifSet(() => this.returnFuel(), true);
  }

  callImport(name: ImportName): Code {
    if (!this.imports.includes(name)) this.imports.push(name);
    return this.code.op(Op.call, this.imports.indexOf(name));
  }

  /** The registers whose values are at hand. */
  get registersAtHand(): number {
    return this.path.values.reduce<number>(
      (mask, value, cell) => (value === undefined || cell > 14 ? mask : mask | (1 << cell)),
      0,
    );
  }

  /** Ends a path, with these registers in the locals where the next one looks for them. */
  handOver(registers: number, leftDirty = 0): void {
    const cells = [...cellsIn(registers)];
    const values = cells.map((cell) => this.get(cell));
    this.flush(~leftDirty);
    this.settleFuel();
    for (const value of values) this.push(value);
    for (const cell of cells.reverse()) this.code.op(Op.localSet, FIRST_HOME + cell);
  }

  /** Starts a path where others have handed over. */
  takeOver(registers: number, credit: number, dirty = 0): void {
    this.path = new Path();
    this.path.credit = credit;
    this.path.dirty = dirty;
    for (const cell of cellsIn(registers)) this.path.values[cell] = inLocal(FIRST_HOME + cell);
    this.nextTemporary = FIRST_TEMPORARY;
  }

  /** Call between instructions. */
  limitTemporaries(): void {
    if (this.nextTemporary < FIRST_TEMPORARY + MAX_TEMPORARIES) return;
    const registers = this.registersAtHand;
    const dirty = this.path.dirty & REGISTERS;
    this.handOver(registers, dirty);
    this.takeOver(registers, this.path.credit, dirty);
  }

  private pushFuel(): Code {
    const { cycles, instructions } = this.path;
    this.code.op(Op.localGet, FUEL);
    return instructions === 0 ? this.code : this.code.constant64(instructions - cycles * FUEL_PER_CYCLE).op(Op.add64);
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
