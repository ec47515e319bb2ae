import { type AST, RegExpParser, visitRegExpAST } from '@eslint-community/regexpp';
import { InputError } from '../../engine';
import { type Instruction, type LoopState, Op, type RegexProgram } from './program';

const MOST_REQUIRED = 4;
const LONGEST_REQUIRED = 32;
const NO_BYTES = new Uint8Array(256);

/** What a part of an expression takes from the parts around it. */
interface Scope {
  readonly ignoreCase: boolean;
  readonly multiline: boolean;
  readonly dotAll: boolean;
  readonly direction: 1 | -1;
  readonly loops: readonly LoopState[];
}

type OneByte = AST.Character | AST.CharacterClass | AST.CharacterSet;

const isOneByte = (node: AST.Node): node is OneByte =>
  node.type === 'Character' || node.type === 'CharacterClass' || node.type === 'CharacterSet';

/** A character's own spelling may mean something else on its own: `\1` is octal only where there is no group. */
const sourceOf = (node: OneByte): string =>
  node.type === 'Character' ? `\\u${node.value.toString(16).padStart(4, '0')}` : node.raw;

const flagsOf = ({ ignoreCase, dotAll }: Scope): string => (ignoreCase ? 'i' : '') + (dotAll ? 's' : '');

function canBeEmpty(node: AST.Element): boolean {
  if (node.type === 'Quantifier') return node.min === 0 || canBeEmpty(node.element);
  if (node.type !== 'Group' && node.type !== 'CapturingGroup') return !isOneByte(node);
  return node.alternatives.some(({ elements }) => elements.every(canBeEmpty));
}

/** Applies the flags of a group such as `(?i-s:…)`. */
function modified(scope: Scope, modifiers: AST.Modifiers | null): Scope {
  const flag = (name: 'ignoreCase' | 'multiline' | 'dotAll'): boolean =>
    modifiers?.add[name] === true || (scope[name] && !modifiers?.remove?.[name]);
  return { ...scope, ignoreCase: flag('ignoreCase'), multiline: flag('multiline'), dotAll: flag('dotAll') };
}

function requiredBy({ alternatives }: AST.Pattern, scope: Scope): RegExp[] {
  if (alternatives.length > 1) return [];
  const rows: string[][] = [[]];
  for (const element of alternatives[0].elements) {
    if (isOneByte(element)) rows[rows.length - 1].push(sourceOf(element));
    else rows.push([]);
  }
  return rows
    .filter((row) => row.length > 0)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_REQUIRED)
    .map((row) => new RegExp(row.slice(0, LONGEST_REQUIRED).join(''), flagsOf(scope)));
}

const groupsOf = ({ resolved }: AST.Backreference): AST.CapturingGroup[] => [resolved].flat();

class Compiler {
  readonly code: Instruction[] = [];
  registers = 0;
  /** The first register of each group that a back-reference names. Nothing can see what the others capture. */
  readonly captures = new Map<AST.CapturingGroup, number>();
  private readonly sets = new Map<string, Uint8Array>();

  constructor(pattern: AST.Pattern, scope: Scope) {
    visitRegExpAST(pattern, {
      onBackreferenceEnter: (reference) => {
        for (const group of groupsOf(reference))
          if (!this.captures.has(group)) this.captures.set(group, this.allocate(3));
      },
    });
    this.alternatives(pattern.alternatives, scope);
    this.emit(Op.Accept, scope);
  }

  private allocate(count: number): number {
    this.registers += count;
    return this.registers - count;
  }

  private emit(op: Op, scope: Scope, operands: Partial<Instruction> = {}): Instruction {
    const { target = 0, set = NO_BYTES, min = 0, max = 0, register = 0, negated = false } = operands;
    const { direction, loops, ignoreCase: ignoresCase } = scope;
    const instruction = { op, target, set, direction, min, max, register, negated, ignoresCase, loops };
    this.code.push(instruction);
    return instruction;
  }

  /** `RegExp` is asked about each byte, so classes and letter case mean just what they do in JavaScript. */
  private setOf(source: string, scope: Scope): Uint8Array {
    const regex = new RegExp(source, flagsOf(scope));
    const set = this.sets.get(String(regex)) ?? NO_BYTES.map((_, byte) => +regex.test(String.fromCharCode(byte)));
    this.sets.set(String(regex), set);
    return set;
  }

