import { caught, InputError } from '../../engine';
import { dynamicObject } from '../values/classes';
import type { EvalContext } from '../values/target';
import { memberNames, objectOf } from './access';
import { MAX_LENGTH } from './errors';
import { evaluate } from './evaluate';
import { knownNames, type KnownName } from './names';

const MAX_COMPLETIONS = 500;
const NAME_CHARACTER = /[\w$:]/;

export interface Completions {
  /** The index in the text from which an item's label replaces it. */
  readonly start: number;
  readonly items: readonly KnownName[];
}

/** Where the operand that ends at `end` starts, as `(p + 1)->next[2]` does in `x + (p + 1)->next[2]`. */
function operandStart(text: string, end: number): number {
  let start = end;
  for (let depth = 0; start > 0; start--) {
    const character = text[start - 1];
    if (')]'.includes(character)) {
      // Before an operand, a closing bracket ends a cast.
      if (depth === 0 && start < end && /[\w$(]/.test(text[start])) break;
      depth++;
    } else if ('(['.includes(character)) {
      if (depth-- === 0) break;
    } else if (text.endsWith('->', start)) start--;
    else if (depth === 0 && !/[\w$:.']/.test(character)) break;
  }
  return start;
}

function membersOf(operand: string, context: EvalContext): KnownName[] {
  const object = dynamicObject(objectOf(evaluate(operand, context)));
  return memberNames(object).map((label) => ({ label, kind: object.hardware ? 'register' : 'field' }));
}

/** The names that could finish `text`, which ends at the cursor. Letter case is ignored. */
export function complete(text: string, context: EvalContext): Completions {
  let start = text.length;
  if (start > MAX_LENGTH) return { start, items: [] };
  while (start > 0 && NAME_CHARACTER.test(text[start - 1])) start--;
  const prefix = text.slice(start).toLowerCase();
  const access = /(?:\.|->)\s*$/.exec(text.slice(0, start));
  const candidates = access
    ? caught(() => membersOf(text.slice(operandStart(text, access.index), access.index), context))
    : knownNames(context);
  if (candidates instanceof InputError) return { start, items: [] };
  const items = new Map<string, KnownName>();
  for (const item of candidates) {
    if (items.size === MAX_COMPLETIONS) break;
    if (item.label.toLowerCase().startsWith(prefix) && !items.has(item.label)) items.set(item.label, item);
  }
  return { start, items: [...items.values()] };
}
