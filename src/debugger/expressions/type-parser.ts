import type { QualifiedType } from '../../symbols';
import type { Derivation, Node, TypeSyntax } from './syntax';
import type { TokenStream } from './token-stream';

export const TYPE_WORDS = new Set('void char short int long signed unsigned float double _Bool __int128'.split(' '));
const TAGS = new Set(['struct', 'union', 'enum', 'class']);
const TYPEOF = new Set(['typeof', '__typeof', '__typeof__', 'decltype']);
const QUALIFIERS = new Map<string, QualifiedType['qualifier']>([
  ['const', 'const'],
  ['volatile', 'volatile'],
  ['restrict', 'restrict'],
  ['__restrict', 'restrict'],
  ['_Atomic', '_Atomic'],
]);

export const isTypeKeyword = (word: string): boolean =>
  [TYPE_WORDS, TAGS, TYPEOF, QUALIFIERS].some((words) => words.has(word));

export class TypeParser {
  constructor(
    private readonly tokens: TokenStream,
    /** Undefined for a name that is neither a type nor a value, as far as is known. */
    private readonly isType: (name: string) => boolean | undefined,
    private readonly expressionClosedBy: (closer: string) => Node,
  ) {}

  /** Whether a parenthesised type comes next. An unknown name counts if only a type could parse there. */
  atParenthesisedType(): boolean {
    const { tokens } = this;
    const start = tokens.position;
    const found = tokens.accept('(') && this.atType();
    tokens.position = start;
    return found;
  }

  private atType(): boolean {
    const { tokens } = this;
    if (isTypeKeyword(tokens.peek().text)) return true;
    if (!tokens.atName() || tokens.at('sizeof')) return false;
    const known = this.isType(tokens.qualifiedName());
    if (known) return true;
    if (tokens.accept(')')) {
      const { kind, text } = tokens.peek();
      return known === undefined && (kind === 'operator' ? ['(', '~', '!'].includes(text) : kind !== 'end');
    }
    while (tokens.at('*', '&') || (tokens.at('(') && tokens.peek(1).text !== ')')) tokens.next();
    return tokens.at(')', '[') ? ['*', '&'].includes(tokens.peek(-1).text) : QUALIFIERS.has(tokens.peek().text);
  }

  parenthesisedType(): TypeSyntax {
    this.tokens.expect('(');
    const type = this.type();
    this.tokens.expect(')');
    return type;
  }

  type(): TypeSyntax {
    return this.tokens.nested(() => {
      const qualifiers = this.qualifiers();
      const words = [];
      while (TYPE_WORDS.has(this.tokens.peek().text)) {
        words.push(this.tokens.next().text);
        qualifiers.push(...this.qualifiers());
      }
      const { base, derivations } = words.length > 0 ? { base: words.join(' '), derivations: [] } : this.namedType();
      return { base, derivations: [...derivations, ...qualifiers, ...this.qualifiers(), ...this.declarator()] };
    });
  }

  private namedType(): TypeSyntax {
    const { tokens } = this;
    if (TYPEOF.has(tokens.peek().text)) {
      tokens.next();
      if (this.atParenthesisedType()) return this.parenthesisedType();
      tokens.expect('(');
      return { base: this.expressionClosedBy(')'), derivations: [] };
    }
    const tag = TAGS.has(tokens.peek().text) ? `${tokens.next().text} ` : '';
    if (!tokens.atName()) throw tokens.expected('a type');
    return { base: tag + tokens.qualifiedName(), derivations: [] };
  }

  private qualifiers(): Derivation[] {
    const found: Derivation[] = [];
    for (let qualifier; (qualifier = QUALIFIERS.get(this.tokens.peek().text)); this.tokens.next()) {
      found.push({ kind: 'qualified', qualifier });
    }
    return found;
  }

  /** An abstract declarator, such as `*const (*)[4]`. */
  private declarator(): Derivation[] {
    const { tokens } = this;
    const prefixes: Derivation[] = [];
    while (tokens.at('*', '&', '&&')) {
      prefixes.push({ kind: tokens.next().text === '*' ? 'pointer' : 'reference' }, ...this.qualifiers());
    }
    let inner: Derivation[] = [];
    if (['*', '&', '(', '['].includes(tokens.peek(1).text) && tokens.accept('(')) {
      inner = tokens.nested(() => this.declarator());
      tokens.expect(')');
    }
    const suffixes: Derivation[] = [];
    for (;;) {
      if (tokens.accept('(')) suffixes.unshift(this.parameters());
      else if (tokens.accept('[')) {
        suffixes.unshift({ kind: 'array', count: tokens.accept(']') ? undefined : this.expressionClosedBy(']') });
      } else return [...prefixes, ...suffixes, ...inner];
    }
  }

  private parameters(): Derivation {
    const { tokens } = this;
    const parameters: TypeSyntax[] = [];
    let variadic = false;
    if (tokens.peek(1).text === ')') tokens.accept('void');
    while (!tokens.at(')') && !variadic) {
      if (parameters.length > 0) tokens.expect(',');
      variadic = tokens.accept('...');
      if (!variadic) parameters.push(this.type());
    }
    tokens.expect(')');
    return { kind: 'function', parameters, variadic };
  }
}
