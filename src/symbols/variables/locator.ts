import type { CallSite, CallSites } from '../functions/call-sites';
import { firstOf } from '../../engine';
import {
  At,
  attempt,
  type Attribute,
  Budget,
  type Die,
  type Environment,
  evaluate,
  evaluateNumber,
  expressionAt,
  Form,
  NO_FRAME,
  rangesOf,
  readInteger,
  soleRegister,
  Tag,
  toBytes,
  withoutThumbBit,
} from '../dwarf';
import { Op } from '../dwarf/operations';
import { entryOf, type FunctionIndex } from '../functions/function-index';
import { type NameIndex, qualifiedName } from '../names/name-index';
import type { SymbolTable } from '../names/symbol-table';
import { CALLEE_SAVED } from '../frames/thumb-effects';
import { isSparedBy, isUntouched } from '../frames/thumb-frames';
import { type FrameContext, type Location, OPTIMISED_OUT } from '../types/types';

const FIXED_ADDRESS_OPERATIONS = [Op.Addr, Op.Addrx, Op.GnuAddrIndex];
/** Wide enough for any integer, with its sign. */
const CONSTANT_SIZE = 16;

/** Whether a variable lives at one address, and not in a frame. */
export function hasFixedAddress(die: Die): boolean {
  const expression = die.own(At.Location)?.block;
  return !!expression && FIXED_ADDRESS_OPERATIONS.includes(expression[0]) && expression.at(-1) !== Op.StackValue;
}

export const hasValue = (die: Die): boolean => die.has(At.Location) || die.get(At.ConstValue) !== undefined;

function constantOf(attribute: Attribute): Location {
  const integer = attribute.form === Form.Addr ? BigInt(attribute.raw) : attribute.bigint();
  if (integer !== undefined) return { kind: 'value', bytes: toBytes(integer, CONSTANT_SIZE) };
  const text = attribute.string;
  const bytes = text === undefined ? attribute.block : new TextEncoder().encode(text);
  return bytes ? { kind: 'value', bytes } : OPTIMISED_OUT;
}

export function hostOf(die: Die): Die | undefined {
  let host = die.parent;
  while (host && host.tag !== Tag.Subprogram) host = host.parent;
  return host;
}

export class Locator {
  constructor(
    private readonly functions: FunctionIndex,
    private readonly names: NameIndex,
    private readonly symbols: () => SymbolTable,
    private readonly calls: CallSites,
  ) {}

  locate(die: Die, frame: FrameContext, budget = new Budget()): Location {
    return attempt(() => budget.nested(() => this.find(die, frame, budget))) ?? OPTIMISED_OUT;
  }

  /** The linker left its address at 0, where only the vector table can be. */
  isDiscarded(die: Die): boolean {
    const expression = die.own(At.Location)?.block;
    if (!expression || !hasFixedAddress(die)) return false;
    const address = evaluateNumber(expression, { frame: NO_FRAME, budget: new Budget(), unit: die.unit });
    return (address === 0 || address === 0xffffffff) && this.linkedAddress(die) !== 0;
  }

  private linkedAddress(die: Die): number | undefined {
    return this.symbols().withLinkageName(die.linkageName ?? die.name ?? '')?.address;
  }

  private find(die: Die, frame: FrameContext, budget: Budget): Location {
    // A function's statics are described once, in its abstract instance.
    const holder = die.lineage.find((each) => each.has(At.Location));
    const location = holder?.own(At.Location);
    if (holder && location) {
      if (this.isDiscarded(holder) || !this.hasStarted(holder, frame.pc)) return OPTIMISED_OUT;
      const expression = expressionAt(location, frame.pc);
      return expression ? evaluate(expression, this.environment(holder, frame, budget)) : OPTIMISED_OUT;
    }
    const constant = die.get(At.ConstValue);
    if (constant) return constantOf(constant);
    return die.isDeclaration || die.flag(At.External) ? this.findDefinition(die, frame, budget) : OPTIMISED_OUT;
  }

  /** Keil gives a variable one register, and says from where in its block that holds. */
  private hasStarted(die: Die, pc: number): boolean {
    const start = die.own(At.StartScope)?.number;
    return start === undefined || !die.parent || hasFixedAddress(die) || pc >= (entryOf(die.parent) ?? 0) + start;
  }

  private findDefinition(declaration: Die, frame: FrameContext, budget: Budget): Location {
    const matches = this.names.find('variable', `::${qualifiedName(declaration)}`);
    const definition = matches.find(({ die }) => hasValue(die) && die.flag(At.External));
    if (definition) return this.locate(definition.die, frame, budget);
    const address = this.linkedAddress(declaration);
    return address === undefined ? OPTIMISED_OUT : { kind: 'memory', address };
  }

