import type { Value } from '../isa/operations';
import { LAYOUT } from '../memory-map';
import { ENTRIES_AT, slotAt } from '../linear-memory';
import {
  ENTRY_POINT_SHIFT,
  FUEL_PER_CYCLE,
  FUEL_SHIFT,
  Mailbox,
  MAX_DEPTH,
  packStop,
  SIGNATURES,
  type ImportName,
} from './convention';
import { inLocal, symbolic as m } from './expression';
import type { ModulePlan } from './module';
import { slotsIn, Path } from './path';
import { FIRST_HOME, FIRST_TEMPORARY, FUEL, FUEL_AT_HEAD, ValueWriter } from './value-writer';
import { I32, I64, Op, type Code } from './wasm';

/** R0 to R14. Only these are carried in locals from one path to another. */
export const REGISTERS = 0x7fff;

/** V8's compile time grows with locals times branches, so a long path reuses its temporaries after this many. */
const MAX_TEMPORARIES = 40;

export interface RegionPlan extends ModulePlan {
  /** The offsets that the slots of its table lead to. */
  readonly links: readonly number[];
}

/** Writes the body of one region: its fuel, its exits and calls, and the places where its paths meet. */
export class FunctionWriter extends ValueWriter {
  /** Only what it calls, since each import from JavaScript costs a compiled wrapper. */
  private readonly imports: ImportName[] = [];
  private readonly links: number[] = [];

  get plan(): RegionPlan {
    const { code, imports, links } = this;
    const signatures = [SIGNATURES.region, ...imports.map((name) => SIGNATURES[name])];
    const locals = [[1, I64] as const, [this.localCount, I32] as const];
    return { code, signatures, locals, importedFunctions: imports, importsTable: links.length > 0, links };
  }

  /** Subtracts the cycles of this path from the fuel. */
  settleFuel(): void {
    const { path } = this;
    if (path.instructions === 0) return;
    this.pushFuel().setLocal(FUEL);
    path.cycles = path.instructions = 0;
  }

  burn(cycles: Value): void {
    this.code.getLocal(FUEL);
    this.push(cycles).op(Op.extendUnsigned).constant64(FUEL_SHIFT).op(Op.shl64).op(Op.sub64).setLocal(FUEL);
  }

  /** Call at the head of a loop whose iterations differ only in what they load. */
  beginPollingLoop(): void {
    this.code.getLocal(FUEL).setLocal(FUEL_AT_HEAD);
    this.storeWord(Mailbox.Unsteady, 0);
  }

  /** If no load can change before the next event, all iterations until then are alike, and are paid for at once. */
  skipPollingLoop(): void {
    const { code } = this;
    const TURN = FUEL_AT_HEAD;
    const roundUp = FUEL_PER_CYCLE - 1;
    this.push(this.loadWord(Mailbox.Unsteady)).op(Op.eqz);
    this.ifSet(() => {
      code.getLocal(FUEL_AT_HEAD).getLocal(FUEL).op(Op.sub64).setLocal(TURN);
      code.getLocal(FUEL).getLocal(TURN);
      code.getLocal(FUEL).constant64(FUEL_SHIFT).op(Op.sar64);
      code.getLocal(TURN).constant64(roundUp).op(Op.add64).constant64(FUEL_SHIFT).op(Op.sar64);
      code.op(Op.divSigned64).op(Op.mul64).op(Op.sub64).setLocal(FUEL);
    });
  }

  pushCyclesLeft(): void {
    const { code, path } = this;
    code.getLocal(FUEL).constant64(FUEL_SHIFT).op(Op.sar64).op(Op.wrap).constant(path.cycles).op(Op.sub);
  }

