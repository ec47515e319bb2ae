import { FLAG_C, FLAG_N, FLAG_V, FLAG_Z } from '../register-file';
import type { Operations, Value } from './operations';

// prettier-ignore
export const CONDITION_NAMES: readonly string[] =
  ['eq', 'ne', 'cs', 'cc', 'mi', 'pl', 'vs', 'vc', 'hi', 'ls', 'ge', 'lt', 'gt', 'le', 'al', 'nv'];

export function conditionFromFlags(m: Operations, code: number): Value {
  switch (code) {
    case 0:
      return m.eq(m.get(FLAG_Z), 0);
    case 1:
      return m.ne(m.get(FLAG_Z), 0);
    case 2:
      return m.get(FLAG_C);
    case 3:
      return m.eq(m.get(FLAG_C), 0);
    case 4:
      return m.ltSigned(m.get(FLAG_N), 0);
    case 5:
      return m.geSigned(m.get(FLAG_N), 0);
    case 6:
      return m.ltSigned(m.get(FLAG_V), 0);
    case 7:
      return m.geSigned(m.get(FLAG_V), 0);
    case 8:
      return m.and(m.condition(2), m.condition(1));
    case 9:
      return m.or(m.condition(3), m.condition(0));
    case 10:
      return m.geSigned(m.xor(m.get(FLAG_N), m.get(FLAG_V)), 0);
    case 11:
      return m.ltSigned(m.xor(m.get(FLAG_N), m.get(FLAG_V)), 0);
    case 12:
      return m.and(m.condition(10), m.condition(1));
    case 13:
      return m.or(m.condition(11), m.condition(0));
    default:
      return 1;
  }
}

/** The IT state for the next instruction of the block. */
export function advanceIt(state: number): number {
  return (state & 7) === 0 ? 0 : (state & 0xe0) | ((state << 1) & 0x1f);
}
