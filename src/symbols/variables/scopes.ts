import { ArgumentLocator, type Prologue } from './arguments';
import { best, getOrInsert, groupBy, lazy, memoise } from '../../engine';
import type { Demangle } from '../names/demangle';
import { At, calledAt, declaredAt, type Die, registerRanges, Tag } from '../dwarf';
import { RegisterSwaps, type LiveRange } from './register-swaps';
import { entryOf, type FunctionIndex } from '../functions/function-index';
import { hasFixedAddress, hasValue, hostOf, type Locator } from './locator';
import type { CompileUnit, FunctionInfo, InlineFrame, Scope } from '../model';
import { enclosingFunction, isFunction, type NameIndex, qualifiedName } from '../names/name-index';
import { withoutParameters } from '../names/names';
import { isUntouched } from '../frames/thumb-frames';
import { dimensionsOf, TypeReader } from '../types/type-reader';
import {
  type FrameContext,
  type Location,
  type Peekable,
  OPTIMISED_OUT,
  type SourcePosition,
  type Type,
  type Variable,
} from '../types/types';

const VARIABLE_TAGS = [Tag.FormalParameter, Tag.Variable, Tag.Constant];
const FROM_KEIL_OR_IAR = /^IAR |ARM C\/C\+\+ Compiler|ARM Compiler 5|armcc/;
export const FROM_IAR = /^IAR /;
export const FROM_CCS = /^(TMS470|TI) .*Codegen/;

function roleOf(die: Die): Variable['role'] {
  if (die.tag === Tag.FormalParameter) return 'parameter';
  if (enclosingFunction(die) && !die.isDeclaration) return die.lineage.some(hasFixedAddress) ? 'static' : 'local';
  return die.flag(At.External) ? 'global' : 'static';
}

export class Scopes {
  readonly types = new TypeReader(this.names, (die) => this.describeVariable(die, die.name));

  constructor(
    private readonly functions: FunctionIndex,
    private readonly names: NameIndex,
    private readonly locator: Locator,
    /** The program as linked. */
    private readonly code: Peekable,
    private readonly demangle: Demangle,
  ) {}

  readonly variable = memoise((die: Die) => this.describeVariable(die, qualifiedName(die)));

  private describeVariable(die: Die, name = ''): Variable {
    const { types, locator } = this;
    return {
      name,
      role: roleOf(die),
      get type() {
        return types.read(die.type);
      },
      locate: (frame) => locator.locate(die, frame),
      typeIn: (frame) => this.withLengths(die.type, die, frame),
    };
  }

  /** Returns the same object as `types.read`, unless an array length in it depends on the frame. */
  private withLengths(typeDie: Die | undefined, variable: Die, frame: FrameContext): Type {
    const type = this.types.read(typeDie);
    if (typeDie && type.kind === 'array' && typeDie.tag === Tag.ArrayType) {
      const element = type.element.kind === 'void' ? type.element : this.withLengths(typeDie.type, variable, frame);
      if (element === type.element && !type.dimensions.includes(undefined)) return type;
      const dimensions = dimensionsOf(typeDie, (bound) => this.locator.bound(bound, variable, frame));
      return { kind: 'array', element, dimensions };
    }
    if (!('target' in type) || type.target.kind === 'void') return type;
    if (this.types.read(typeDie?.type) !== type.target) return type;
    const target = this.withLengths(typeDie?.type, variable, frame);
    return target === type.target ? type : { ...type, target };
  }

  /** File-scope variables that are defined, and that the linker kept. */
  readonly definitions = lazy((): Die[] => {
    const defined = this.names
      .all('variable')
      .filter((die) => die.name && !die.isDeclaration && !enclosingFunction(die));
    // After link-time optimisation a variable has two entries, of which one has its location.
    return [...groupBy(defined, (die) => die.declaration).values()]
      .flatMap((dies) => best(dies, (die) => Number(die.has(At.Location))) ?? [])
      .filter((die) => !this.locator.isDiscarded(die) && (hasValue(die) || !die.flag(At.External)));
  });

  private readonly staticsByPath = lazy(() => {
    const statics = this.definitions().filter((die) => !die.flag(At.External));
    return groupBy(statics, (die) => die.origin.unit.path());
  });

  /** Keil, IAR and CCS split one source file over many units, so units go by their path. */
  private readonly units = new Map<string, CompileUnit>();

  private unitOf(die: Die): CompileUnit {
    const source = die.origin.unit;
    return getOrInsert(this.units, source.path(), (name) => {
      const statics = lazy(() => this.staticsByPath().get(name)?.map(this.variable) ?? []);
      return {
        name,
        language: source.language(),
        get statics() {
          return statics();
        },
      };
    });
  }

