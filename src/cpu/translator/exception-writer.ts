import * as slot from '../register-file';
import { CYCLES } from '../exceptions/exception-flow';
import { EXC_RETURN, FRAME_BYTES, FRAME_REGISTERS, FRAME_WAS_ALIGNED, IPSR_MASK } from '../exceptions/frame';
import { THREAD_PRIORITY } from '../exceptions/exception-states';
import { EXCEPTION_COUNT, NMI } from '../exceptions/numbers';
import type { Value } from '../isa/operations';
import { readXpsr, writeXpsr } from '../isa/system';
import { type MemoryMap, SRAM_BASE, SRAM_OFFSET } from '../memory-map';
import { READ, UNPRIVILEGED_SHIFT, WRITE } from '../system/mpu';
import { EXCEPTIONS_AT as AT, GRANULE_SHIFT, GUARDS_AT, MEMORY_AT } from '../linear-memory';
import { Exit, Mailbox, packStop, unpackStop } from './convention';
import { inLocal, SymbolicArithmetic } from './expression';
import { FunctionWriter } from './function-writer';
import type { ModulePlan } from './module';
import { Op } from './wasm';

const SRAM_AT = MEMORY_AT + SRAM_OFFSET;
/** A rank is `priority << RANK_SHIFT | exception`, so the most urgent exception has the lowest. */
const RANK_SHIFT = 6;

/**
 * Writes the fast path for exceptions, which runs when the outermost dispatcher returns. It does what
 * `ExceptionFlow` would for an entry or return with no fault or event in it, and puts the next address in
 * `Mailbox.Resume`. In any other case it changes nothing.
 */
export class ExceptionWriter extends SymbolicArithmetic {
  private readonly writer = new FunctionWriter();

  constructor(private readonly map: MemoryMap) {
    super();
  }

  write(): ModulePlan {
    const { writer } = this;
    writer.storeWord(Mailbox.Resume, 0);
    this.giveUpIf(this.eq(this.get(Mailbox.Vectors), 0));
    writer.whenFewerCyclesThan(CYCLES.entry + 1, () => writer.returnFuel());
    const stop = this.get(Mailbox.Stop);
    const { exit, offset, itState } = unpackStop(this, stop);
    this.writer.when(this.eq(exit, Exit.CheckExceptions), () => this.checkExceptions(offset, itState));
    this.giveUpIf(stop);
    this.leave(this.get(Mailbox.Target));
    return writer.plan;
  }

  get(index: number): Value {
    return this.writer.get(index);
  }

  set(index: number, value: Value): void {
    this.writer.set(index, value);
  }

  private checkExceptions(offset: Value, itState: Value): void {
    const exception = this.due();
    const sp = this.get(slot.SP);
    const padding = this.and(sp, this.get(Mailbox.FramePadding));
    const frame = this.sub(this.sub(sp, FRAME_BYTES), padding);
    this.writer.when(exception, () => {
      this.giveUpIf(this.ltUnsigned(frame, this.get(slot.STACK_FLOOR)));
      this.giveUpIf(this.eq(this.word(AT.depth), EXCEPTION_COUNT));
      this.checkFrame(frame, this.shl(this.get(Mailbox.ReadGuard), WRITE / READ - 1));
    });
    this.set(slot.PC, this.add(offset, this.select(this.ltUnsigned(offset, SRAM_OFFSET), 0, SRAM_BASE - SRAM_OFFSET)));
    this.set(slot.IT_STATE, itState);
    this.writer.when(this.eq(exception, 0), () => this.resume());

    const xpsr = this.or(readXpsr(this), this.select(padding, FRAME_WAS_ALIGNED, 0));
    const within = this.sub(frame, SRAM_BASE);
    [...FRAME_REGISTERS.map((register) => this.get(register)), xpsr].forEach((value, i) =>
      this.writer.store(Op.store, within, SRAM_AT + 4 * i, value),
    );
    this.set(slot.SP, frame);
    const inThread = this.select(this.isOnProcessStack, EXC_RETURN.threadProcess, EXC_RETURN.threadMain);
    this.startHandler(exception, this.select(this.get(slot.IPSR), EXC_RETURN.handler, inThread), frame, CYCLES.entry);
  }