  whenFewerCyclesThan(cycles: number, body: () => void, unlikely = false): void {
    const needed = (this.path.cycles + cycles) * FUEL_PER_CYCLE;
    this.code.getLocal(FUEL).constant64(needed).op(Op.ltSigned64);
    this.ifSet(body, unlikely);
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

  /** The same for an address in memory, which goes straight to its translation if it has one. */
  jump(address: number): void {
    this.flush();
    this.followLink(address, Op.returnCallIndirect);
  }

  /** Returns to the runtime, before the instruction at `address`. */
  stop(exit: number, address: number, itState: number): void {
    const stopAndTarget = packStop(LAYOUT.offsetOf(address), itState, exit) * 2 ** 32;
    this.code.constant(0).constant64(stopAndTarget).access(Op.store64, slotAt(Mailbox.Target));
    this.returnFuel();
  }

  /** Runs other regions from `target` on, and goes on here only if they come to `returnAddress`. */
  call(target: Value, returnAddress: number): void {
    const hasStrayed = (): Value => m.ne(this.loadWord(Mailbox.Target), returnAddress | 1);
    const dispatch = (from: Value): void => {
      this.pushFuel();
      this.push(from).constant(returnAddress | 1);
      this.callImport('dispatch').setLocal(FUEL);
    };
    this.flush();
    this.settleFuel();
    const depth = this.loadWord(Mailbox.Depth);
    this.when(m.geUnsigned(depth, MAX_DEPTH), () => this.leave(target), true);
    this.storeWord(Mailbox.Depth, m.add(depth, 1));
    if (typeof target === 'number' && LAYOUT.offsetOf(target & ~1, 2) >= 0) {
      this.followLink(target & ~1, Op.callIndirect).setLocal(FUEL);
      this.when(hasStrayed(), () => dispatch(this.loadWord(Mailbox.Target)), true);
    } else {
      dispatch(target);
    }
    this.storeWord(Mailbox.Depth, depth);
    this.takeOver(0, 0);
    this.when(hasStrayed(), () => this.returnFuel(), true);
  }

  callImport(name: ImportName): Code {
    if (!this.imports.includes(name)) this.imports.push(name);
    return this.code.op(Op.call, this.imports.indexOf(name));
  }

  /** A mask of the registers whose values need no load. */
  get registersAtHand(): number {
    return this.path.values.reduce<number>(
      (mask, value, slot) => (value === undefined || slot > 14 ? mask : mask | (1 << slot)),
      0,
    );
  }

  /** Ends a path, with these registers in the locals where the next one looks for them. */
  handOver(registers: number, leftDirty = 0): void {
    const slots = [...slotsIn(registers)];
    const values = slots.map((slot) => this.get(slot));
    this.flush(~leftDirty);
    this.settleFuel();
    for (const value of values) this.push(value);
    for (const slot of slots.reverse()) this.code.setLocal(FIRST_HOME + slot);
  }

  /** Starts a path at a join or loop head, with the registers that `handOver` left in locals. */
  takeOver(registers: number, credit: number, dirty = 0): void {
    this.path = new Path();
    this.path.credit = credit;
    this.path.dirty = dirty;
    for (const slot of slotsIn(registers)) this.path.values[slot] = inLocal(FIRST_HOME + slot);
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

  /** Where there is no translation, the function returns at once, and `Mailbox.Target` keeps the address. */
  private followLink(address: number, opcode: number): Code {
    const offset = LAYOUT.offsetOf(address);
    if (!this.links.includes(offset)) this.links.push(offset);
    this.storeWord(Mailbox.Target, address | 1);
    this.pushFuel();
    this.code.constant(0).access(Op.load16, ENTRIES_AT + 2 * offset + ENTRY_POINT_SHIFT / 8);
    return this.code.constant(this.links.indexOf(offset)).op(opcode, 0).byte(0);
  }

  private pushFuel(): Code {
    const { cycles, instructions } = this.path;
    this.code.getLocal(FUEL);
    return instructions === 0 ? this.code : this.code.constant64(instructions - cycles * FUEL_PER_CYCLE).op(Op.add64);
  }
}
