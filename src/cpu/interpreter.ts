import type { Clock, Engine } from '../engine';
import * as slot from './register-file';
import type { CodeCache, Decoded } from './code-cache';
import { Seen, type CodeProfile } from './code-profile';
import { Postponed, type Services } from './services';
import type { DataPort } from './data-port';
import type { ExceptionFlow, FlowParts } from './exceptions/exception-flow';
import { Abort } from './exceptions/faults';
import { isExceptionReturn } from './exceptions/frame';
import { advanceIt, conditionFromFlags } from './isa/conditions';
import { ImmediateArithmetic } from './isa/immediate-arithmetic';
import { AccessMode, type AccessSize, type CoreAction, type Operations } from './isa/operations';
import type { Memory } from './memory';
import { contains, type MemoryMap, SRAM_OFFSET } from './memory-map';
import { INTCTRL_ADDRESS } from './system/scb';

export interface InterpreterParts extends FlowParts {
  readonly code: CodeCache;
  readonly profile: CodeProfile;
  readonly flow: ExceptionFlow;
  readonly services: Services;
}

const Onward = { Next: 0, Branch: 1, Exchange: 2 } as const;
type Onward = (typeof Onward)[keyof typeof Onward];

/** How the interpreter reached the next instruction. `Head` is the start of a function or a loop. */
export const JumpKind = { InLine: 0, Jump: 1, Head: 2 } as const;
export type JumpKind = (typeof JumpKind)[keyof typeof JumpKind];

/** A branch further forward than this is taken for a tail call. */
const FUNCTION_REACH = 1024;

/** Runs one instruction at a time, doing each operation of its meaning at once. */
export class Interpreter extends ImmediateArithmetic implements Operations {
  readonly tally: { instructions: number };
  private readonly registerFile: Int32Array;
  private readonly now: Clock['now'];
  private readonly memory: Memory;
  private readonly map: MemoryMap;
  private readonly data: DataPort;
  private readonly code: CodeCache;
  private readonly profile: CodeProfile;
  private readonly seen: Uint16Array;
  private halfword = 0;
  private cycles = 0;
  private onward: Onward = Onward.Next;
  private target = 0;

  constructor(
    engine: Engine,
    private readonly parts: InterpreterParts,
  ) {
    super();
    this.tally = engine.state.add('core.tally', { instructions: 0 });
    this.now = engine.clock.now;
    this.registerFile = parts.registers.registerFile;
    this.map = parts.memory.map;
    this.seen = parts.profile.seen;
    ({ memory: this.memory, data: this.data, code: this.code, profile: this.profile } = parts);
  }

  /** Runs the instruction at PC, raises its fault, or stops at its breakpoint. */
  step(): JumpKind {
    try {
      const decoded = this.fetch();
      if (decoded.hasBreakpoint && this.parts.hooks.stopsAt(decoded.address)) return JumpKind.InLine;
      return this.execute(decoded.hasBreakpoint ? this.parts.services.compare(decoded) : decoded);
    } catch (thrown) {
      if (thrown instanceof Postponed) {
        this.now.cycle += thrown.cycles;
      } else if (thrown instanceof Abort) {
        this.parts.faults.raise(thrown.detail);
        this.now.cycle += 1;
        if (thrown.detail.cause === 'SVC') this.skipSupervisorCall();
      } else {
        throw thrown;
      }
      return JumpKind.InLine;
    }
  }

  /** Ends a branch whose target has the Thumb bit, or is an exception return. PC is still on the branch. */
  exchangeTo(target: number): void {
    if (isExceptionReturn(target) && this.registerFile[slot.IPSR] !== 0) return this.parts.flow.leave(target);
    this.registerFile[slot.PC] = target & ~1;
    this.registerFile[slot.THUMB] = target & 1;
  }

  get(index: number): number {
    return this.registerFile[index];
  }

  set(index: number, value: number): void {
    this.registerFile[index] = value;
  }

  condition(code: number): number {
    return conditionFromFlags(this, code) as number;
  }

  compared(): void {
    // The flags are as quick to test here as the operands.
  }

  load(address: number, size: AccessSize, signed: boolean, mode: AccessMode): number {
    const offset = this.noteAccess(address, size, false);
    const direct = offset >= 0 && !this.data.checking && mode !== AccessMode.Aligned;
    const value = direct ? this.memory.read(offset, size) : this.data.load(address, size, mode);
    return signed ? (value << (32 - 8 * size)) >> (32 - 8 * size) : value;
  }

