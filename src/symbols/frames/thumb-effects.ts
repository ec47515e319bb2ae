/** What an instruction does to the stack and to the flow of control, found by running its meaning on symbolic values. */
import { advanceIt } from '../../cpu/isa/conditions';
import { decode, instructionSize } from '../../cpu/isa/decoder';
import type { Instruction } from '../../cpu/isa/instruction';
import type { AccessSize, Operations, Value } from '../../cpu/isa/operations';
import { PC, SP } from '../../cpu/register-file';
import { Expression, inLocal, splitOffset, SymbolicArithmetic } from '../../cpu/translator/expression';
import { Op } from '../../cpu/translator/wasm';
import type { Peekable } from '../types/types';

export const CALLEE_SAVED = [4, 5, 6, 7, 8, 9, 10, 11];
const ERASED = 0xffff;
const MAX_CACHED = 50_000;

export type Effect =
  /** `writes` lists the registers that it changes, where that is known. */
  | { readonly kind: 'other'; readonly writes?: readonly number[] }
  | { readonly kind: 'push' | 'pop'; readonly registers: readonly number[]; readonly bytes: number }
  /** `to = from + amount`. The amount is undefined when it is in a register. */
  | { readonly kind: 'add'; readonly to: number; readonly from: number; readonly amount: number | undefined }
  | { readonly kind: 'branch'; readonly target: number; readonly conditional: boolean }
  | { readonly kind: 'call'; readonly target: number | undefined }
  /** Through the table that follows, whose entries have this many bytes. */
  | { readonly kind: 'switch'; readonly entrySize: number }
  | { readonly kind: 'it'; readonly count: number }
  /** A computed jump, a trap, or a return that pops nothing. */
  | { readonly kind: 'leave'; readonly isReturn: boolean };

export interface AnalysedInstruction {
  readonly size: number;
  readonly effect: Effect;
  /** It is a load from a literal pool, or ADR. */
  readonly isPcRelative: boolean;
}

const operandOf = (value: Value | undefined, opcode: number, index: number): Value | undefined =>
  value instanceof Expression && value.opcode === opcode ? value.operands[index] : undefined;

/** The register whose old value this is, if it is one. */
const registerOf = (value: Value | undefined): number | undefined =>
  value instanceof Expression && value.opcode === Op.localGet ? value.local : undefined;

/** As a register's old value plus a constant. */
function linear(value: Value | undefined): [register: number | undefined, offset: number] {
  const [base, offset] = value instanceof Expression ? splitOffset(value) : [undefined, 0];
  return [registerOf(base), offset];
}

/** The back end of `Operations` that records what one instruction writes and accesses. */
class Tracer extends SymbolicArithmetic implements Operations {
  /** New values by register, PC included. */
  readonly writes = new Map<number, Value>();
  access: { address: Value; size: AccessSize; stored?: Value[] } | undefined;
  /** It goes on outside its own meaning, as SVC does in its handler, so any register may change. */
  isOpaque = false;

  get = inLocal;
  condition = (): Value => 1;
  compared = (): void => undefined;
  charge = this.compared;
  checkExceptions = this.compared;
  branch = (target: Value): void => this.set(PC, target);
  branchExchange = this.branch;

  set(slot: number, value: Value): void {
    // Each write to SP clears its low bits, which compilers never set.
    const unmasked = slot === SP && operandOf(value, Op.and, 1) === ~3 ? operandOf(value, Op.and, 0) : undefined;
    if (slot <= PC) this.writes.set(slot, unmasked ?? value);
  }

  load(address: Value, size: AccessSize): Value {
    this.access = { address, size };
    return new Expression(Op.load, []);
  }

  store(address: Value, size: AccessSize, value: Value): void {
    this.access = { address, size, stored: [value] };
  }

  loadWords(address: Value, count: number): Value[] {
    return Array.from({ length: count }, () => this.load(address, 4));
  }

  storeWords(address: Value, stored: Value[]): void {
    this.access = { address, size: 4, stored };
  }

