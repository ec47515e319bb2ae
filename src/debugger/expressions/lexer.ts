import { ExpressionError } from './errors';

export interface Token {
  /** `quoted` is a name in single quotes, such as `'main.c'`. */
  readonly kind: 'name' | 'quoted' | 'number' | 'character' | 'string' | 'operator' | 'end';
  readonly text: string;
  readonly column: number;
}

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[\p{L}_$][\p{L}\p{N}_$]*/uy],
  ['number', /0[xX](?:[pP][+-]|[\w.]|'(?=\w))*|\.?\d(?:[eE][+-]|[\w.]|'(?=\w))*/y],
  ['character', /'(?:[^'\\]|\\x[\da-fA-F]+|\\[0-7]{1,3}|\\.)'/uy],
  ['quoted', /'[^']+'/y],
  ['string', /"(?:[^"\\]|\\.)*"/y],
  ['operator', /\.\.\.|->|\+\+|--|&&|\|\||::|##|(?:<<|>>|[-+*/%&|^<>=!])=?|[~?:.,()[\]@#]/y],
];
const BLANK = /(?:\s|\/\*.*?\*\/)*/sy;

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

function tokenAt(text: string, index: number): Token {
  const column = index + 1;
  for (const [kind, pattern] of PATTERNS) {
    const match = matchAt(pattern, text, index);
    if (match !== undefined) return { kind, text: match, column };
  }
  const [character] = text.slice(index, index + 2);
  if (text.startsWith("''", index)) throw new ExpressionError('There is nothing between the quotes', column);
  const reason = `"'`.includes(character) ? `This ${character} is never closed` : `Unexpected character '${character}'`;
  throw new ExpressionError(reason, column);
}

/** Without an `end` token. */
export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  for (let index = 0; ;) {
    index += matchAt(BLANK, text, index)?.length ?? 0;
    if (index >= text.length) return tokens;
    const token = tokenAt(text, index);
    tokens.push(token);
    index += token.text.length;
  }
}