  private leave(excReturn: Value): void {
    const exception = this.get(slot.IPSR);
    const toThread = this.ne(excReturn, EXC_RETURN.handler);
    const toProcessStack = this.eq(excReturn, EXC_RETURN.threadProcess);
    this.giveUpIf(this.and(toThread, this.eq(this.or(toProcessStack, this.eq(excReturn, EXC_RETURN.threadMain)), 0)));
    this.giveUpIf(this.geUnsigned(this.sub(exception, NMI + 1), EXCEPTION_COUNT - NMI - 1));
    this.giveUpIf(this.eq(this.member(AT.active, exception), 0));
    const othersActive = this.or(
      this.xor(this.wordOf(AT.active, exception), this.shl(1, exception)),
      this.wordOf(AT.active, this.xor(exception, 32)),
    );
    this.giveUpIf(this.and(toThread, this.ne(othersActive, 0)));
    const keepsStack = this.eq(toProcessStack, this.isOnProcessStack);
    const frame = this.select(keepsStack, this.get(slot.SP), this.get(slot.OTHER_SP));
    const isUnprivileged = this.and(toThread, this.get(slot.CONTROL));
    const readGuard = this.select(isUnprivileged, READ << UNPRIVILEGED_SHIFT, READ);
    this.checkFrame(frame, readGuard);
    const stacked = (i: number): Value => this.writer.load(Op.load, this.sub(frame, SRAM_BASE), SRAM_AT + 4 * i);
    const xpsr = stacked(FRAME_REGISTERS.length);
    this.giveUpIf(this.ne(this.eq(this.and(xpsr, IPSR_MASK), 0), toThread));

    this.deactivate(exception);
    this.writer.when(this.get(slot.ANY_PENDING), () => {
      const next = this.due();
      this.writer.when(next, () => this.startHandler(next, excReturn, frame, CYCLES.tailChain));
    });
    this.useProcessStack(toProcessStack);
    FRAME_REGISTERS.forEach((register, i) => this.set(register, stacked(i)));
    this.set(slot.PC, this.and(this.get(slot.PC), ~1));
    const padding = this.select(this.and(xpsr, FRAME_WAS_ALIGNED), this.get(Mailbox.FramePadding), 0);
    this.set(slot.SP, this.or(this.add(frame, FRAME_BYTES), padding));
    this.set(slot.IPSR, this.and(xpsr, IPSR_MASK));
    writeXpsr(this, xpsr);
    this.writer.storeWord(Mailbox.ReadGuard, readGuard);
    this.writer.burn(CYCLES.return);
    this.resume();
  }

  private deactivate(exception: Value): void {
    const bit = this.shl(1, exception);
    this.change(AT.active, exception, (word) => this.xor(word, bit));
    this.change(AT.pending, exception, (word) => this.or(word, this.member(AT.asserted, exception)));
    this.notePending();
    this.set(slot.FAULTMASK, 0);
    this.set(slot.EXCLUSIVE, 0);
    const depth = this.word(AT.depth);
    this.setWord(AT.depth, this.sub(depth, this.ne(depth, 0)));
    this.setWord(AT.event, 1);
  }

  private startHandler(exception: Value, excReturn: Value, frame: Value, cycles: number): void {
    const { writer } = this;
    const vector = writer.load(Op.load, this.add(this.get(Mailbox.Vectors), this.shl(exception, 2)), 0);
    this.set(slot.PC, this.and(vector, ~1));
    this.set(slot.THUMB, this.and(vector, 1));
    this.useProcessStack(0);
    this.set(slot.IPSR, exception);
    this.set(slot.LR, excReturn);
    this.set(slot.IT_STATE, 0);
    this.set(slot.EXCLUSIVE, 0);
    const bit = this.shl(1, exception);
    this.change(AT.active, exception, (word) => this.or(word, bit));
    this.change(AT.pending, exception, (word) => this.xor(word, bit));
    this.notePending();
    writer.count(this.shl(exception, 3), AT.counts, 1);
    const depth = this.word(AT.depth);
    [exception, frame, excReturn].forEach((value, i) =>
      writer.store(Op.store, this.mul(depth, 12), AT.nesting + 4 * i, value),
    );
    this.setWord(AT.depth, this.add(depth, 1));
    this.setWord(AT.event, 1);
    writer.storeWord(Mailbox.ReadGuard, READ);
    writer.burn(cycles);
    this.resume();
  }

  /** Ends the path, with all slots exact. */
  private resume(): void {
    const pc = this.get(slot.PC);
    const isOdd = this.or(this.or(this.get(slot.IT_STATE), this.eq(this.get(slot.THUMB), 0)), this.ltSigned(pc, 0));
    this.writer.storeWord(Mailbox.Stop, this.select(isOdd, packStop(0, 0, Exit.InPlace), 0));
    this.writer.storeWord(Mailbox.Resume, this.select(isOdd, 0, this.or(pc, 1)));
    this.writer.returnFuel();
  }

