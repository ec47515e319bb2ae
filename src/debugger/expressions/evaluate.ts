import { InputError } from '../../engine';
import { NO_FRAME } from '../../symbols/dwarf/environment';
import { concrete, sizeOf } from '../../symbols';
import { unwrapSlice } from '../values/members';
import { UNSIGNED } from '../values/builtin-types';
import { isScalar, referent, scalarValue } from '../values/scalars';
import { Unreadable } from '../values/stores';
import type { EvalContext, Target } from '../values/target';
import { addressOf, nameFrom, type Value } from '../values/value';
import { dereference, repeat, targetType } from './access';
import { store } from './conversions';
import { Evaluator } from './evaluator';
import { Expression, type Tree } from './expression';

export interface EvaluateOptions {
  /** Allow `=`, `+=`, `++` and the like. Hovers, watches and conditions leave it off. */
  readonly sideEffects?: boolean;
}

/** Checks the syntax, which needs no symbols. Throws `ExpressionError`. */
export function parseExpression(text: string): Expression {
  const expression = new Expression(text);
  expression.checkSyntax();
  return expression;
}

const asExpression = (given: Expression | string): Expression =>
  typeof given === 'string' ? new Expression(given) : given;

function treeOf(expression: Expression, context: EvalContext, { sideEffects }: EvaluateOptions): Tree {
  const tree = expression.treeIn(context);
  if (tree.assigns && !sideEffects) {
    throw new InputError('This expression would change the program, which is not allowed here. To compare, use ==.');
  }
  return tree;
}

/** Checks the names and types of a breakpoint's condition or log expression, without reading any variable. */
export function checkExpression(given: Expression | string, target: Target, address: number, inlineDepth = 0): void {
  const source = target.symbols.framesAt(address).at(inlineDepth);
  const context = { target, frame: { ...NO_FRAME, pc: address, source } };
  new Evaluator(context, 'check').evaluate(treeOf(asExpression(given), context, {}).root);
}

/** `pointer,10` is ten of what it points to; `object,10` is ten objects from there. */
function firstElements(value: Value, count: number): Value {
  const sequence = unwrapSlice(value);
  const follows = targetType(sequence) !== undefined || addressOf(sequence) === undefined;
  const evaluateName = nameFrom(value, (operand) => `${operand}${follows ? '[0]' : ''}@${count}`);
  return { ...repeat(follows ? dereference(sequence) : sequence, count), evaluateName };
}

/** Throws `InputError`. A value that is optimised out is no error until something is calculated from it. */
export function evaluate(given: Expression | string, context: EvalContext, options: EvaluateOptions = {}): Value {
  const expression = asExpression(given);
  const { root, assigns } = treeOf(expression, context, options);
  const result = new Evaluator(context).evaluate(root);
  const named = { ...result, evaluateName: assigns ? undefined : expression.source };
  const value = expression.count === undefined ? named : firstElements(named, expression.count);
  const address = addressOf(value);
  if (address !== undefined && !value.hardware && sizeOf(value.type) > 0) {
    const probed = isScalar(value.type) && value.width === undefined ? sizeOf(value.type) : 1;
    if (!context.target.read(address, Math.min(probed, 16))) throw new Unreadable(address);
  }
  return { ...value, format: expression.format ?? value.format };
}

/** Resolves names that only this value defines: its enumerators, or its field's named values. */
function ownConstant(value: Value, text: string): Value | undefined {
  if (value.hardware?.kind === 'field' && !/^\d+$/.test(text)) {
    const found = Object.entries(value.hardware.spec.values ?? {}).find(([, name]) => name === text);
    return found && scalarValue(value.context, UNSIGNED, BigInt(found[0]));
  }
  const type = concrete(value.type);
  if (type.kind !== 'enum') return undefined;
  let number = 0n;
  for (const part of text.split('|')) {
    const enumerator = type.enumerators.find(({ name }) => name === part.trim());
    if (!enumerator) return undefined;
    number |= enumerator.value;
  }
  return scalarValue(value.context, type, number);
}

/** What `display` puts after a number, and an edit may leave there: `'A'`, `<buffer+4>` or `(a meaning)`. */
const REMARK = /^(-?\d\w*) (?:'.+'|<[^<>]+>|\(.+\))$/;

/** Sets a value from the text of an expression, and gives the value to show afterwards. */
export function assign(value: Value, text: string): Value {
  const target = referent(value);
  const source = text.trim();
  store(target, ownConstant(target, source) ?? evaluate(source.replace(REMARK, '$1'), value.context));
  return value;
}
