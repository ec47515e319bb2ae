/**
 * Keil and IAR record variable locations before their last optimisation passes. Keil then delays the copying of
 * arguments, and IAR swaps registers and omits arguments in the prologue. The function's first instructions show where
 * they really are.
 */
import { lazy } from '../../engine';
import { type CopyFinder, type RegisterSwaps, type Holder, type LiveRange, UNCERTAIN } from './register-swaps';
import { CALLEE_SAVED, instructionAt } from '../frames/thumb-effects';
import {
  concrete,
  sizeOf,
  type FrameContext,
  type Location,
  type Peekable,
  OPTIMISED_OUT,
  type Type,
  type Variable,
} from '../types/types';

const ARGUMENT_REGISTERS = 4;
const LONGEST_PROLOGUE = 256;

/** For each register, the one whose value on entry it holds. */
type Origins = readonly (number | undefined)[];

/** By address, as far as the code runs straight from the entry. */
function followCopies(entry: number, code: Peekable): Map<number, Origins> {
  const states = new Map<number, Origins>();
  let origins: Origins = Array.from({ length: 16 }, (_, register) => register);
  for (let address = entry; address < entry + LONGEST_PROLOGUE;) {
    states.set(address, origins);
    const { effect, size = 0 } = instructionAt(code, address) ?? {};
    if (effect?.kind === 'add')
      origins = origins.with(effect.to, effect.amount === 0 ? origins[effect.from] : undefined);
    else if (effect?.kind === 'other' && effect.writes)
      for (const register of effect.writes) origins = origins.with(register, undefined);
    else if (effect?.kind !== 'push') break;
    address += size;
  }
  return states;
}

/** The register in which each of the leading word-sized parameters arrives. */
function entryRegisters(variables: readonly Variable[], returns: Type): Map<Variable, number> {
  const found = new Map<Variable, number>();
  let next = Number(concrete(returns).kind === 'struct' && sizeOf(returns) > 4);
  for (const parameter of variables.filter(({ role }) => role === 'parameter')) {
    if (next === ARGUMENT_REGISTERS || sizeOf(parameter.type) > 4) break;
    found.set(parameter, next++);
  }
  return found;
}

export interface Prologue {
  readonly entry: number;
  readonly code: Peekable;
  returns(): Type;
  /** Undefined for a compiler that swaps no registers. */
  swaps(copyOf: CopyFinder): RegisterSwaps | undefined;
}

/** Corrects the locations of a function's variables by what its first instructions do. */
export class ArgumentLocator {
  private readonly states = lazy(() => followCopies(this.prologue.entry, this.prologue.code));
  private readonly entryRegisters = lazy(() => entryRegisters(this.variables, this.prologue.returns()));
  private readonly swaps = lazy(() => this.prologue.swaps((live) => this.copyOf(live)));

  /** `variables` are the function's outermost, with their locations as DWARF states them. */
  constructor(
    private readonly prologue: Prologue,
    private readonly variables: readonly Variable[],
  ) {}

  locate(variable: Variable, frame: FrameContext): Location {
    const stated = variable.locate(frame);
    const named = stated.kind === 'register' ? stated.register : undefined;
    const register = named === undefined ? undefined : this.holderOf(variable, named, frame.pc);
    if (register === UNCERTAIN) return OPTIMISED_OUT;
    const holder = this.holderBeforeCopy(variable, register, frame.pc, stated) ?? register;
    return holder === undefined ? stated : { kind: 'register', register: holder };
  }

  private holderOf(variable: Variable, named: number, pc: number): Holder {
    return CALLEE_SAVED.includes(named) ? (this.swaps()?.holderOf(variable, named, pc) ?? named) : named;
  }

  private copyOf({ variable, start, register }: LiveRange): number | undefined {
    const [origins, entryRegister] = [this.states().get(start), this.entryRegisters().get(variable)];
    if (entryRegister === undefined) return undefined;
    return [register, ...CALLEE_SAVED].find((each) => origins?.[each] === entryRegister);
  }

  /** The register that still holds an argument, if DWARF gives no location yet, or a register not yet written. */
  private holderBeforeCopy(
    variable: Variable,
    register: number | undefined,
    pc: number,
    stated: Location,
  ): number | undefined {
    const origins = this.states().get(pc);
    const entryRegister = this.entryRegisters().get(variable);
    if (!origins || entryRegister === undefined || !origins.includes(entryRegister)) return undefined;
    const isEarly =
      register === undefined
        ? stated.kind === 'optimisedOut' && pc < this.firstPlace(variable)
        : CALLEE_SAVED.includes(register) && origins[register] === register;
    return isEarly ? origins.lastIndexOf(entryRegister) : undefined;
  }

  private firstPlace(variable: Variable): number {
    const isPlaced = (pc: number): boolean =>
      variable.locate({ pc, cfa: 0, register: () => 0, read: () => undefined }).kind !== 'optimisedOut';
    return [...this.states().keys()].find(isPlaced) ?? Infinity;
  }
}
