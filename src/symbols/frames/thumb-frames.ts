/** Works out a frame from the code alone, by following every path from the function's entry until one reaches pc. */
import { LR, PC, SP } from '../../cpu/register-file';
import { firstOf } from '../../engine';
import { type Effect, instructionAt, readUnsigned } from './thumb-effects';
import type { Peekable } from '../types/types';

const MAX_INSTRUCTIONS = 20_000;
const MAX_SWITCH_CASES = 1024;
/** How far back to look for the start of a function that has no symbol. */
const MAX_FUNCTION_SIZE = 16 << 10;
const MAX_CANDIDATES = 8;
const MAX_SPILL_DISTANCE = 8;
const MAX_SPARING_INSTRUCTIONS = 500;
/** GCC and clang use r7, and clang may restore SP through r4. */
const FRAME_POINTERS = [7, 11, 4];

export interface FrameShape {
  /** For SP, and for the registers that were set from it: how far below the CFA each points. */
  readonly depths: readonly (number | undefined)[];
  /** For each register that was pushed: how far below the CFA. */
  readonly saves: readonly (number | undefined)[];
  /** A call has overwritten LR. */
  readonly called: boolean;
  /** The function has begun to take its frame down. */
  readonly leaving: boolean;
}

export const EMPTY_FRAME: FrameShape = {
  depths: Object.assign([], { [SP]: 0 }),
  saves: [],
  called: false,
  leaving: false,
};

function withEntry<T>(array: readonly T[], index: number, value: T): T[] {
  return Object.assign(array.slice(), { [index]: value });
}

function apply(shape: FrameShape, effect: Effect): FrameShape {
  const { depths } = shape;
  if (effect.kind === 'call') return { ...shape, called: true, leaving: false };
  if (effect.kind === 'add') {
    const [source, old] = [depths[effect.from], depths[effect.to]];
    const depth = source === undefined || effect.amount === undefined ? undefined : source - effect.amount;
    if (depth === old) return shape;
    const shrinks = depth !== undefined && depth < (old ?? Infinity);
    const leaving = effect.to === SP ? shrinks : shape.leaving;
    return { ...shape, depths: withEntry(depths, effect.to, depth), leaving };
  }
  const before = depths[SP];
  if ((effect.kind !== 'push' && effect.kind !== 'pop') || before === undefined) return shape;
  const pushes = effect.kind === 'push';
  const after = pushes ? before + effect.bytes : before - effect.bytes;
  const next = { ...shape, depths: withEntry(depths, SP, after), saves: shape.saves.slice(), leaving: !pushes };
  effect.registers.forEach((register, i) => {
    if (pushes) {
      if (register !== LR || !shape.called) next.saves[register] ??= after - 4 * i;
      return;
    }
    next.depths[register] = undefined;
    if (next.saves[register] !== before - 4 * i) return;
    next.saves[register] = undefined;
    if (register === LR) next.called = false;
  });
  return next;
}

/** A table does not say how long it is, but it ends where the first of its cases begins. */
function switchTargets(memory: Peekable, after: number, entrySize: number): number[] {
  const table = entrySize === 4 ? (after + 3) & ~3 : after;
  const targets: number[] = [];
  let end = table + MAX_SWITCH_CASES * entrySize;
  for (let address = table; address < end; address += entrySize) {
    const entry = readUnsigned(memory, address, entrySize) ?? 0;
    const target = entrySize === 4 ? entry - 1 : table + 2 * entry;
    const plausible = entrySize === 4 ? entry & 1 && Math.abs(target - table) < MAX_FUNCTION_SIZE : target > address;
    if (!plausible) break;
    targets.push(target);
    if (target > table) end = Math.min(end, target);
  }
  return targets;
}

const endsPath = (effect: Effect): boolean =>
  effect.kind === 'leave' ||
  effect.kind === 'switch' ||
  (effect.kind === 'branch' && !effect.conditional) ||
  (effect.kind === 'pop' && effect.registers.includes(PC));

/** The shape before the instruction that holds `pc`, if a path leads there. */
export function shapeFrom(entry: number, pc: number, memory: Peekable): FrameShape | undefined {
  type Path = { address: number; shape: FrameShape };
  const visited = new Set<number>();
  const paths: Path[] = [{ address: entry, shape: EMPTY_FRAME }];
  // A call may never return, and what follows it then belongs to some other path: try those last, nearest first.
  const afterCalls: Path[] = [];
  for (let path; (path = paths.pop() ?? afterCalls.shift());) {
    let { address, shape } = path;
    let block = { remaining: 0, shape };
    while (!visited.has(address) && visited.add(address).size < MAX_INSTRUCTIONS) {
      const instruction = instructionAt(memory, address);
      if (!instruction) break;
      const { size, effect } = instruction;
      if (pc >= address && pc < address + size) return shape;
      address += size;
      shape = apply(shape, effect);
      if (effect.kind === 'branch') paths.push({ address: effect.target, shape });
      if (effect.kind === 'switch') {
        for (const target of switchTargets(memory, address, effect.entrySize)) paths.push({ address: target, shape });
      }
      const conditional = block.remaining-- > 0;
      if (effect.kind === 'it') block = { remaining: effect.count, shape };
      if (effect.kind === 'call') afterCalls.push({ address, shape });
      if (effect.kind === 'call' || (endsPath(effect) && !conditional)) break;
      // Whoever gets past a conditional return has skipped all of it.
      if (endsPath(effect)) shape = block.shape;
    }
  }
  return undefined;
}