  /** A bound of a variable-length array: an expression, or a reference to a variable that holds it. */
  bound(attribute: Attribute, variable: Die, frame: FrameContext): number | undefined {
    const { block, reference, number } = attribute;
    const budget = new Budget();
    if (block) return evaluateNumber(block, { ...this.environment(variable, frame, budget), unit: attribute.unit });
    if (!reference) return number;
    return attempt(() => Number(readInteger(this.locateInstance(reference, frame, budget), 4, frame)));
  }

  /** Expressions refer to the abstract entry of a variable, and mean the instance in the code that is running. */
  private locateInstance(variable: Die, frame: FrameContext, budget: Budget): Location {
    const scopes = variable.has(At.Location) ? [] : this.functions.scopesAt(frame.pc).reverse();
    const instance = firstOf(scopes, ({ children }) => children.find((die) => die.lineage.includes(variable)));
    return this.locate(instance ?? variable, frame, budget);
  }

  private environment(die: Die, frame: FrameContext, budget: Budget): Environment {
    const host = hostOf(die);
    const environment: Environment = {
      frame,
      budget,
      unit: die.unit,
      frameBase: () => {
        const base = host?.own(At.FrameBase);
        const expression = base && expressionAt(base, frame.pc);
        return expression && evaluateNumber(expression, environment);
      },
      entryValue: (of) => host && this.entryValue(of, host, frame, budget),
      locate: (variable) => this.locateInstance(variable, frame, budget),
    };
    return environment;
  }

  /** The tail calls between `caller` and the function at `entry`. */
  tailCalls(entry: number, caller: FrameContext): readonly CallSite[] {
    const site = this.calls.returningTo(caller.pc + 1);
    const target = site && attempt(() => this.targetOf(site, caller, new Budget()));
    return target === undefined ? [] : this.calls.tailCalls(target, entry).sites;
  }

  private targetOf({ die, target }: CallSite, caller: FrameContext, budget: Budget): number | undefined {
    const computed = die.own(At.CallTarget) ?? die.own(At.GnuCallSiteTarget);
    const address = target ?? compute(computed, this.environment(die, caller, budget));
    return address === undefined ? undefined : withoutThumbBit(address);
  }

  /** Recomputes an argument's value on entry, from the call-site record and the caller's registers. */
  private entryValue(of: number | Die, host: Die, frame: FrameContext, budget: Budget): bigint | undefined {
    const entry = entryOf(host) ?? 0;
    const kept = (register: number): number | undefined =>
      isUntouched(register, entry, frame.pc, frame) || isSparedBy(entry, register, frame)
        ? frame.register(register)
        : undefined;
    const unchanged = typeof of === 'number' ? kept(of) : undefined;
    if (unchanged !== undefined) return BigInt(unchanged);
    const caller = frame.caller?.();
    const site = caller && this.calls.returningTo(caller.pc + 1);
    if (!caller || !site || this.calls.mayReenter(entry)) return undefined;
    // Comparing names also works for a call through a veneer.
    const callee = calleeOf(site.die);
    const target = callee && isSameFunction(callee, host) ? entry : this.targetOf(site, caller, budget);
    const between = target === undefined ? undefined : this.calls.tailCalls(target, entry);
    if (!between?.isWhole) return undefined;
    let passed = argumentsOf(site.die, this.environment(site.die, caller, budget));
    for (const tailCall of between.sites) {
      // A function has restored the saved registers before it makes a tail call.
      const register = (number: number): number | undefined =>
        CALLEE_SAVED.includes(number) ? caller.register(number) : tailCall.target === entry ? kept(number) : undefined;
      const left = { ...NO_FRAME, register, read: frame.read.bind(frame) };
      passed = argumentsOf(tailCall.die, { frame: left, budget, unit: tailCall.die.unit, entryValue: passed });
    }
    return passed(of);
  }
}

const calleeOf = (site: Die): Die | undefined => (site.own(At.CallOrigin) ?? site.own(At.AbstractOrigin))?.reference;

function compute(attribute: Attribute | undefined, environment: Environment): number | undefined {
  const expression = attribute?.block;
  return expression && evaluateNumber(expression, environment);
}

/** What a call passes in a register, or for a parameter that was optimised away. */
const argumentsOf =
  (site: Die, environment: Environment) =>
  (of: number | Die): bigint | undefined => {
    const parameter = site.children.find((each) =>
      typeof of === 'number'
        ? soleRegister(each.own(At.Location)?.block) === of
        : (each.own(At.CallParameter) ?? each.own(At.AbstractOrigin))?.reference?.declaration === of.declaration,
    );
    const value = compute(parameter?.own(At.CallValue) ?? parameter?.own(At.GnuCallSiteValue), environment);
    return value === undefined ? undefined : BigInt(value);
  };

/** A call to another unit refers to a declaration, which shares only its name with the definition. */
function isSameFunction(callee: Die, definition: Die): boolean {
  if (rangesOf(callee)) return callee === definition;
  return (callee.linkageName ?? qualifiedName(callee)) === (definition.linkageName ?? qualifiedName(definition));
}
