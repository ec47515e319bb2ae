import { ANY_PENDING, PC } from '../register-file';
import { Seen, type CodeProfile } from '../code-profile';
import type { Value } from '../isa/operations';
import { LAYOUT } from '../memory-map';
import { successorsOf, type ControlFlow, type Loop } from './control-flow';
import { Exit, Mailbox, packStop } from './convention';
import { FLAGS } from './deferred-flags';
import { Emitter, type Branch, type EmitterOptions } from './emitter';
import type { EntryPoints, DispatchCase } from './entry-points';
import { inLocal, symbolic as m } from './expression';
import { FunctionWriter, REGISTERS, type RegionPlan } from './function-writer';
import { nextItState, type Step } from './region';
import { ENTRY_POINT } from './value-writer';
import { Op, type Label } from './wasm';

/** One check of the fuel covers at most this many cycles. Up to as many are interpreted before each event. */
const MAX_CYCLES_PER_CHECK = 48;
const MAX_COMPARED_TARGETS = 3;
const MAX_TABLE_ENTRIES = 2048;

/** What holds on every edge into a join. */
interface Join {
  readonly label: Label;
  registers: number;
  credit: number;
}

interface LoopHead {
  readonly label: Label;
  /** The registers that stay in locals around the loop, and those of them that are stored only on leaving it. */
  readonly registers: number;
  readonly dirty: number;
  /** It only polls: it stores nothing, and no iteration depends on the one before. */
  readonly waits: boolean;
}

/** Writes a region as one function, by nesting each step inside the one that dominates it. */
export class RegionWriter {
  private readonly writer = new FunctionWriter();
  private readonly flow: ControlFlow;
  private readonly joins = new Map<Step, Join>();
  private readonly heads = new Map<Step, LoopHead>();
  /** For each step, the cycles that a check there should cover, and the registers read before they are written. */
  private readonly lookahead = new Map<Step, number>();
  private readonly live = new Map<Step, number>();
  private rootLabel: Label | undefined;

  constructor(
    private readonly entryPoints: EntryPoints,
    private readonly profile: CodeProfile,
    private readonly options: EmitterOptions,
  ) {
    this.flow = entryPoints.flow;
    for (const step of this.flow.ordered.toReversed()) this.lookBeyond(step);
  }

  write(): RegionPlan {
    const { code } = this.writer;
    if (this.entryPoints.isReentered) this.rootLabel = code.open(Op.loop);
    this.writeFrom(this.entryPoints.root);
    if (this.rootLabel) code.close();
    code.op(Op.unreachable);
    return this.writer.plan;
  }

  private seen(step: Step): number {
    return this.profile.seen[LAYOUT.offsetOf(step.decoded.address) >> 1];
  }

  private lookBeyond(step: Step): void {
    const { decoded, findings, itState } = step;
    const onward = successorsOf(step).filter((successor) => !this.flow.isBackward(step, successor));
    const covered =
      this.seen(step) & Seen.OtherAccess || step.afterCall ? [] : onward.filter((next) => !this.flow.of(next).loop);
    const cost = decoded.cycles + (decoded.instruction.extraCycles ?? 0);
    const cycles = Math.max(1, ...covered.map((next) => cost + (this.lookahead.get(next) ?? 0)));
    this.lookahead.set(step, Math.min(cycles, MAX_CYCLES_PER_CHECK));
    const liveAfter = onward.reduce((mask, next) => mask | (this.live.get(next) ?? 0), 0);
    const stillLive = itState === 0 ? liveAfter & ~findings.writes : liveAfter | findings.writes | FLAGS;
    this.live.set(step, findings.reads | stillLive);
  }

  private writeFrom(step: Step): void {
    const { writer } = this;
    const { loop, joins } = this.flow.of(step);
    if (loop) this.openLoop(step, loop);
    for (const join of joins)
      this.joins.set(join, { label: writer.code.open(Op.block), registers: REGISTERS, credit: Infinity });
    this.writeDispatch(step, this.entryPoints.from(step));
    if (step === this.entryPoints.root) this.goOn(step, step.next, step.decoded.address);
    else this.writeStep(step);
    for (const join of joins.toReversed()) {
      const { registers, credit } = this.joins.get(join) as Join;
      writer.code.close();
      writer.takeOver(registers, credit);
      this.writeFrom(join);
    }
    if (loop) writer.code.close();
  }

  private openLoop(head: Step, loop: Loop): void {
    const steps = [...loop.steps];
    const reads = steps.reduce((mask, { findings }) => mask | findings.reads, 0);
    const writes = steps.reduce((mask, { findings }) => mask | findings.writes, 0);
    const live = this.live.get(head) ?? 0;
    const registers = loop.isTight ? reads & live & REGISTERS : 0;
    const dirty = registers & writes;
    const waits =
      loop.isTight &&
      this.entryPoints.from(head).length === 0 &&
      !this.options.counts &&
      (live & writes) === 0 &&
      !steps.some((step) => step.afterCall || step.findings.stores);
    this.writer.handOver(registers, dirty);
    this.heads.set(head, { label: this.writer.code.open(Op.loop), registers, dirty, waits });
    this.writer.takeOver(registers, 0, dirty);
    if (waits) this.writer.beginPollingLoop();
  }

