import { isExceptionReturn } from '../../cpu/exceptions/frame';
import { LR } from '../../cpu/register-file';
import { InputError, inRanges } from '../../engine';
import type { Halt, View } from './halt';
import type { Plan } from '../history/timeline';
import { callBefore, instructionAt, onLine } from '../program';
import { topFrame } from '../stack/stack';
import {
  Activation,
  instructionsOf,
  isSameLine,
  isVeneer,
  functionCodeAt,
  SteppedLine,
  startsStatement,
  statementsOf,
} from './source-line';
import type { PlanContext, StepPlan } from './step-plan';

export type StepKind = 'in' | 'over' | 'out';

/** After this many single steps a line is taken for a loop, and runs at full speed between breakpoints. */
const MOST_SINGLE_STEPS = 64;
const LONGEST_PROLOGUE = 128;
const LONGEST_VENEER = 8;

type Landing = Omit<Halt, 'reason'>;

/** Forward stepping, by watching what the CPU does rather than predicting it. */
export class ForwardSteps {
  constructor(
    private readonly controls: PlanContext,
    private readonly plan: StepPlan,
  ) {}

  /** Throws `InputError` if there is nothing to step out to. */
  static checkStepOut(controls: PlanContext, { hiddenFrames = 0 }: View): void {
    const frame = topFrame(controls);
    const isInlined = controls.symbols.framesAt(frame.pc).at(hiddenFrames)?.function.inlined;
    if (!isInlined && !frame.caller() && frame.exceptions.length === 0) {
      throw new InputError('There is no caller to step out to: this is the outermost frame.');
    }
  }

  /** Code without lines is stepped by instruction. */
  *step(kind: StepKind, byInstruction: boolean, view: View): Plan<Landing> {
    const { symbols } = this.controls;
    const line = new SteppedLine(symbols, this.pc, view);
    if (kind === 'out' && !line.start.function?.inlined) return yield* this.outOfFunction();
    const hasLines = line.start.position !== undefined || symbols.functionAt(this.pc) !== undefined;
    if (kind !== 'out' && (byInstruction || !hasLines)) return yield* this.instruction(kind);
    if (kind === 'in' && line.start.hiddenFrames > 0) return { hiddenFrames: line.start.hiddenFrames - 1 };
    return yield* this.line(kind, line);
  }

  private get pc(): number {
    return this.controls.machine.cpu.registers.pc;
  }

  private hasLine(address: number): boolean {
    return onLine(this.controls.symbols.lineAt(address)) !== undefined;
  }

  private *instruction(kind: StepKind): Plan<Landing> {
    const { machine } = this.controls;
    const instruction = instructionAt(machine, this.pc);
    const { sp } = machine.cpu.registers;
    yield* this.plan.instruction(kind === 'in');
    if (kind === 'over' && instruction?.flow === 'call')
      yield* this.plan.finishCall(instruction.address + instruction.size, sp);
    return {};
  }

  private *outOfFunction(): Plan<Landing> {
    const { symbols } = this.controls;
    const frame = topFrame(this.controls);
    const caller = frame.caller();
    if (!caller || frame.cfa === undefined) return yield* this.plan.finishHandler();
    const returnedFrom = symbols.functionAt(this.pc);
    yield* this.plan.instruction();
    yield* this.plan.finishCall(caller.address, frame.cfa);
    const { hiddenFrames } = new SteppedLine(symbols, caller.pc).frameLineAt(this.pc);
    return { hiddenFrames, returnedFrom: this.pc === caller.address ? returnedFrom : undefined };
  }

  private *line(kind: StepKind, first: SteppedLine): Plan<Landing> {
    const { symbols } = this.controls;
    let line = first;
    for (let count = 1; ; count++) {
      const move = count % MOST_SINGLE_STEPS === 0 ? yield* this.runToEdge(kind, line) : yield* this.move(kind);
      if (move === 'entered') return yield* this.passPrologue();
      if (move === 'returned') {
        if (!(yield* this.reachCodeWithLines())) return {};
        // The rest of the calling line belongs to this step.
        line = new SteppedLine(symbols, this.pc - 1);
        if (startsStatement(symbols, this.pc)) return { hiddenFrames: line.frameLineAt(this.pc).hiddenFrames };
      }
      const landing = this.landingAt(this.pc, kind, line);
      if (landing) return landing;
    }
  }