  readonly function = memoise((die: Die): FunctionInfo => {
    const type = lazy(() => this.types.functionType(die));
    return {
      name: qualifiedName(die) ?? withoutParameters(this.demangle(die.linkageName ?? '')),
      entry: entryOf(die) ?? 0,
      ranges: this.functions.rangesOf(die) ?? [],
      get type() {
        return type();
      },
      unit: this.unitOf(die),
      declaration: declaredAt(die),
      inlined: die.tag === Tag.InlinedSubroutine,
      callSite: calledAt(die),
    };
  });

  /** An optimised copy omits the variables that it lost. Its abstract origin supplies those, and the order. */
  private variableEntries(scope: Die): Die[] {
    const isVariable = (die: Die): boolean => VARIABLE_TAGS.includes(die.tag) && !die.isDeclaration;
    const own = scope.descendants((die) => this.functions.isTransparent(die)).filter(isVariable);
    const { origin } = scope;
    if (origin === scope) return own;
    const declared = origin.descendants(({ tag }) => tag === Tag.GnuFormalParameterPack).filter(isVariable);
    return [...new Map([...declared, ...own].map((die) => [die.declaration, die])).values()];
  }

  private readonly argumentsOf = memoise((host: Die) => {
    const { code } = this;
    const isFromIar = FROM_IAR.test(host.unit.producer());
    const prologue: Prologue = {
      entry: entryOf(host) ?? 0,
      code,
      returns: () => this.function(host).type.returns,
      swaps: (copyOf) =>
        isFromIar ? new RegisterSwaps(this.liveRangesIn(host), this.function(host).ranges, code, copyOf) : undefined,
    };
    return new ArgumentLocator(prologue, this.describedScope(host).variables);
  });

  private liveRangesIn(host: Die): LiveRange[] {
    return host.descendants().flatMap((die) => {
      const location = VARIABLE_TAGS.includes(die.tag) ? die.own(At.Location) : undefined;
      return location ? registerRanges(location).map((range) => ({ ...range, variable: this.variable(die) })) : [];
    });
  }

  private readonly scope = memoise((die: Die): Scope => {
    const described = this.describedScope(die);
    const host = FROM_KEIL_OR_IAR.test(die.unit.producer()) && (die.tag === Tag.Subprogram ? die : hostOf(die));
    if (!host) return described;
    const corrected = (variable: Variable): Variable =>
      variable.role === 'static'
        ? variable
        : { ...variable, locate: (frame) => this.argumentsOf(host).locate(variable, frame) };
    return { variables: described.variables.map(corrected) };
  });

  private readonly describedScope = memoise((die: Die): Scope => {
    const entries = this.variableEntries(die).filter(({ name }) => name);
    const parameters = entries.filter(({ tag }) => tag === Tag.FormalParameter);
    const locals = new Set(entries.filter(({ tag }) => tag !== Tag.FormalParameter));
    const describe = (parameter: Die): Variable => {
      if (!FROM_CCS.test(die.unit.producer())) return this.variable(parameter);
      const home = [...locals].find(({ name }) => name === parameter.name);
      if (home) locals.delete(home);
      return this.movingParameter(parameter, home, entryOf(die) ?? 0);
    };
    return { variables: [...parameters.map(describe), ...[...locals].map(this.variable)] };
  });

  /** CCS describes a parameter twice: where it arrives, and, as a variable, where it stays. */
  private movingParameter(parameter: Die, home: Die | undefined, entry: number): Variable {
    const locate = (frame: FrameContext): Location => {
      const onEntry = this.locator.locate(parameter, frame);
      if (onEntry.kind === 'register' && isUntouched(onEntry.register, entry, frame.pc, frame)) return onEntry;
      if (home) return this.locator.locate(home, frame);
      return onEntry.kind === 'register' ? OPTIMISED_OUT : onEntry;
    };
    return { ...this.variable(parameter), locate };
  }

  /** `position` is that of the innermost frame. */
  framesAt(address: number, position: SourcePosition | undefined): InlineFrame[] {
    const frames: InlineFrame[] = [];
    let blocks: Die[] = [];
    for (const die of this.functions.scopesAt(address).reverse()) {
      blocks.push(die);
      if (!isFunction(die)) continue;
      const info = this.function(die);
      frames.push({ function: info, position, scopes: blocks.map(this.scope) });
      [position, blocks] = [info.callSite, []];
    }
    return frames;
  }
}
