import { isFrameBelow } from '../../cpu/exceptions/frame';
import type { Stop } from '../../cpu/debug-hooks';
import { INTERNAL_STOP } from './run-control';
import type { View } from './halt';
import { type Plan, withCleanUp } from '../history/timeline';
import { callBefore, instructionAt } from '../program';
import {
  Activation,
  instructionsOf,
  isSameLine,
  isVeneer,
  functionCodeAt,
  SteppedLine,
  statementsOf,
  type FunctionCode,
  type FrameLine,
} from './source-line';
import type { PlanContext } from './step-plan';

/** More handlers than this in a row are an interrupt storm or a loop of faults, which may never end. */
const MOST_HANDLERS_PASSED = 32;

/** The CPU was about to run the instruction at `address`. */
interface Visit {
  readonly cycle: number;
  readonly address: number;
}

/** Reverse stepping. Each step returns undefined if history does not reach that far. */
export class BackwardSteps {
  constructor(private readonly controls: PlanContext) {}

  /** Handlers and other tasks that ran in between are passed over, unless the step is to go into one. */
  *instruction(intoHandler: boolean): Plan<View | undefined> {
    const { machine, timeline } = this.controls;
    const { registers, flow } = machine.cpu;
    const { ipsr, sp } = registers;
    const depth = flow.active.length;
    for (let passed = 0; ; passed++) {
      if (!(yield* timeline.seekLastInstruction())) return undefined;
      if (intoHandler || flow.active.length <= depth || passed === MOST_HANDLERS_PASSED) return {};
      const { cycle } = machine.clock;
      const entry = yield* this.lastInterruption(ipsr, sp);
      // A task that has only just started was never interrupted.
      yield* timeline.seek(entry ?? cycle);
      if (entry === undefined) return {};
    }
  }

  /** Goes to the start of this line, or of the one before it, over calls. From a function's first line it goes to the call. */
  *line(view: View, intoHandler: boolean): Plan<View | undefined> {
    const { machine, symbols } = this.controls;
    const { clock, cpu } = machine;
    let line = new SteppedLine(symbols, cpu.registers.pc, view);
    const { function: shown, hiddenFrames } = line.start;
    if (!intoHandler && shown?.inlined && shown.entry === cpu.registers.pc) return { hiddenFrames: hiddenFrames + 1 };
    for (let before = clock.cycle, leaves = intoHandler; ; leaves = false) {
      const hasLines = line.start.position !== undefined || line.start.function !== undefined;
      if (!hasLines) return before > clock.cycle ? {} : yield* this.instructionOverCall(intoHandler);
      const found = leaves ? 'entry' : yield* this.startOfLine(line, before);
      if (found !== 'entry') return found;
      if (!(yield* this.instruction(leaves))) return undefined;
      while (isVeneer(symbols, cpu.registers.pc)) if (!(yield* this.instruction(false))) return undefined;
      line = new SteppedLine(symbols, cpu.registers.pc);
      before = clock.cycle + 1;
    }
  }

  private *instructionOverCall(intoHandler: boolean): Plan<View | undefined> {
    const { machine, timeline } = this.controls;
    const call = callBefore(machine, machine.cpu.registers.pc);
    const activation = new Activation(this.controls);
    const view = yield* this.instruction(intoHandler);
    if (!view || !call || intoHandler || instructionAt(machine, machine.cpu.registers.pc)?.flow !== 'return')
      return view;
    const visit = yield* this.lastVisit([call.address], activation, machine.clock.cycle);
    if (visit) yield* timeline.seek(visit.cycle);
    return visit && {};
  }

  /** Seeks the start of the last line that this call of the function began before `before`, or else its entry. */
  private *startOfLine(line: SteppedLine, before: number): Plan<View | 'entry' | undefined> {
    const { machine, symbols, timeline } = this.controls;
    const { pc } = machine.cpu.registers;
    const code = functionCodeAt(symbols, pc);
    const { entry = -1 } = code;
    if (pc === entry && before === machine.clock.cycle) return 'entry';
    const body = symbols.bodyOf(entry);
    const activation = new Activation(this.controls);
    const statements = statementsOf(symbols, code).filter((address) => address < entry || address >= body);
    const entries = entry < 0 ? [] : [entry];

    const last = yield* this.lastVisit([...statements, ...entries], activation, before);
    if (!last) return undefined;
    if (!statements.includes(last.address)) {
      yield* timeline.seek(last.cycle);
      return 'entry';
    }
    const frameLine = line.frameLineAt(last.address);
    const own = new Set(statements.filter((address) => isSameLine(line.frameLineAt(address), frameLine)));
    const others = statements.filter((address) => !own.has(address));
    const bounds = [...others, ...entries, ...this.returnsFromOtherLines(code, line, frameLine)];
    const earlier = yield* this.lastVisit(bounds, activation, last.cycle + 1);
    yield* timeline.seek(earlier?.cycle ?? last.cycle);
    yield* timeline.withBreakpoints(own, this.firstVisit(own, activation, last.cycle));
    return { hiddenFrames: line.frameLineAt(machine.cpu.registers.pc).hiddenFrames };
  }

  /** Return addresses of calls on other lines. The search can end at these, without replaying a long call. */
  private returnsFromOtherLines(code: FunctionCode, line: SteppedLine, frameLine: FrameLine): number[] {
    const instructions = [...instructionsOf(this.controls, code)];
    const targets = new Set(instructions.map(({ target }) => target));
    return instructions
      .filter(({ flow, address }) => flow === 'call' && !isSameLine(line.frameLineAt(address), frameLine))
      .map(({ address, size }) => address + size)
      .filter((address) => !targets.has(address));
  }

  private *lastVisit(addresses: readonly number[], activation: Activation, before: number): Plan<Visit | undefined> {
    const { machine, timeline } = this.controls;
    const wanted = new Set(addresses);
    const look = (stops: Stop[]): Visit | undefined => {
      const address = machine.cpu.registers.pc;
      const isVisit =
        stops.some(({ reason }) => reason === 'breakpoint') && wanted.has(address) && activation.isCurrent;
      return isVisit ? { cycle: machine.clock.cycle, address } : undefined;
    };
    return yield* timeline.searchBack(before, look, wanted);
  }

  private *firstVisit(addresses: ReadonlySet<number>, activation: Activation, latest: number): Plan {
    const { machine, timeline } = this.controls;
    const isThere = (): boolean =>
      timeline.isAtInstruction && addresses.has(machine.cpu.registers.pc) && activation.isCurrent;
    while (machine.clock.cycle < latest && !isThere()) yield* timeline.run(latest);
  }

  /** The cycle at which a handler was last entered from the code with this exception level and stack pointer. */
  private *lastInterruption(level: number, sp: number): Plan<number | undefined> {
    const { machine, timeline } = this.controls;
    const { hooks, flow } = machine.cpu;
    const onEntry = (): void => {
      const frame = flow.active.at(-1)?.frameAddress ?? 0;
      if (isFrameBelow(sp, frame) && (flow.active.at(-2)?.exception ?? 0) === level) hooks.halt(INTERNAL_STOP);
    };
    const look = (stops: Stop[]): number | undefined =>
      stops.some((stop) => stop.reason === 'requested' && stop.by === INTERNAL_STOP) ? machine.clock.cycle : undefined;
    const remove = timeline.traps.add(() => hooks.onExceptionEntry.add(onEntry));
    return yield* withCleanUp(timeline.searchBack(machine.clock.cycle, look), remove);
  }
}