  private alternatives(alternatives: readonly AST.Alternative[], scope: Scope): void {
    const exits: Instruction[] = [];
    if (alternatives.length > 1) this.emit(Op.Join, scope);
    alternatives.forEach(({ elements }, index) => {
      const branch = index < alternatives.length - 1 ? this.emit(Op.Branch, scope) : undefined;
      for (const element of scope.direction > 0 ? elements : [...elements].reverse()) this.element(element, scope);
      if (!branch) return;
      exits.push(this.emit(Op.Jump, scope));
      branch.target = this.code.length;
    });
    for (const exit of exits) exit.target = this.code.length;
  }

  private element(node: AST.Element, scope: Scope): void {
    if (isOneByte(node)) this.emit(Op.Byte, scope, { set: this.setOf(sourceOf(node), scope) });
    else if (node.type === 'Quantifier') this.quantifier(node, scope);
    else if (node.type === 'Assertion') this.assertion(node, scope);
    else if (node.type === 'Group') this.alternatives(node.alternatives, modified(scope, node.modifiers));
    else if (node.type === 'CapturingGroup') this.group(node, scope);
    // Of several groups with one name, all but one have captured nothing, which matches as empty text.
    else if (node.type === 'Backreference')
      for (const group of groupsOf(node)) this.emit(Op.BackReference, scope, { register: this.captures.get(group) });
  }

  private group(node: AST.CapturingGroup, scope: Scope): void {
    const register = this.captures.get(node);
    if (register !== undefined) this.emit(Op.Open, scope, { register });
    this.alternatives(node.alternatives, scope);
    if (register !== undefined) this.emit(Op.Close, scope, { register });
  }

  private assertion(node: AST.Assertion, scope: Scope): void {
    if (node.kind === 'lookahead' || node.kind === 'lookbehind') {
      const look = this.emit(Op.Look, scope, { negated: node.negate });
      this.alternatives(node.alternatives, { ...scope, direction: node.kind === 'lookahead' ? 1 : -1, loops: [] });
      this.emit(Op.Accept, scope);
      look.target = this.code.length;
    } else if (node.kind === 'word') {
      this.emit(Op.Boundary, scope, { set: this.setOf('\\w', scope), negated: node.negate });
    } else {
      const set = scope.multiline ? this.setOf('[\\r\\n]', scope) : NO_BYTES;
      this.emit(node.kind === 'start' ? Op.Start : Op.End, scope, { set });
    }
  }

  private quantifier({ element, min, max, greedy }: AST.Quantifier, scope: Scope): void {
    if (isOneByte(element) && (greedy || min === max)) {
      // A run without a limit remembers each of its positions itself.
      if (min < max && max < Infinity) this.emit(Op.Join, scope);
      this.emit(Op.Run, scope, { set: this.setOf(sourceOf(element), scope), min, max });
      return;
    }
    const register = this.allocate(2);
    const counts = (max < Infinity ? max : min) + 1;
    const inside = (checksProgress: boolean): Scope => ({
      ...scope,
      loops: [...scope.loops, { register, counts, checksProgress }],
    });
    this.emit(Op.LoopEnter, scope, { register });
    const head = this.code.length;
    this.emit(Op.Join, inside(false));
    const loop = this.emit(greedy ? Op.GreedyLoop : Op.LazyLoop, scope, { register, min, max });
    for (const [group, first] of this.captures)
      if (group.start >= element.start && group.end <= element.end) this.emit(Op.Forget, scope, { register: first });
    this.element(element, inside(canBeEmpty(element)));
    this.emit(Op.LoopNext, scope, { register, min, max: counts - 1, target: head });
    loop.target = this.code.length;
  }
}

/** For an expression that `RegExp` accepts, with flags among `i`, `m` and `s`. Throws `InputError`. */
export function compileRegex(source: string, flags: string): RegexProgram {
  const [ignoreCase, multiline, dotAll] = ['i', 'm', 's'].map((flag) => flags.includes(flag));
  const scope: Scope = { ignoreCase, multiline, dotAll, direction: 1, loops: [] };
  try {
    const pattern = new RegExpParser().parsePattern(source);
    const { code, registers, captures } = new Compiler(pattern, scope);
    return { code, registers, hasBackReferences: captures.size > 0, required: requiredBy(pattern, scope) };
  } catch (error) {
    if (error instanceof RangeError) throw new InputError('the groups of the regular expression nest too deeply.');
    throw error instanceof SyntaxError ? new InputError(`${error.message}.`) : error;
  }
}