  private writeDispatch(head: Step, cases: readonly DispatchCase[]): void {
    if (cases.length === 0) return;
    const { writer } = this;
    const ways = cases.map(({ to, numbers, arrives }) => ({
      keys: numbers,
      write: () => {
        if (arrives) writer.code.constant(0).setLocal(ENTRY_POINT);
        this.goOn(head, to, to.decoded.address);
      },
    }));
    writer.when(inLocal(ENTRY_POINT), () => writer.choose(inLocal(ENTRY_POINT), ways), true);
  }

  private writeStep(step: Step): void {
    const { writer } = this;
    const { decoded, itState } = step;
    writer.limitTemporaries();
    if (step.findings.handsOver) return writer.stop(Exit.Interpret, decoded.address, itState);
    if (writer.path.credit < 1) {
      const cycles = this.lookahead.get(step) ?? 1;
      writer.whenFewerCyclesThan(cycles, () => writer.stop(Exit.OutOfFuel, decoded.address, itState), true);
      writer.path.credit = cycles;
    }
    const emitter = new Emitter(writer, this.options, decoded, itState, this.seen(step), (branch) =>
      this.writeBranch(step, branch),
    );
    if (!emitter.write()) return;
    const next = decoded.address + decoded.size;
    if (emitter.checksExceptions) {
      writer.when(writer.loadWord(ANY_PENDING), () => writer.stop(Exit.CheckExceptions, next, nextItState(step)));
    }
    this.goOn(step, step.next, next, nextItState(step));
  }

  private goOn(from: Step, to: Step | undefined, address: number, itState = 0): void {
    const { writer, flow } = this;
    if (!to || !flow.canFollow(from, to)) {
      const entryPoint = to ? this.entryPoints.steps.indexOf(to) : -1;
      if (entryPoint >= 0 && this.rootLabel) this.reenter(entryPoint, this.rootLabel);
      else if (itState !== 0) writer.stop(Exit.Interpret, address, itState);
      else if (this.profile.seen[LAYOUT.offsetOf(address) >> 1] & Seen.Executed) writer.jump(address);
      else writer.leave(address | 1);
    } else if (flow.isBackward(from, to)) {
      const { label, registers, dirty, waits } = this.heads.get(to) as LoopHead;
      writer.handOver(registers, dirty);
      if (waits) writer.skipPollingLoop();
      writer.code.branch(label);
    } else if (flow.isJoin(to)) {
      const join = this.joins.get(to) as Join;
      join.registers &= writer.registersAtHand;
      join.credit = Math.min(join.credit, writer.path.credit);
      writer.handOver(join.registers);
      writer.code.branch(join.label);
    } else {
      this.writeFrom(to);
    }
  }

  private reenter(entryPoint: number, root: Label): void {
    this.writer.handOver(0);
    this.writer.code.constant(entryPoint).setLocal(ENTRY_POINT).branch(root);
  }

  private writeBranch(step: Step, { target, exchanges }: Branch): void {
    const { writer } = this;
    const thumbBit = exchanges ? 1 : 0;
    if (typeof target === 'number' && (target & 1) === thumbBit && target >= 0) {
      const inRegion = step.targets.get(target & ~1);
      return !inRegion && step.afterCall ? this.writeCall(step, target | 1) : this.goOn(step, inRegion, target & ~1);
    }
    writer.hold(target);
    const addresses = [...step.targets.keys()];
    const span = (Math.max(...addresses) - Math.min(...addresses)) / 2 + 1;
    if (addresses.length > MAX_COMPARED_TARGETS && span <= MAX_TABLE_ENTRIES) {
      const ways = addresses.map((address) => ({
        keys: [address / 2],
        write: () => this.goOn(step, step.targets.get(address), address),
      }));
      // The rotation sends an odd address beyond the table.
      writer.choose(m.ror(m.sub(target, thumbBit), 1), ways);
    } else {
      for (const address of addresses) {
        writer.when(m.eq(target, address | thumbBit), () => this.goOn(step, step.targets.get(address), address));
      }
    }
    if (!step.decoded.flow) {
      writer.storeWord(Mailbox.NewBranch, step.decoded.address);
      writer.storeWord(Mailbox.NewTarget, target);
    }
    // A bad exception return is reported at this instruction.
    if (exchanges) writer.storeWord(PC, step.decoded.address);
    else this.markPlainBranch(target);
    const onward = exchanges ? target : m.or(target, 1);
    if (step.afterCall) this.writeCall(step, onward);
    else writer.leave(onward);
  }

  private markPlainBranch(target: Value): void {
    const { writer } = this;
    writer.when(m.ltSigned(target, 0), () => writer.storeWord(Mailbox.Stop, packStop(0, 0, Exit.PlainBranch)), true);
  }

  private writeCall(step: Step, target: Value): void {
    const returnAddress = step.decoded.address + step.decoded.size;
    this.writer.call(target, returnAddress);
    this.goOn(step, step.afterCall, returnAddress);
  }
}
