import type { Decoded } from '../code-cache';
import { Seen } from '../code-profile';
import { countAt } from '../execution-counts';
import { conditionFromFlags } from '../isa/conditions';
import type { AccessMode, AccessSize, Operations, Value } from '../isa/operations';
import { AccessWriter, type AccessOptions, type AccessSite } from './access-writer';
import { Exit } from './convention';
import { FLAGS } from './deferred-flags';
import { SymbolicArithmetic } from './expression';
import { REGISTERS, type FunctionWriter } from './function-writer';
import { slotsIn } from './path';
import type { Mark } from './value-writer';

/** Past this many, registers are stored once before the exits, and not in each. */
const MAX_DIRTY_IN_EXITS = 7;

export interface EmitterOptions extends AccessOptions {
  /** Keep `ExecutionCounts`. */
  readonly counts?: boolean;
}

export interface Branch {
  readonly target: Value;
  /** Bit 0 of the target is the Thumb bit. */
  readonly exchanges: boolean;
  /** The instruction may also go on to the next. */
  readonly conditional: boolean;
}

/** What writing an instruction has shown of it. */
export interface Findings {
  /** Masks of slots. */
  reads: number;
  writes: number;
  /** It does more than compute slots. */
  hasEffects: boolean;
  stores: boolean;
  /** The interpreter always has to run it. */
  handsOver: boolean;
  branch: Branch | undefined;
}

type Comparison = (m: Operations, a: Value, b: Value) => Value;

/** Condition codes in terms of the operands of the subtraction that set the flags. */
const COMPARISONS: Readonly<Record<number, Comparison | undefined>> = {
  0: (m, a, b) => m.eq(a, b),
  1: (m, a, b) => m.ne(a, b),
  2: (m, a, b) => m.geUnsigned(a, b),
  3: (m, a, b) => m.ltUnsigned(a, b),
  8: (m, a, b) => m.ltUnsigned(b, a),
  9: (m, a, b) => m.geUnsigned(b, a),
  10: (m, a, b) => m.geSigned(a, b),
  11: (m, a, b) => m.ltSigned(a, b),
  12: (m, a, b) => m.ltSigned(b, a),
  13: (m, a, b) => m.geSigned(b, a),
};

/** The back end that turns the meaning of one instruction into WebAssembly. */
export class Emitter extends SymbolicArithmetic implements Operations, AccessSite {
  readonly address: number;
  findings: Findings = { reads: 0, writes: 0, hasEffects: false, stores: false, handsOver: false, branch: undefined };
  /** A pending exception may be due after the instruction. */
  checksExceptions: boolean;
  private readonly accesses: AccessWriter;
  /** What the instruction costs on the path being written. */
  private cycles = 1;
  private mostExtraCycles = 0;

  /** `onBranch` writes what follows a taken branch, and must end that path. */
  constructor(
    private readonly writer: FunctionWriter,
    private readonly options: EmitterOptions,
    private readonly decoded: Decoded,
    private readonly itState: number,
    readonly seen: number,
    private readonly onBranch: (branch: Branch) => void,
  ) {
    super();
    this.address = decoded.address;
    this.checksExceptions = (seen & Seen.PendsSwitch) !== 0;
    this.accesses = new AccessWriter(writer, options);
  }

  /** Returns whether the path goes on to the next instruction. */
  write(): boolean {
    const { decoded, itState } = this;
    this.accesses.checkFetch(this, decoded.size);
    const runs = itState === 0 || decoded.unconditional ? 1 : this.condition(itState >> 4);
    this.when(runs, () => {
      this.cycles = decoded.cycles;
      decoded.execute(this);
    });
    return this.finish(itState === 0 ? 0 : runs);
  }

  get(slot: number): Value {
    this.findings.reads |= 1 << slot;
    return this.writer.get(slot);
  }

  set(slot: number, value: Value): void {
    this.findings.writes |= 1 << slot;
    this.writer.set(slot, value);
  }

  condition(code: number): Value {
    const { compared, comparedFlags } = this.writer.path;
    const comparison = comparedFlags === FLAGS ? COMPARISONS[code] : undefined;
    return comparison ? comparison(this, ...compared) : conditionFromFlags(this, code);
  }

  compared(a: Value, b: Value): void {
    this.writer.compared(a, b);
  }

  load(address: Value, size: AccessSize, signed: boolean, mode: AccessMode): Value {
    return this.accessing().load(this, address, size, signed, mode);
  }

