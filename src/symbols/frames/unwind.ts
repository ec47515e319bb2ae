import { LR, PC, SP } from '../../cpu/register-file';
import { inRange } from '../../engine';
import type { FrameDescription, FrameRules, Rule } from '../dwarf/call-frames';
import { Budget, evaluateNumber } from '../dwarf';
import type { RegisterValues, UnwoundFrame } from '../model';
import { CALLEE_SAVED, instructionAt, readUnsigned } from './thumb-effects';
import { EMPTY_FRAME, frameAddress, type FrameShape, guessShape, shapeFrom } from './thumb-frames';
import type { Peekable } from '../types/types';

interface Recovered {
  readonly value: number | undefined;
  readonly savedAt?: number;
}

const savedIn = (memory: Peekable, address: number | undefined): Recovered =>
  address === undefined
    ? { value: undefined }
    : { value: readUnsigned(memory, address >>> 0, 4), savedAt: address >>> 0 };

/** `recover` is asked for r4 to r11, and for PC. */
function callerFrame(
  cfa: number,
  method: UnwoundFrame['method'],
  recover: (register: number) => Recovered,
): UnwoundFrame {
  const all = Array.from({ length: 16 }, (_, register): Recovered => {
    if (register === PC || CALLEE_SAVED.includes(register)) return recover(register);
    return { value: register === SP ? cfa : undefined };
  });
  return { cfa, method, registers: all.map(({ value }) => value), savedAt: all.map(({ savedAt }) => savedAt) };
}

function byRules(rules: FrameRules, pc: number, registers: RegisterValues, memory: Peekable): UnwoundFrame | undefined {
  const compute = (expression: Uint8Array, cfa?: number): number | undefined => {
    const frame = { pc, cfa, register: (number: number) => registers[number], read: memory.read.bind(memory) };
    return evaluateNumber(expression, { frame, budget: new Budget() }, cfa);
  };
  const base = typeof rules.cfa === 'number' ? registers[rules.cfa] : rules.cfa && compute(rules.cfa);
  if (base === undefined) return undefined;
  const cfa = typeof rules.cfa === 'number' ? (base + rules.cfaOffset) >>> 0 : base;

  const follow = (register: number, rule: Rule = { kind: 'same' }): Recovered => {
    switch (rule.kind) {
      case 'undefined':
        return { value: undefined };
      case 'same':
        return { value: registers[register] };
      case 'offset':
        return savedIn(memory, cfa + rule.offset);
      case 'valueOffset':
        return { value: (cfa + rule.offset) >>> 0 };
      case 'expression':
        return savedIn(memory, compute(rule.expression, cfa));
      case 'valueExpression':
        return { value: compute(rule.expression, cfa) };
      case 'register': {
        // CCS says once that its column 84 is in LR, and from then on only where LR goes.
        const moved = register > PC ? rules.registers.get(rule.register) : undefined;
        return moved?.kind === 'offset' ? follow(rule.register, moved) : { value: registers[rule.register] };
      }
    }
  };
  return callerFrame(cfa, 'cfi', (register) => {
    const column = register === PC ? rules.returnColumn : register;
    return follow(column, rules.registers.get(column));
  });
}

function byShape(shape: FrameShape, registers: RegisterValues, memory: Peekable): UnwoundFrame | undefined {
  const cfa = frameAddress(shape, registers);
  if (cfa === undefined) return undefined;
  return callerFrame(cfa, 'prologue', (wanted) => {
    const register = wanted === PC ? LR : wanted;
    const depth = shape.saves[register];
    if (depth !== undefined) return savedIn(memory, cfa - depth);
    return { value: register === LR && shape.called ? undefined : registers[register] };
  });
}

function isFrameless(description: FrameDescription, address: number): boolean {
  const rules = description.rulesAt(address);
  return rules?.cfa === SP && rules.cfaOffset === 0;
}

/** The code's own account of the frame, at the places where compilers are known to leave it out of theirs. */
function shapeWhereUndescribed(description: FrameDescription, pc: number, memory: Peekable): FrameShape | undefined {
  // Some descriptions start in the middle of a function.
  if (!isFrameless(description, description.start)) return undefined;
  // CCS leaves out the push of a variadic function's arguments.
  const first = instructionAt(memory, description.start);
  const omitsPush = first?.effect.kind === 'push' && isFrameless(description, description.start + first.size);
  // clang leaves out epilogues. Only a frame that was stopped, and so has an even pc, can be in one.
  const shape = omitsPush || pc % 2 === 0 ? shapeFrom(description.start, pc, memory) : undefined;
  return omitsPush || shape?.leaving ? shape : undefined;
}

function byDescription(
  description: FrameDescription,
  pc: number,
  registers: RegisterValues,
  memory: Peekable,
): UnwoundFrame | undefined {
  const shape = shapeWhereUndescribed(description, pc, memory);
  if (shape) return byShape(shape, registers, memory);
  const rules = description.rulesAt(pc);
  if (!rules) return undefined;
  const frame = byRules(rules, pc, registers, memory);
  // A function that never returns need not save LR, though Keil says that LR is unchanged. Its own calls overwrite it.
  const call = (frame?.registers[PC] ?? 0) - 2;
  const stale = frame && frame.cfa === registers[SP] && inRange(description, call) && isFrameless(description, call);
  return stale ? { ...frame, registers: frame.registers.with(PC, undefined) } : frame;
}

export interface CodeFacts {
  readonly description: FrameDescription | undefined;
  /** Of the function around pc. */
  readonly entry: number | undefined;
}

export function unwind(
  { description, entry }: CodeFacts,
  pc: number,
  registers: RegisterValues,
  memory: Peekable,
): UnwoundFrame | undefined {
  const described = description && byDescription(description, pc, registers, memory);
  if (described) return described;
  const shape =
    (entry === undefined ? undefined : shapeFrom(entry, pc, memory)) ??
    guessShape(pc, registers[LR], memory) ??
    // A leaf that pushes nothing, or a call to an address with no code.
    (registers[LR] === undefined ? undefined : EMPTY_FRAME);
  return shape && byShape(shape, registers, memory);
}
