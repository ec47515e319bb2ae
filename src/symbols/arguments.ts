/**
 * Keil and IAR describe where variables are before their last passes over the code. Keil then moves the copying of
 * arguments further down, and IAR exchanges registers; nor does IAR place arguments during the prologue. The code at the
 * start of a function shows where they really go.
 */
import { lazy } from './collections';
import { CALLEE_SAVED, instructionAt } from './thumb-effects';
import { concrete, sizeOf } from './type-tools';
import type { FrameContext, Location, Memory, Type, Variable } from './types';

const ARGUMENT_REGISTERS = 4;
const LONGEST_OPENING = 256;

/** For each register, the one whose value on entry it holds. */
type Origins = readonly (number | undefined)[];

/** By address, as far as the code runs straight from the entry. */
function followCopies(entry: number, code: Memory): Map<number, Origins> {
  const states = new Map<number, Origins>();
  let origins: Origins = Array.from({ length: 16 }, (_, register) => register);
  for (let address = entry; address < entry + LONGEST_OPENING;) {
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
function arrivals(variables: readonly Variable[], returns: Type): Map<Variable, number> {
  const found = new Map<Variable, number>();
  let next = Number(concrete(returns).kind === 'struct' && sizeOf(returns) > 4);
  for (const parameter of variables.filter(({ role }) => role === 'parameter')) {
    if (next === ARGUMENT_REGISTERS || sizeOf(parameter.type) > 4) break;
    found.set(parameter, next++);
  }
  return found;
}

export interface Opening {
  readonly entry: number;
  readonly code: Memory;
  returns(): Type;
}

const registerIn = (location: Location): number | undefined =>
  location.kind === 'register' ? location.register : undefined;

/** Corrects the locations of a function's variables by what its first instructions do. */
export class Arguments {
  private readonly states = lazy(() => followCopies(this.opening.entry, this.opening.code));
  private readonly arrivals = lazy(() => arrivals(this.variables, this.opening.returns()));

  /** `variables` are those of the function's outermost scope, as described. */
  constructor(
    private readonly opening: Opening,
    private readonly variables: readonly Variable[],
  ) {}

  locate(variable: Variable, frame: FrameContext): Location {
    const stated = variable.locate(frame);
    const named = registerIn(stated);
    const register = named === undefined ? undefined : (this.exchanges().get(named) ?? named);
    const holder = this.holderBeforeCopy(variable, register, frame.pc, stated) ?? register;
    return holder === undefined ? stated : { kind: 'register', register: holder };
  }

  /** Where an argument still is, if it has no place yet, or is said to be in a register that nothing has written. */
  private holderBeforeCopy(
    variable: Variable,
    register: number | undefined,
    pc: number,
    stated: Location,
  ): number | undefined {
    const origins = this.states().get(pc);
    const arrival = this.arrivals().get(variable);
    if (!origins || arrival === undefined || !origins.includes(arrival)) return undefined;
    const isEarly =
      register === undefined
        ? stated.kind === 'optimisedOut' && pc < (this.firstPlace(variable)?.pc ?? Infinity)
        : CALLEE_SAVED.includes(register) && origins[register] === register;
    return isEarly ? origins.lastIndexOf(arrival) : undefined;
  }

  private firstPlace(variable: Variable): { pc: number; origins: Origins; register: number | undefined } | undefined {
    for (const [pc, origins] of this.states()) {
      const location = variable.locate({ pc, cfa: 0, register: () => 0, read: () => undefined });
      if (location.kind !== 'optimisedOut') return { pc, origins, register: registerIn(location) };
    }
    return undefined;
  }

  /** An argument that is first said to be in one saved register, but was copied to another, shows that the two were exchanged. */
  private readonly exchanges = lazy(() => {
    const pairs = [...this.arrivals()].flatMap(([parameter, arrival]): [number, number][] => {
      const { origins = [], register = -1 } = this.firstPlace(parameter) ?? {};
      const real = CALLEE_SAVED.find((each) => origins[each] === arrival);
      return real !== undefined && CALLEE_SAVED.includes(register) && origins[register] !== arrival
        ? [[register, real]]
        : [];
    });
    return new Map([...pairs.map(([a, b]): [number, number] => [b, a]), ...pairs]);
  });
}
