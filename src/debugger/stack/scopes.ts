import { concrete, type FunctionInfo, sizeOf, type Variable } from '../../symbols';
import { SPECIAL_REGISTERS } from '../target';
import { blockValue, CORE_REGISTERS, machineValue, variableValue, type Child, type EvalContext } from '../values';
import { valueOfBits } from '../values/value';

/** Of variables with one name, the first keeps it. The others cannot be reached by an expression. */
function named(variables: readonly Variable[], context: EvalContext): Child[] {
  const counts = new Map<string, number>();
  return variables.map((variable) => {
    const count = (counts.get(variable.name) ?? 0) + 1;
    counts.set(variable.name, count);
    const value = variableValue(variable, context);
    return count === 1
      ? { name: variable.name, value }
      : { name: `${variable.name} #${count}`, value: { ...value, evaluateName: undefined } };
  });
}

/** The function's own variables first, then those of its inner blocks, which shadow them. */
export function locals(context: EvalContext): Child[] {
  const scopes = context.frame.source?.scopes.map(({ variables }) => variables.filter(({ name }) => name !== '')) ?? [];
  const children = named(scopes.flat(), context);
  return scopes
    .map(({ length }) => children.splice(0, length))
    .reverse()
    .flat();
}

export function statics(context: EvalContext): Child[] {
  return named(context.frame.source?.function.unit.statics ?? [], context);
}

export function globals(context: EvalContext): Child[] {
  return named(context.target.symbols.globals(), context);
}

export function coreRegisters(context: EvalContext): Child[] {
  return [...CORE_REGISTERS, ...Object.keys(SPECIAL_REGISTERS), 'cycles'].flatMap((name) => {
    const value = machineValue(name, context);
    if (!value) return [];
    // Viewers look for xpsr as a leaf. Its fields are still there in expressions.
    const isWord = name === 'xpsr' || /^r\d/.test(name);
    return { name, value: isWord ? { ...value, format: 'hex' as const, hardware: undefined } : value };
  });
}

export function peripherals(context: EvalContext): Child[] {
  return context.target.blocks
    .map((block) => ({ name: block.name, value: blockValue(block, context) }))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** What a function has just returned, if the calling convention left it in r0, or r0 and r1. */
export function returnValue(context: EvalContext, { name, type: { returns } }: FunctionInfo): Child[] {
  const size = sizeOf(returns);
  if (size === 0 || size > (concrete(returns).kind === 'struct' ? 4 : 8)) return [];
  const [low, high] = [0, 1].map((number) => BigInt(context.frame.register(number) ?? 0));
  return [{ name: `${name}() returned`, value: valueOfBits(context, returns, (high << 32n) | low) }];
}
