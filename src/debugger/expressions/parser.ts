import { CHAR, INT, STANDARD_TYPES, UNSIGNED } from '../values/builtin-types';
import { literalBytes, numberLiteral } from './literals';
import type { Node } from './syntax';
import type { TokenStream } from './token-stream';
import { isTypeKeyword, TypeParser } from './type-parser';

/** Loosest first. `@` is GDB's, and makes an array. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '@', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, i) => level.split(' ').map((operator) => [operator, i] as const)));
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;
const UNARY = new Set(['+', '-', '~', '!', '*', '&']);
const ALIGNOF = new Set(['_Alignof', 'alignof', '__alignof__']);
const NAMED_CASTS = new Set(['static_cast', 'reinterpret_cast', 'const_cast']);

const step = (operator: string, target: Node, givesOld: boolean): Node => ({
  kind: 'assign',
  operator: operator[0],
  target,
  source: { kind: 'number', type: INT, number: 1n },
  givesOld,
});

export class Parser {
  assigns = false;
  private readonly types: TypeParser;

  constructor(
    private readonly tokens: TokenStream,
    isType: (name: string) => boolean | undefined = (name) => STANDARD_TYPES.has(name) || undefined,
  ) {
    this.types = new TypeParser(tokens, isType, (closer) => this.closedBy(closer));
  }

  whole(): Node {
    const node = this.expression();
    if (this.tokens.peek().kind !== 'end') throw this.tokens.expected('an operator');
    return node;
  }

  private expression(): Node {
    let left = this.assignment();
    while (this.tokens.accept(',')) left = { kind: 'binary', operator: ',', left, right: this.assignment() };
    return left;
  }

  private assignment(): Node {
    const { tokens } = this;
    return tokens.nested(() => {
      const left = this.binary(0);
      if (tokens.accept('?')) {
        return { kind: 'conditional', condition: left, yes: this.closedBy(':'), no: this.assignment() };
      }
      const match = ASSIGNMENT.exec(tokens.peek().text);
      if (!match) return left;
      tokens.next();
      this.assigns = true;
      return { kind: 'assign', operator: match[1], target: left, source: this.assignment(), givesOld: false };
    });
  }

  private binary(lowest: number): Node {
    let left = this.unary();
    for (;;) {
      const operator = this.tokens.peek().text;
      const precedence = PRECEDENCE.get(operator);
      if (precedence === undefined || precedence < lowest) return left;
      this.tokens.next();
      left = { kind: 'binary', operator, left, right: this.binary(precedence + 1) };
    }
  }

  private unary(): Node {
    const { tokens, types } = this;
    const operand = (): Node => tokens.nested(() => this.unary());
    if (types.atParenthesisedType()) return { kind: 'cast', type: types.parenthesisedType(), operand: operand() };
    const { text } = tokens.peek();
    if (UNARY.has(text)) return { kind: 'unary', operator: tokens.next().text, operand: operand() };
    if (this.acceptStep()) return step(text, operand(), false);
    if (text !== 'sizeof' && !ALIGNOF.has(text)) return this.postfix();
    tokens.next();
    const type = types.atParenthesisedType() ? types.parenthesisedType() : { base: operand(), derivations: [] };
    return { kind: text === 'sizeof' ? 'sizeof' : 'alignof', type };
  }

  private acceptStep(): boolean {
    const found = this.tokens.accept('++', '--');
    this.assigns ||= found;
    return found;
  }

  private postfix(): Node {
    const { tokens } = this;
    for (let node = this.primary(); ;) {
      const { text } = tokens.peek();
      if (tokens.accept('.', '->')) {
        if (tokens.peek().kind === 'number') node = this.numberedMembers(node);
        else if (tokens.atName()) node = { kind: 'member', object: node, name: tokens.qualifiedName() };
        else throw tokens.expected("a member's name");
      } else if (/^\.\d/.test(text) && node.kind !== 'number') {
        node = this.numberedMembers(node);
      } else if (tokens.accept('[')) {
        node = { kind: 'index', array: node, index: this.closedBy(']') };
      } else if (tokens.accept('(')) {
        // It may be a macro, which is not known until there are symbols; its arguments need not be expressions.
        this.skipArguments();
        node = { kind: 'call' };
      } else if (this.acceptStep()) node = step(text, node, true);
      else return node;
    }
  }

  /** A name that starts with a digit reads as a number: a Rust tuple's `.0.x`, or a register's field. */
  private numberedMembers(object: Node): Node {
    const names = this.tokens.peek().text.replace(/^\./, '').split('.');
    if (names.includes('')) throw this.tokens.expected("a member's name");
    this.tokens.next();
    return names.reduce<Node>((outer, name) => ({ kind: 'member', object: outer, name }), object);
  }

  private skipArguments(): void {
    for (let depth = 1; depth > 0;) {
      if (this.tokens.peek().kind === 'end') throw this.tokens.expected("')'");
      const { text } = this.tokens.next();
      depth += Number(text === '(') - Number(text === ')');
    }
  }

  private closedBy(closer: string): Node {
    const node = this.expression();
    this.tokens.expect(closer);
    return node;
  }

  private primary(): Node {
    const { tokens } = this;
    const { kind, text } = tokens.peek();
    if (kind === 'number') return { kind, ...numberLiteral(tokens.next()) };
    if (kind === 'character') return this.character();
    if (kind === 'string') {
      const bytes = [];
      while (tokens.peek().kind === 'string') bytes.push(...literalBytes(tokens.next()));
      return { kind, bytes: Uint8Array.from([...bytes, 0]) };
    }
    if (tokens.accept('(')) return this.closedBy(')');
    if (NAMED_CASTS.has(text)) return this.namedCast();
    if ((isTypeKeyword(text) && text !== 'class') || !tokens.atName()) throw tokens.expected('a value');
    return { kind: 'name', name: tokens.qualifiedName() };
  }

  private character(): Node {
    const token = this.tokens.next();
    const bytes = literalBytes(token);
    if (bytes.length === 1) return { kind: 'number', type: CHAR, number: BigInt(bytes[0]) };
    return { kind: 'number', type: UNSIGNED, number: BigInt(token.text.codePointAt(1) ?? 0) };
  }

  private namedCast(): Node {
    const { tokens } = this;
    tokens.next();
    tokens.expect('<');
    const type = this.types.type();
    tokens.expect('>');
    tokens.expect('(');
    return { kind: 'cast', type, operand: this.closedBy(')') };
  }
}