  private landingAt(address: number, kind: StepKind, line: SteppedLine): Landing | undefined {
    if (!startsStatement(this.controls.symbols, address)) return undefined;
    const frameLine = line.frameLineAt(address);
    const { hiddenFrames } = frameLine;
    if (kind === 'out' ? frameLine.function !== line.start.function : !isSameLine(frameLine, line.start))
      return { hiddenFrames };
    return kind === 'in' && hiddenFrames > 0 ? { hiddenFrames: hiddenFrames - 1 } : undefined;
  }

  /** One instruction, or a whole call if the step does not go into it. */
  private *move(kind: StepKind): Plan<'stayed' | 'entered' | 'returned'> {
    const { machine, symbols } = this.controls;
    const { registers } = machine.cpu;
    const instruction = instructionAt(machine, this.pc);
    const code = functionCodeAt(symbols, this.pc);
    yield* this.plan.instruction(kind === 'in');
    if (!instruction || this.pc === instruction.address + instruction.size) return 'stayed';
    if (instruction.flow === 'return') return 'returned';
    const isCall = instruction.flow === 'call';
    // A large function may use BL as a far jump.
    if (inRanges(code.ranges, this.pc) && !(isCall && (code.entry ?? this.pc) === this.pc)) return 'stayed';
    if (!isCall && functionCodeAt(symbols, this.pc).entry !== this.pc && this.hasLine(this.pc)) return 'returned';
    const [link, sp] = [registers.get(LR) >>> 0, registers.sp];
    if (kind === 'in' && (yield* this.reachesLines())) return 'entered';
    // What is left is a call to pass over, or a tail call, which returns for this function too.
    if (isExceptionReturn(link) && registers.ipsr !== 0) return yield* this.plan.finishHandler();
    const returnAddress = (link & ~1) >>> 0;
    if (!callBefore(machine, returnAddress)) return 'entered';
    yield* this.plan.finishCall(returnAddress, sp);
    return isCall && registers.sp === sp ? 'stayed' : 'returned';
  }

  private *reachesLines(): Plan<boolean> {
    const { machine, symbols } = this.controls;
    const leadsOn = (): boolean => isVeneer(symbols, this.pc) || instructionAt(machine, this.pc)?.mnemonic === 'b.w';
    for (let count = 0; count < LONGEST_VENEER && !this.hasLine(this.pc) && leadsOn(); count++)
      yield* this.plan.instruction();
    return this.hasLine(this.pc);
  }

  private *passPrologue(): Plan<Landing> {
    const { symbols } = this.controls;
    const entry = this.pc;
    const body = symbols.bodyOf(entry);
    for (let count = 0; count < LONGEST_PROLOGUE && this.pc >= entry && this.pc < body; count++)
      yield* this.plan.instruction();
    return { hiddenFrames: Math.max(symbols.framesAt(this.pc).length - 1, 0) };
  }

  /** After a return into a library, as from a callback, goes on to the first caller that has source. */
  private *reachCodeWithLines(): Plan<boolean> {
    const hasSource = (address: number): boolean =>
      this.hasLine(address) || this.controls.symbols.functionAt(address) !== undefined;
    if (hasSource(this.pc)) return true;
    let frame = topFrame(this.controls);
    for (let caller = frame.caller(); caller; frame = caller, caller = frame.caller()) {
      if (!hasSource(caller.pc) || frame.cfa === undefined) continue;
      yield* this.plan.finishCall(caller.address, frame.cfa);
      return true;
    }
    return false;
  }

  /** Runs at full speed to where the step may end: another line, a call to step into, or the caller. */
  private *runToEdge(kind: StepKind, line: SteppedLine): Plan<'stayed' | 'returned'> {
    const { symbols } = this.controls;
    const code = functionCodeAt(symbols, this.pc);
    const activation = new Activation(this.controls);
    const edges = new Set(statementsOf(symbols, code).filter((address) => this.landingAt(address, kind, line)));
    for (const { address, flow, jump, target, mnemonic } of instructionsOf(this.controls, code)) {
      const leadsOut = jump !== undefined && target !== undefined && !inRanges(code.ranges, target);
      const enters = kind === 'in' && (flow === 'call' || leadsOut) && (target === undefined || this.hasLine(target));
      if (enters || flow === 'return' || leadsOut || (kind === 'in' && mnemonic === 'svc')) edges.add(address);
    }
    if (edges.has(this.pc)) return 'stayed';
    const { returnAddress } = activation;
    const exits = returnAddress === undefined || isExceptionReturn(returnAddress) ? [] : [returnAddress & ~1];
    const isAtEdge = (): boolean => activation.hasReturned || (edges.has(this.pc) && activation.isCurrent);
    yield* this.plan.runTo([...edges, ...exits], isAtEdge);
    return activation.hasReturned ? 'returned' : 'stayed';
  }
}
