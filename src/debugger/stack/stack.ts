import { PC, SP } from '../../cpu/register-file';
import type { ActiveException } from '../../cpu/exceptions/exception-flow';
import { EXC_RETURN, FRAME_REGISTERS, isExceptionReturn, isFrameBelow, stackAbove } from '../../cpu/exceptions/frame';
import { hex, lazy } from '../../engine';
import type { Call, FrameContext, InlineFrame, RegisterValues, SourcePosition, UnwoundFrame } from '../../symbols';
import { CALLEE_SAVED } from '../../symbols/frames/thumb-effects';
import { isSparedBy } from '../../symbols/frames/thumb-frames';
import { callBefore, memoryOf, onLine, type Program } from '../program';

const SCRATCH = [0, 1, 2, 3, 12];
const BACKTRACE_LIMIT = 40;
/** These move their return address from the call to a case. */
const SWITCH_HELPER = /^__(gnu_thumb1_case|ARM_(common_)?switch)/;

/** For each of r0 to r15: the address where it is saved, `live` if still in the CPU, or undefined if lost. */
type Homes = readonly (number | 'live' | undefined)[];

interface RegisterSet {
  readonly values: RegisterValues;
  readonly homes: Homes;
}

/** A physical frame: one call of a function that is not inlined. */
export class MachineFrame implements FrameContext {
  /** Where execution resumes. In a caller, `pc` is one less, to lie within the call. */
  readonly address = ((this.registers.values[PC] ?? 0) & ~1) >>> 0;
  readonly pc: number = this.address - Number(this.callee !== undefined);
  readonly read = memoryOf(this.program.machine).read;

  constructor(
    private readonly program: Program,
    readonly registers: RegisterSet,
    /** The handlers that it is in, outermost first. */
    readonly exceptions: readonly ActiveException[] = [],
    private readonly callee?: MachineFrame,
  ) {}

  /** Whether the CPU is in this frame. */
  get isLive(): boolean {
    return this.registers.homes[PC] === 'live';
  }

  get cfa(): number | undefined {
    return this.unwound()?.cfa;
  }

  /** As saved: with the Thumb bit, or an EXC_RETURN value. */
  get returnAddress(): number | undefined {
    return this.unwound()?.registers[PC];
  }

  register(number: number): number | undefined {
    return this.registers.values[number] ?? this.spared(number);
  }

  protected get calledAddress(): number | undefined {
    return callBefore(this.program.machine, this.address)?.target;
  }

  /** A caller may keep a value in a scratch register that it knows its callee to leave alone. */
  private spared(number: number): number | undefined {
    const target = SCRATCH.includes(number) && this.callee && this.calledAddress;
    return target && isSparedBy(target, number, this) ? this.callee.register(number) : undefined;
  }

  /** Undefined for a handler, for the outermost frame, and for a corrupt stack. */
  readonly caller = lazy((): MachineFrame | undefined => {
    const unwound = this.unwound();
    const address = ((this.returnAddress ?? 0) & ~1) >>> 0;
    const { machine, symbols } = this.program;
    if (!unwound || !(callBefore(machine, address) || SWITCH_HELPER.test(symbols.symbolAt(this.pc)?.name ?? '')))
      return undefined;
    // Only a leaf function can have an empty frame, and a caller is no leaf.
    const grown = unwound.cfa - (this.register(SP) ?? 0);
    if (grown < 0 || (grown === 0 && this.pc !== this.address)) return undefined;
    const values = unwound.registers.with(PC, address);
    return new MachineFrame(this.program, { values, homes: this.callerHomes(unwound) }, this.exceptions, this);
  });

  /** The functions between this one and its caller, innermost first. */
  tailCallers(): MachineFrame[] {
    const { program } = this;
    const caller = this.caller();
    if (!caller) return [];
    return program.symbols.tailCalls(this.pc, caller).map((call) => new TailCaller(program, call, this, caller));
  }

  /** For the outermost frame of a handler, the code that it interrupted. The CPU's record says where that is. */
  interrupted(): MachineFrame | undefined {
    const active = this.exceptions.at(-1);
    if (!active) return undefined;
    const unwound = isExceptionReturn(this.returnAddress ?? 0) ? this.unwound() : undefined;
    const kept = { values: unwound?.registers ?? [], homes: unwound ? this.callerHomes(unwound) : [] };
    const registers =
      unstackedRegisters(this.program, active) ?? stackedRegisters(this.program, active.frameAddress, kept);
    const outer = (active.excReturn | 0) === EXC_RETURN.handler ? this.exceptions.slice(0, -1) : [];
    return registers && new MachineFrame(this.program, registers, outer);
  }

  private readonly unwound = lazy(() => this.program.symbols.unwind(this.pc, this.registers.values, this));

  private callerHomes({ savedAt }: UnwoundFrame): Homes {
    return savedAt.map((at, number) =>
      CALLEE_SAVED.includes(number) ? (at ?? this.registers.homes[number]) : undefined,
    );
  }
}

