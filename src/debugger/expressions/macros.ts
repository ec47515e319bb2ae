import type { Macro } from '../../symbols';
import { ExpressionError, MAX_DEPTH, MAX_LENGTH, MAX_TOKENS, tooDeep } from './errors';
import { tokenise, type Token } from './lexer';

/** A token, with the macros that it came out of. They are not expanded in it again. */
type Expanded = Token & { readonly within?: readonly string[] };

/** Bounds the work on macros that double at each level but expand to nothing. */
const MAX_WORK = 100 * MAX_TOKENS;

/** After `.` or `->`, only a macro that stands for members is expanded, so `UARTFR.TXFE` survives a `TXFE` mask. */
const isMemberPath = ({ body }: Macro): boolean => /^\s*[a-z_][\w.[\] ]*$/i.test(body);

const tooLong = (column: number): ExpressionError =>
  new ExpressionError(`The expression has more than ${MAX_TOKENS} tokens once its macros are expanded`, column);

/** Takes a parenthesised argument list off the top of `pending`. */
function takeArguments(pending: Expanded[], { name, parameters = [] }: Macro, column: number): Expanded[][] {
  const variadic = parameters.at(-1)?.endsWith('...') ?? false;
  const found: Expanded[][] = [[]];
  pending.pop();
  for (let depth = 0; ;) {
    const token = pending.pop();
    if (!token) throw new ExpressionError(`The arguments of the macro ${name} are never closed`, column);
    if (token.text === '(') depth++;
    if (token.text === ')' && depth-- === 0) break;
    if (token.text === ',' && depth === 0 && !(variadic && found.length === parameters.length)) found.push([]);
    else found[found.length - 1].push(token);
  }
  const count = parameters.length === 0 && found[0].length === 0 ? found.length - 1 : found.length;
  if (count === parameters.length || (variadic && count === parameters.length - 1)) return found;
  throw new ExpressionError(`The macro ${name} takes ${parameters.length} arguments, not ${count}`, column);
}

function tokensOf(text: string, { name }: Macro, column: number): Token[] {
  if (text.length > MAX_LENGTH) throw tooLong(column);
  try {
    return tokenise(text);
  } catch (error) {
    if (error instanceof ExpressionError) throw new ExpressionError(`The macro ${name} is not an expression`, column);
    throw error;
  }
}

/** Expands the firmware's macros as the preprocessor would. What a macro gives has the column of its name. */
export class MacroExpander {
  private work = 0;

  constructor(private readonly find: (name: string) => Macro | undefined) {}

  expand(tokens: readonly Expanded[], depth = 0): Expanded[] {
    const pending = tokens.toReversed();
    const done: Expanded[] = [];
    for (let token = pending.pop(); token; token = pending.pop()) {
      const { column, within = [] } = token;
      if (++this.work > MAX_WORK || done.length + pending.length > MAX_TOKENS) throw tooLong(column);
      if (depth + within.length > MAX_DEPTH) throw tooDeep(column);
      const macro = token.kind === 'name' && !within.includes(token.text) ? this.find(token.text) : undefined;
      const isMember = ['.', '->', '::'].includes(done.at(-1)?.text ?? '');
      if (!macro || (isMember && !isMemberPath(macro)) || (macro.parameters && pending.at(-1)?.text !== '(')) {
        done.push(token);
        continue;
      }
      const body = this.substitute(macro, macro.parameters ? takeArguments(pending, macro, column) : [], column, depth);
      this.work += body.length;
      for (const each of body.reverse()) {
        pending.push({ ...each, column, within: [...new Set([...within, ...(each.within ?? []), macro.name])] });
      }
    }
    return done;
  }

  private substitute(macro: Macro, given: readonly Expanded[][], column: number, depth: number): Expanded[] {
    const names = (macro.parameters ?? []).map((name) => (name === '...' ? '__VA_ARGS__' : name.replace('...', '')));
    const body = tokensOf(macro.body, macro, column);
    const result: Expanded[] = [];
    let previous: Expanded[] = [];
    for (const [i, token] of body.entries()) {
      if (token.text === '#' || token.text === '##') continue;
      const [before, after] = [body[i - 1]?.text, body[i + 1]?.text];
      const index = names.indexOf(token.text);
      let part: Expanded[] = index < 0 ? [token] : (given[index] ?? []);
      if (before === '#')
        part = [{ ...token, kind: 'string', text: JSON.stringify(part.map((each) => each.text).join('')) }];
      else if (index >= 0 && before !== '##' && after !== '##') part = this.expand(part, depth + 1);
      if (before === '##' && previous.length > 0) {
        part = [...tokensOf(`${result.pop()?.text}${part.at(0)?.text ?? ''}`, macro, column), ...part.slice(1)];
      }
      result.push(...part);
      previous = part;
      if (result.length > MAX_TOKENS) throw tooLong(column);
    }
    return result;
  }
}
