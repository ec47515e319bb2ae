import type { AddressRange } from '../../engine';
import { SP } from '../../cpu/register-file';
import type { Disassembled } from '../../cpu/isa/disassembler';
import type { FunctionInfo, SourcePosition, Symbols } from '../../symbols';
import type { View } from './halt';
import { instructionAt, onLine, type Program } from '../program';
import { topFrame } from '../stack/stack';

/** How far around an address to look, in assembly code that does not say where its functions end. */
const UNKNOWN_REACH = 1024;

export function startsStatement(symbols: Symbols, address: number): boolean {
  const row = symbols.lineAt(address);
  return row?.start === address && row.isStatement && row.line > 0;
}

/** A veneer is a few instructions that the linker puts between a call and a far function. */
export const isVeneer = (symbols: Symbols, address: number): boolean =>
  !onLine(symbols.lineAt(address)) && /veneer|thunk|^Ven\$|\$Ven\$|Tramp/i.test(symbols.symbolAt(address)?.name ?? '');

/** The code of a function that is not inlined, from DWARF or else from the symbol table. */
export interface FunctionCode {
  readonly entry: number | undefined;
  readonly ranges: readonly AddressRange[];
}

export function functionCodeAt(symbols: Symbols, address: number): FunctionCode {
  const described = symbols.functionAt(address);
  if (described) return described;
  const symbol = symbols.symbolAt(address);
  const entry = symbol?.kind === 'function' ? symbol.address : undefined;
  const start = entry ?? Math.max(address - UNKNOWN_REACH, 0);
  const end = entry !== undefined && symbol?.size ? entry + symbol.size : address + UNKNOWN_REACH;
  return { entry, ranges: [{ start, end }] };
}

export function statementsOf(symbols: Symbols, { ranges }: FunctionCode): number[] {
  const addresses: number[] = [];
  for (const { start, end } of ranges) {
    for (let address = start; address < end; address = Math.max(symbols.lineAt(address)?.end ?? 0, address + 2)) {
      if (startsStatement(symbols, address)) addresses.push(address);
    }
  }
  return addresses;
}

export function* instructionsOf({ machine, symbols }: Program, { ranges }: FunctionCode): Generator<Disassembled> {
  for (const { start, end } of ranges) {
    for (let address = start; address < end;) {
      const mapping = symbols.mappingAt(address);
      const instruction = mapping?.kind === 'data' ? undefined : instructionAt(machine, address);
      if (instruction) yield instruction;
      address = instruction ? address + instruction.size : Math.max(((mapping?.end ?? end) + 1) & ~1, address + 2);
    }
  }
}

/** A source line as seen from one frame: inside a call that is inlined there, the line of the call. */
export interface FrameLine {
  readonly function: FunctionInfo | undefined;
  readonly position: SourcePosition | undefined;
  readonly hiddenFrames: number;
}

export const isSameLine = (a: FrameLine, b: FrameLine): boolean =>
  a.function === b.function && a.position?.line === b.position?.line && a.position?.file === b.position?.file;

/** The source line that a step starts from, with the inlined calls that the user is in. */
export class SteppedLine {
  readonly start: FrameLine;
  private readonly entered: readonly FunctionInfo[];

  constructor(
    private readonly symbols: Symbols,
    address: number,
    { hiddenFrames = 0, position }: View = {},
  ) {
    const frames = symbols.framesAt(address);
    this.entered = frames.slice(hiddenFrames).map((frame) => frame.function);
    const frameLine = this.frameLineAt(address);
    this.start = position ? { ...frameLine, position } : frameLine;
  }

  frameLineAt(address: number): FrameLine {
    const frames = this.symbols.framesAt(address);
    const known = frames.findIndex((frame) => this.entered.includes(frame.function));
    const hiddenFrames = known < 0 ? Math.max(frames.length - 1, 0) : known;
    const frame = frames.at(hiddenFrames);
    const position = onLine(frame?.position ?? this.symbols.lineAt(address));
    return { function: frame?.function, position, hiddenFrames };
  }
}

/** One call of a function, as distinct from recursive calls, handlers and other tasks that run the same code. */
export class Activation {
  private readonly frame = topFrame(this.program);
  readonly cfa = this.frame.cfa;
  readonly returnAddress = this.frame.returnAddress;
  private readonly sp = this.frame.register(SP);
  private readonly ipsr = this.program.machine.cpu.registers.ipsr;

  constructor(private readonly program: Program) {}

  /** Valid only while PC is in the function. */
  get isCurrent(): boolean {
    const { ipsr, sp } = this.program.machine.cpu.registers;
    return ipsr === this.ipsr && (sp === this.sp || topFrame(this.program).cfa === this.cfa);
  }

  get hasReturned(): boolean {
    const { ipsr, sp, pc } = this.program.machine.cpu.registers;
    return ipsr === this.ipsr && sp === this.cfa && pc === ((this.returnAddress ?? -1) & ~1) >>> 0;
  }
}