/** A function that left by a tail call. It restored its caller's registers, and its stack space has been reused. */
class TailCaller extends MachineFrame {
  override readonly caller: () => MachineFrame;

  constructor(
    program: Program,
    private readonly call: Call,
    callee: MachineFrame,
    caller: MachineFrame,
  ) {
    const { values, homes } = caller.registers;
    super(program, { values: values.with(SP, undefined).with(PC, call.after), homes }, caller.exceptions, callee);
    this.caller = () => caller;
  }

  override get cfa(): undefined {
    return undefined;
  }

  protected override get calledAddress(): number | undefined {
    return this.call.target;
  }
}

/** Reads an exception frame. `kept` has r4 to r11. */
export function stackedRegisters({ machine }: Program, address: number, kept: RegisterSet): RegisterSet | undefined {
  const { debugPort, scb } = machine.cpu;
  const xpsr = debugPort.peekWord(address + 4 * FRAME_REGISTERS.length);
  if (xpsr === undefined || debugPort.peekWord(address) === undefined) return undefined;
  const values = Array.from({ length: 16 }, (_, number) => kept.values[number]);
  const homes = Array.from({ length: 16 }, (_, number) => kept.homes[number]);
  FRAME_REGISTERS.forEach((number, index) => {
    homes[number] = address + 4 * index;
    values[number] = debugPort.peekWord(address + 4 * index);
  });
  values[SP] = stackAbove(address, xpsr, scb.regs.CFGCTRL.STKALIGN) >>> 0;
  return { values, homes };
}

/** Where stacking failed there is no frame, but the fault has the registers. */
function unstackedRegisters({ machine }: Program, { frameAddress }: ActiveException): RegisterSet | undefined {
  const { first, last } = machine.cpu.faults;
  const fault = [last, first].find(
    (each) => (each?.cause === 'BSTKE' || each?.cause === 'MSTKE') && isFrameBelow(each.registers[SP], frameAddress),
  );
  return fault ? { values: fault.registers.slice(0, 16), homes: [] } : undefined;
}

const ALL_LIVE: Homes = new Array<'live'>(16).fill('live');

/** The frame that the CPU is in. Valid only until the machine runs or is changed. */
export function topFrame(program: Program): MachineFrame {
  const { registers, flow } = program.machine.cpu;
  const values = ALL_LIVE.map((_, number) => registers.get(number) >>> 0);
  return new MachineFrame(program, { values, homes: ALL_LIVE }, registers.ipsr === 0 ? [] : [...flow.active]);
}

/** A line of a call stack: a function, an inlined call, or the entry into an exception. */
export interface StackFrame {
  readonly name: string;
  /** For an exception entry, the frame that was interrupted. */
  readonly machineFrame: MachineFrame;
  readonly source?: InlineFrame;
  readonly position?: SourcePosition;
  readonly exception?: number;
  /** The function has left by a tail call, so nothing returns to it. */
  readonly hasLeft?: boolean;
}

function sourceFrames({ symbols }: Program, machineFrame: MachineFrame): StackFrame[] {
  const { pc, address } = machineFrame;
  const frames = symbols.framesAt(pc);
  if (frames.length > 0) {
    return frames.map((source) => ({
      name: source.function.name,
      machineFrame,
      source,
      position: onLine(source.position),
    }));
  }
  return [{ name: symbols.symbolAt(pc)?.name ?? hex(address), machineFrame, position: onLine(symbols.lineAt(pc)) }];
}

/** Innermost first, through every exception, on whichever stack. Each frame is unwound only when it is asked for. */
export function* walkStack(program: Program, start = topFrame(program)): Generator<StackFrame, void> {
  for (let frame: MachineFrame | undefined = start; frame;) {
    yield* sourceFrames(program, frame);
    const caller: MachineFrame | undefined = frame.caller();
    for (const left of frame.tailCallers())
      for (const line of sourceFrames(program, left)) yield { ...line, hasLeft: true };
    const exception = frame.exceptions.at(-1)?.exception ?? 0;
    frame = caller ?? frame.interrupted();
    if (frame && !caller)
      yield { name: `<${program.machine.chip.exceptionName(exception)} exception>`, machineFrame: frame, exception };
  }
}

/** The call stack as text, a frame a line. The middle of a very deep one is left out. */
export function formatBacktrace(
  program: Program,
  formatPosition = ({ file, line }: SourcePosition): string => `${file}:${line}`,
): string {
  const lines = [...walkStack(program)].map(({ name, machineFrame, position, exception, hasLeft }, index) => {
    const where = position ? ` at ${formatPosition(position)}` : '';
    const address = hex(machineFrame.address);
    const text = exception !== undefined || name === address ? name : `${address} in ${name}`;
    return `  #${index} ${text}${where}${hasLeft ? ' (tail call)' : ''}`;
  });
  const excess = lines.length - BACKTRACE_LIMIT;
  if (excess > 1) lines.splice(BACKTRACE_LIMIT / 2, excess, `  ... ${excess} more frames ...`);
  return lines.join('\n');
}