  when(_condition: Value, body: (m: Operations) => void): void {
    body(this);
  }

  rarely(condition: Value): void {
    this.isOpaque ||= condition === 1;
  }
}

function pushOrPop({ writes, access }: Tracer): Effect | undefined {
  const [[source, change], [base, offset]] = [linear(writes.get(SP)), linear(access?.address)];
  if (source !== SP || base !== SP || access?.size !== 4 || offset !== Math.min(change, 0)) return undefined;
  if (access.stored) {
    const registers = access.stored.map((value) => registerOf(value) ?? PC);
    return change < 0 ? { kind: 'push', registers, bytes: -change } : undefined;
  }
  return change > 0 ? { kind: 'pop', registers: [...writes.keys()].filter((r) => r !== SP), bytes: change } : undefined;
}

/** Compilers make a switch of TBB or TBH from PC, or of `ldr pc, [rN, rM, lsl #2]`. */
function computedJump({ writes, access }: Tracer, { flow }: Instruction): Effect {
  const added = operandOf(access?.address, Op.add, 1);
  const isSwitch = access?.size === 4 ? operandOf(added, Op.shl, 1) === 2 : typeof added === 'number';
  if (access && isSwitch) return { kind: 'switch', entrySize: access.size };
  return { kind: 'leave', isReturn: flow === 'return' && writes.size === 1 };
}

function addition({ writes, access }: Tracer): Effect | undefined {
  if (access || writes.size !== 1) return undefined;
  const [[to, value]] = writes;
  const [from, amount] = linear(value);
  if (from !== undefined) return { kind: 'add', to, from, amount };
  // MSR PSP selects which stack pointer to set, and code never uses it on the stack that it runs on.
  const movesStack = to === SP && operandOf(value, Op.select, 0) === undefined;
  const accumulates = registerOf(operandOf(value, Op.add, 0)) === to;
  return movesStack || accumulates ? { kind: 'add', to, from: to, amount: undefined } : undefined;
}

const itLength = (state: number): number => (state === 0 ? 0 : 1 + itLength(advanceIt(state)));

function effectOf(instruction: Instruction): Effect {
  const { flow, jump, target, startsIt, mnemonic } = instruction;
  if (flow === 'call') return { kind: 'call', target };
  if (jump && target !== undefined) return { kind: 'branch', target, conditional: jump === 'conditional' };
  if (startsIt) return { kind: 'it', count: itLength(startsIt) };
  if (mnemonic === 'udf') return { kind: 'leave', isReturn: false };
  const trace = new Tracer();
  instruction.execute(trace);
  if (trace.isOpaque) return { kind: 'other' };
  const known = pushOrPop(trace) ?? (trace.writes.has(PC) ? computedJump(trace, instruction) : addition(trace));
  return known ?? { kind: 'other', writes: [...trace.writes.keys()] };
}

export function readUnsigned(memory: Peekable, address: number, size: number): number | undefined {
  return address < 0 ? undefined : memory.read(address, size)?.reduceRight((value, byte) => value * 256 + byte, 0);
}

/** By address, since each unwinding walks the same code again. */
const cache = new Map<number, AnalysedInstruction & { bits: number }>();

export function instructionAt(memory: Peekable, address: number): AnalysedInstruction | undefined {
  const first = readUnsigned(memory, address, 2);
  if (first === undefined || first === ERASED) return undefined;
  const size = instructionSize(first);
  const second = size === 4 ? readUnsigned(memory, address + 2, 2) : 0;
  if (second === undefined) return undefined;
  const bits = first | (second << 16);
  const known = cache.get(address);
  if (known?.bits === bits) return known;
  const instruction = decode(address, first, second, false);
  const effect = effectOf(instruction);
  const analysed = { bits, size, effect, isPcRelative: instruction.target !== undefined && !('target' in effect) };
  if (cache.size === MAX_CACHED) cache.clear();
  cache.set(address, analysed);
  return analysed;
}