/** Room for variadic or split arguments is made just before the registers are pushed. */
function withArgumentSpill(push: number, memory: Peekable): number {
  for (let address = push - 2; address >= push - MAX_SPILL_DISTANCE; address -= 2) {
    const effect = instructionAt(memory, address)?.effect;
    const isSpill =
      (effect?.kind === 'push' && effect.registers.at(-1) === 3) ||
      (effect?.kind === 'add' && effect.to === SP && effect.from === SP && (effect.amount ?? 0) < 0);
    if (isSpill && !isSecondHalf(address, memory) && shapeFrom(address, push, memory)?.called === false) return address;
  }
  return push;
}

/** Whether the halfwords before it say that this is the middle of a 32-bit instruction. A literal can say so too. */
function isSecondHalf(address: number, memory: Peekable): boolean {
  let wide = 0;
  while (instructionAt(memory, address - 2 * (wide + 1))?.size === 4) wide++;
  return wide % 2 === 1;
}

function* entryCandidates(pc: number, returnAddress: number | undefined, memory: Peekable): Generator<number> {
  // While LR is intact, the call before it leads to this function, perhaps through tail calls.
  const call = returnAddress === undefined ? undefined : instructionAt(memory, (returnAddress & ~1) - 4)?.effect;
  if (call?.kind === 'call' && call.target !== undefined) yield call.target;
  const doubtful: number[] = [];
  let found = 0;
  for (let address = pc & ~1; address > Math.max(0, pc - MAX_FUNCTION_SIZE) && found < MAX_CANDIDATES; address -= 2) {
    const effect = instructionAt(memory, address)?.effect;
    if (effect?.kind !== 'push' || effect.registers.every((register) => register < 4)) continue;
    found++;
    if (isSecondHalf(address, memory)) doubtful.push(address);
    else yield withArgumentSpill(address, memory);
  }
  yield* doubtful;
}

/** For code without a symbol: tries the likely entries. */
export function guessShape(pc: number, returnAddress: number | undefined, memory: Peekable): FrameShape | undefined {
  let first: FrameShape | undefined;
  const complete = firstOf(entryCandidates(pc, returnAddress, memory), (entry) => {
    const shape = shapeFrom(entry, pc, memory);
    first ??= shape;
    // A function that calls without having saved LR probably started at an earlier push.
    return shape && (shape.saves[LR] !== undefined || !shape.called) ? shape : undefined;
  });
  return complete ?? first;
}

/** SP if the code lets us follow it, and else a frame pointer. */
export function frameAddress(shape: FrameShape, registers: readonly (number | undefined)[]): number | undefined {
  return firstOf([SP, ...FRAME_POINTERS], (register) => {
    const [value, depth] = [registers[register], shape.depths[register]];
    return value === undefined || depth === undefined ? undefined : (value + depth) >>> 0;
  });
}

/** Whether a register surely still holds at `pc` what it held on entry. Only straight code can show it. */
export function isUntouched(register: number, entry: number, pc: number, memory: Peekable): boolean {
  let address = entry;
  while (address < pc) {
    const instruction = instructionAt(memory, address);
    const effect = instruction?.effect;
    const writes =
      effect?.kind === 'other' ? effect.writes : effect?.kind === 'add' ? [effect.to] : effect?.kind === 'push' && [SP];
    if (!instruction || !writes || writes.includes(register)) return false;
    address += instruction.size;
  }
  return address === pc;
}

/** Whether no path from a function's entry, through its calls too, can change a register. Compilers make use of that. */
export function isSparedBy(entry: number, register: number, memory: Peekable): boolean {
  const reached = new Set([entry]);
  for (const address of reached) {
    const instruction = instructionAt(memory, address);
    if (!instruction || reached.size > MAX_SPARING_INSTRUCTIONS) return false;
    const { size, effect } = instruction;
    if (mayChange(effect, register)) return false;
    if ('target' in effect && effect.target !== undefined) reached.add(effect.target);
    // In an IT block, what ends a path may be skipped.
    for (let next = address + size, left = effect.kind === 'it' ? effect.count : 0; left > 0; left--)
      reached.add((next += instructionAt(memory, next)?.size ?? 0));
    if (!endsPath(effect)) reached.add(address + size);
  }
  return true;
}

function mayChange(effect: Effect, register: number): boolean {
  if (effect.kind === 'other') return effect.writes?.includes(register) ?? true;
  if (effect.kind === 'add') return effect.to === register;
  if (effect.kind === 'pop') return effect.registers.includes(register);
  if (effect.kind === 'leave') return !effect.isReturn;
  return effect.kind === 'call' ? effect.target === undefined : effect.kind === 'switch';
}