  store(address: number, size: AccessSize, value: number, mode: AccessMode): void {
    const offset = this.noteAccess(address, size, true);
    if (offset >= SRAM_OFFSET && !this.data.checking) this.memory.write(offset, size, value);
    else this.data.store(address, size, value, mode);
  }

  loadWords(address: number, count: number): number[] {
    this.noteAccess(address, 4 * count, false);
    const words = new Array<number>(count);
    this.data.loadWords(address, words, this.parts.registers.privileged);
    return words;
  }

  storeWords(address: number, values: number[]): void {
    this.noteAccess(address, 4 * values.length, true);
    this.data.storeWords(address, values, this.parts.registers.privileged);
  }

  when(condition: number, body: (m: Operations) => void): void {
    if (condition !== 0) body(this);
  }

  branch(target: number): void {
    this.onward = Onward.Branch;
    this.target = target;
  }

  branchExchange(target: number): void {
    this.onward = Onward.Exchange;
    this.target = target;
  }

  charge(cycles: number): void {
    this.cycles += cycles;
  }

  checkExceptions(): void {
    if (this.registerFile[slot.ANY_PENDING] !== 0) this.parts.services.checkExceptions();
  }

  rarely(condition: number, action: CoreAction, argument = 0): void {
    if (condition !== 0) action(this.parts.services, argument);
  }

  private fetch(): Decoded {
    const { registerFile, data } = this;
    const pc = registerFile[slot.PC];
    const offset = this.map.offsetOf(pc, 2);
    if (registerFile[slot.THUMB] === 0) throw new Abort({ cause: 'INVSTAT' });
    if (offset < 0 || data.checking) data.checkFetch(pc);
    const decoded = this.code.at(offset, registerFile[slot.IT_STATE] !== 0);
    if (decoded === undefined) throw new Abort({ cause: 'IBUS', address: pc + 2, access: 'fetch' });
    if (data.checking && decoded.size === 4) data.checkFetch(pc + 2);
    this.halfword = offset >> 1;
    return decoded;
  }

  private execute(decoded: Decoded): JumpKind {
    const { registerFile } = this;
    const it = registerFile[slot.IT_STATE];
    this.seen[this.halfword] |= Seen.Executed;
    this.onward = Onward.Next;
    const runs = it === 0 || decoded.unconditional || this.condition(it >> 4) !== 0;
    if (runs) {
      this.cycles = decoded.cycles;
      decoded.execute(this);
    } else {
      this.cycles = 1;
    }
    registerFile[slot.IT_STATE] = decoded.startsIt || advanceIt(it);
    this.now.cycle += this.cycles;
    this.tally.instructions++;
    const onward = this.onward as Onward;
    this.profile.counts?.add(decoded.address, onward !== Onward.Next || (it !== 0 && runs));
    if (onward === Onward.Next) {
      registerFile[slot.PC] = decoded.address + decoded.size;
      return JumpKind.InLine;
    }
    const { flow } = decoded;
    if (decoded.isComputedBranch) this.profile.noteTarget(decoded.address, this.target);
    if (onward === Onward.Branch) registerFile[slot.PC] = this.target;
    else this.exchangeTo(this.target);
    if (flow === 'call') this.seen[this.map.offsetOf(this.target & ~1) >> 1] |= Seen.Called;
    const isFar = (this.target - decoded.address) >>> 0 > FUNCTION_REACH;
    return flow === 'call' || (isFar && flow !== 'return') ? JumpKind.Head : JumpKind.Jump;
  }

  /** An SVC returns to the instruction after it, even when it has been escalated. */
  private skipSupervisorCall(): void {
    if (this.parts.faults.last?.locksUp) return;
    this.registerFile[slot.PC] += 2;
    this.registerFile[slot.IT_STATE] = advanceIt(this.registerFile[slot.IT_STATE]);
  }

  /** Returns the offset of the access, or -1. */
  private noteAccess(address: number, length: number, writes: boolean): number {
    const offset = this.map.offsetOf(address, length);
    let kind: number = Seen.OtherAccess;
    if (offset >= SRAM_OFFSET) kind = Seen.SramAccess;
    else if (offset >= 0 && !writes) kind = Seen.FlashAccess;
    else if (contains(this.map.sramBitBand, address) && length <= 4) kind = Seen.BitAccess;
    else if (this.parts.bus.isPortData(address)) kind |= Seen.PortAccess;
    else if (address === INTCTRL_ADDRESS && writes) kind |= Seen.PendsSwitch;
    this.seen[this.halfword] |= kind;
    return offset;
  }
}
