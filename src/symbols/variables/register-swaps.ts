/**
 * After recording variable locations, IAR swaps busy values from r8-r11 into r4-r7, which 16-bit instructions reach.
 * The instruction that writes a variable shows where it really is.
 */
import { type AddressRange, inRange } from '../../engine';
import { CALLEE_SAVED, instructionAt } from '../frames/thumb-effects';
import { concrete, type Peekable, type Variable } from '../types/types';

const MAX_INSTRUCTIONS = 20_000;
/** The scheduler may have moved a variable's first write anywhere in its block, but blocks are short. */
const LOOK_BACK = 64;

/** A range of code over which DWARF puts a variable in one register. */
export interface LiveRange extends AddressRange {
  readonly variable: Variable;
  readonly register: number;
}

/** The code suggests several registers, or none that a swap could explain. */
export const UNCERTAIN = 'uncertain';
export type Holder = number | typeof UNCERTAIN;

/** For an argument, the saved register to which the prologue has copied it. */
export type CopyFinder = (live: LiveRange) => number | undefined;

interface Write {
  readonly register: number;
  readonly isLiteral: boolean;
}

const isLow = (register: number): boolean => register < 8;

/** For each instruction, the writes of the straight-line code before it. A jump or a call clears them. */
function writesBefore({ start, end }: AddressRange, code: Peekable): Map<number, readonly Write[]> {
  const found = new Map<number, readonly Write[]>();
  let writes: Write[] = [];
  for (let address = start; address < end && found.size < MAX_INSTRUCTIONS;) {
    found.set(address, writes);
    const { effect, size = 2, isPcRelative: isLiteral = false } = instructionAt(code, address) ?? {};
    const registers = effect?.kind === 'add' ? [effect.to] : effect?.kind === 'other' ? effect.writes : undefined;
    if (registers) writes = [...writes, ...registers.map((register) => ({ register, isLiteral }))].slice(-LOOK_BACK);
    else if (effect?.kind !== 'it') writes = [];
    address += size;
  }
  return found;
}

/** The register that all agree on. Undefined if the list is empty. */
function agreed(holders: readonly Holder[]): Holder | undefined {
  return holders.every((each) => each === holders[0]) ? holders.at(0) : UNCERTAIN;
}

export class RegisterSwaps {
  /** The real register of each range whose first instructions reveal it. */
  private readonly shown = new Map<LiveRange, Holder>();

  constructor(liveRanges: readonly LiveRange[], ranges: readonly AddressRange[], code: Peekable, copyOf: CopyFinder) {
    const saved = liveRanges
      .filter(({ register }) => CALLEE_SAVED.includes(register))
      .sort((a, b) => a.start - b.start);
    for (const live of saved) this.note(live, copyOf(live));
    const rest = saved.filter((live) => !this.shown.has(live));
    const writes = new Map(ranges.flatMap((range) => [...writesBefore(range, code)]));
    for (const live of rest) {
      const isAlone = rest.every((other) => other.start !== live.start || other.register === live.register);
      this.note(live, this.infer(live, writes.get(live.start) ?? [], isAlone));
    }
  }

  /** The real register of a variable that DWARF puts in `register`. */
  holderOf(variable: Variable, register: number, pc: number): Holder {
    const said = [...this.shown].filter(([live]) => live.register === register);
    const own = said.filter(([live]) => live.variable === variable);
    const partners = [...this.shown].flatMap(([live, holder]) => (holder === register ? live.register : []));
    // A range that is entered by a jump continues another range of the variable.
    return (
      own.find(([live]) => inRange(live, pc))?.[1] ??
      agreed(own.map(([, holder]) => holder)) ??
      agreed(said.map(([, holder]) => holder)) ??
      agreed(partners) ??
      register
    );
  }

  private note(live: LiveRange, holder: Holder | undefined): void {
    if (holder !== undefined) this.shown.set(live, holder);
  }

  /** Infers the real register from the writes before a range. If several start together, a write could be for any. */
  private infer(
    { variable, register, start }: LiveRange,
    writes: readonly Write[],
    isAlone: boolean,
  ): Holder | undefined {
    const earlier = [...this.shown].filter(([live]) => live.start <= start && live.end >= start);
    const living = earlier.filter(([live]) => live.end > start);
    const isFree = (each: number): boolean => living.every(([, holder]) => holder !== each);
    // A copy of another variable needs no instruction.
    const original = (others: typeof earlier): Holder | undefined =>
      others.find(([live]) => live.register === register)?.[1];
    if (original(living) !== undefined || writes.length === 0) return original(living);
    const partner = living.find(([, holder]) => holder === register)?.[0].register;
    if (partner !== undefined && isFree(partner)) return partner;
    // Most literals are addresses, loaded ahead of a loop.
    const isPointer = concrete(variable.type).kind === 'pointer';
    const written = writes.flatMap((write) =>
      write.isLiteral && !isPointer && write.register !== register ? [] : write.register,
    );
    const candidates = CALLEE_SAVED.filter(
      (each) => written.includes(each) && isFree(each) && (each === register || isLow(each) !== isLow(register)),
    );
    const holder = agreed(candidates);
    if (holder !== undefined) return isAlone || holder === register ? holder : UNCERTAIN;
    return original(earlier) ?? (isLow(register) && isFree(register) ? undefined : UNCERTAIN);
  }
}