  /** The exception that should be taken now, or 0. */
  private due(): Value {
    const group = (priority: Value): Value =>
      this.select(this.ltSigned(priority, 0), priority, this.and(priority, this.word(AT.groupMask)));
    const lower = (a: Value, b: Value): Value => this.select(this.ltSigned(a, b), a, b);
    const first = this.mostUrgent((half) => this.and(this.word(AT.pending + half), this.word(AT.enabled + half)));
    const running = this.mostUrgent((half) => this.word(AT.active + half));
    const basepri = this.get(slot.BASEPRI);
    const masks = [
      this.select(basepri, group(basepri), THREAD_PRIORITY),
      this.select(this.get(slot.PRIMASK), 0, THREAD_PRIORITY),
      this.select(this.get(slot.FAULTMASK), -1, THREAD_PRIORITY),
    ];
    const priority = masks.reduce(lower, group(this.sar(running, RANK_SHIFT)));
    const preempts = this.ltSigned(group(this.sar(first, RANK_SHIFT)), priority);
    const exception = this.select(preempts, this.and(first, (1 << RANK_SHIFT) - 1), 0);
    this.writer.hold(exception);
    return exception;
  }

  /** The lowest rank in a set, whose words `half` gives by their distance; that of thread mode if it is empty. */
  private mostUrgent(half: (distance: number) => Value): Value {
    const { writer } = this;
    const [best, left] = [writer.temporary(), writer.temporary()];
    writer.push(THREAD_PRIORITY << RANK_SHIFT).setLocal(best);
    for (const word of [0, 1]) {
      writer.push(half(4 * word)).setLocal(left);
      const again = writer.code.open(Op.loop);
      this.writer.when(inLocal(left), () => {
        const exception = this.sub(32 * word + 31, this.clz(inLocal(left)));
        writer.hold(exception);
        const priority = writer.load(Op.load16Signed, this.shl(exception, 1), AT.priorities);
        const rank = this.or(this.shl(priority, RANK_SHIFT), exception);
        writer.push(this.select(this.ltSigned(rank, inLocal(best)), rank, inLocal(best))).setLocal(best);
        writer.push(this.xor(inLocal(left), this.shl(1, exception))).setLocal(left);
        writer.code.branch(again);
      });
      writer.code.close();
    }
    return inLocal(best);
  }

  private get isOnProcessStack(): Value {
    return this.ne(this.and(this.get(slot.CONTROL), slot.CONTROL_PROCESS_STACK), 0);
  }

  private useProcessStack(use: Value): void {
    const swaps = this.xor(use, this.isOnProcessStack);
    const [sp, other, floor] = [slot.SP, slot.OTHER_SP, slot.STACK_FLOOR].map((index) => this.get(index));
    const parked = this.word(AT.parkedFloor);
    this.set(slot.SP, this.select(swaps, other, sp));
    this.set(slot.OTHER_SP, this.select(swaps, sp, other));
    this.set(slot.STACK_FLOOR, this.select(swaps, parked, floor));
    this.setWord(AT.parkedFloor, this.select(swaps, floor, parked));
    this.set(slot.CONTROL, this.xor(this.get(slot.CONTROL), this.select(swaps, slot.CONTROL_PROCESS_STACK, 0)));
  }

  private notePending(): void {
    const [low, high] = [0, 4].map((half) => this.and(this.word(AT.pending + half), this.word(AT.enabled + half)));
    this.set(slot.ANY_PENDING, this.ne(this.or(low, high), 0));
  }

  private checkFrame(frame: Value, guardBit: Value): void {
    const within = this.sub(frame, SRAM_BASE);
    this.giveUpIf(this.or(this.geUnsigned(within, this.map.sram.length - FRAME_BYTES + 1), this.and(frame, 3)));
    const [first, last] = [0, FRAME_BYTES - 4].map((distance) =>
      this.writer.load(Op.load8, this.shr(this.add(within, SRAM_OFFSET + distance), GRANULE_SHIFT), GUARDS_AT),
    );
    this.giveUpIf(this.and(this.or(first, last), guardBit));
  }

  private word(at: number): Value {
    return this.writer.load(Op.load, 0, at);
  }

  private setWord(at: number, value: Value): void {
    this.writer.store(Op.store, 0, at, value);
  }

  private wordOf(set: number, exception: Value): Value {
    return this.writer.load(Op.load, this.distanceOf(exception), set);
  }

  /** The exception's bit, if it is in the set. */
  private member(set: number, exception: Value): Value {
    return this.and(this.wordOf(set, exception), this.shl(1, exception));
  }

  private change(set: number, exception: Value, changed: (word: Value) => Value): void {
    this.writer.store(Op.store, this.distanceOf(exception), set, changed(this.wordOf(set, exception)));
  }

  private distanceOf(exception: Value): Value {
    return this.shl(this.shr(exception, 5), 2);
  }

  private giveUpIf(condition: Value): void {
    this.writer.when(condition, () => this.writer.returnFuel());
  }
}