  store(address: Value, size: AccessSize, value: Value, mode: AccessMode): void {
    this.findings.stores = true;
    this.accessing().store(this, address, size, value, mode);
  }

  loadWords(address: Value, count: number): Value[] {
    return this.accessing().loadWords(this, address, count);
  }

  storeWords(address: Value, values: Value[]): void {
    this.findings.stores = true;
    this.accessing().storeWords(this, address, values);
  }

  /** Writes the body on trial first, to choose between a select, a branch and an `if`. */
  when(condition: Value, body: (m: Operations) => void): void {
    if (typeof condition === 'number') return condition === 0 ? undefined : body(this);
    const { writer, findings, cycles } = this;
    const trial = (this.findings = { ...findings, writes: 0, hasEffects: false });
    const mark = writer.mark();
    body(this);
    const isPure = !trial.hasEffects && this.cycles === cycles;
    this.findings = findings;
    this.cycles = cycles;
    findings.reads = trial.reads;
    if (isPure) return this.blend(condition, mark, trial.writes);
    writer.undo(mark);
    findings.hasEffects = true;
    if (trial.branch) this.branchWhen(condition, body);
    else this.runWhen(condition, body, trial.writes);
    this.cycles = cycles;
    findings.handsOver = false;
  }

  branch(target: Value): void {
    this.findings.hasEffects = true;
    this.findings.branch = { target, exchanges: false, conditional: false };
  }

  branchExchange(target: Value): void {
    this.findings.hasEffects = true;
    this.findings.branch = { target, exchanges: true, conditional: false };
  }

  charge(cycles: Value, atMost: number): void {
    this.findings.hasEffects = true;
    if (typeof cycles === 'number') {
      this.cycles += cycles;
    } else {
      this.writer.burn(cycles);
      this.mostExtraCycles = atMost;
    }
  }

  checkExceptions(): void {
    this.checksExceptions = true;
  }

  rarely(condition: Value): void {
    this.findings.hasEffects = true;
    if (typeof condition === 'number' && condition !== 0) this.findings.handsOver = true;
    this.abandonIf(condition, Exit.Interpret);
  }

  abandonIf(condition: Value, exit: number): void {
    if (condition === 0) return;
    const { writer } = this;
    if ([...slotsIn(writer.path.dirty & REGISTERS)].length > MAX_DIRTY_IN_EXITS) writer.flush(REGISTERS);
    writer.when(condition, () => writer.stop(exit, this.address, this.itState), true);
  }

  private accessing(): AccessWriter {
    this.findings.hasEffects = true;
    return this.accesses;
  }

  private finish(metCondition: Value): boolean {
    const { writer, findings } = this;
    const { path } = writer;
    path.cycles += this.cycles;
    path.credit -= this.cycles + this.mostExtraCycles;
    path.instructions++;
    if (this.options.counts) {
      writer.count(0, countAt(this.address), 1);
      writer.count(0, countAt(this.address) + 8, findings.branch ? 1 : metCondition);
    }
    for (const slot of slotsIn(findings.writes & REGISTERS)) writer.hold(path.values[slot] ?? 0);
    if (findings.branch) this.onBranch(findings.branch);
    return findings.branch === undefined;
  }

  /** A body that only computes runs in any case, and its results are chosen without a branch. */
  private blend(condition: Value, before: Mark, written: number): void {
    const { writer } = this;
    const results = writer.path.values;
    writer.path = before.path;
    results.forEach((value, slot) => {
      if (slot > 31 || !((written >> slot) & 1)) writer.path.values[slot] ??= value;
    });
    for (const slot of slotsIn(written)) this.set(slot, this.select(condition, results[slot] ?? 0, this.get(slot)));
  }

  private branchWhen(condition: Value, body: (m: Operations) => void): void {
    this.writer.when(condition, () => {
      body(this);
      const { branch } = this.findings;
      this.findings.branch = branch && { ...branch, conditional: true };
      this.finish(1);
    });
    this.findings.branch = undefined;
  }

  /** What the body writes goes through memory, where both paths meet. */
  private runWhen(condition: Value, body: (m: Operations) => void, written: number): void {
    const { writer, cycles } = this;
    let credit = 0;
    writer.flush(written);
    writer.when(condition, () => {
      body(this);
      writer.flush(written);
      if (this.cycles > cycles) writer.burn(this.cycles - cycles);
      credit = writer.path.credit - (this.cycles - cycles);
    });
    const { path } = writer;
    path.credit = credit;
    for (const slot of slotsIn(written)) path.values[slot] = undefined;
    path.comparedFlags &= ~written;
  }
}
