import { type Type, VOID } from '../../symbols';
import { CODE, DOUBLE, pointerTo, UINT32, UINT64 } from './builtin-types';
import { listFields } from './peripherals';
import { bitsOf, scalarValue } from './scalars';
import { slotStore, registerStore, Unavailable } from './stores';
import type { EvalContext, MachineVariable } from './target';
import type { Value } from './value';

/** In the order of their numbers. */
export const CORE_REGISTERS: readonly string[] = [...Array.from({ length: 13 }, (_, i) => `r${i}`), 'sp', 'lr', 'pc'];
const OTHER_NAMES = new Map(Object.entries({ sb: 9, sl: 10, fp: 11, ip: 12, r13: 13, r14: 14, r15: 15 }));

const TYPES: Record<MachineVariable['kind'], Type> = {
  word: UINT32,
  address: pointerTo(VOID),
  count: UINT64,
  real: DOUBLE,
};

/** A core register or another `$` variable, named without its `$` and in any letter case. */
export function machineValue(written: string, context: EvalContext): Value | undefined {
  const name = written.toLowerCase();
  const common = { context, offset: 0, evaluateName: `$${name}` };
  const number = OTHER_NAMES.get(name) ?? CORE_REGISTERS.indexOf(name);
  if (number >= 0) {
    const lost = (): Unavailable => new Unavailable('<not saved>', `$${name} is not saved in this frame.`);
    const type = number < 13 ? UINT32 : pointerTo(number === 13 ? VOID : CODE);
    return { ...common, type, store: registerStore(context, number, lost) };
  }
  const variable = context.target.variables.get(name);
  if (!variable) return undefined;
  const { kind, fields, about } = variable;
  const type = TYPES[kind];
  const store = slotStore(
    () => bitsOf(scalarValue(context, type, kind === 'real' ? variable.read() : BigInt(variable.read()))),
    variable.write && ((bits) => variable.write?.(Number(bits))),
  );
  const hardware = fields && {
    kind: 'register' as const,
    about,
    fields: listFields(fields, ({ access }) => access === 'ro'),
  };
  return { ...common, type, store, hardware };
}
