import { ExpressionError, MAX_DEPTH, tooDeep } from './errors';
import type { Token } from './lexer';

/** What may follow the `>` of template arguments, and could not follow a comparison. */
const AFTER_TEMPLATE = /^(?:::|\)|,|\.|->|$|(?:(?:\*|&|const|volatile) ?)+(?:\)|>))/;
const IN_TEMPLATE = /^(?:::|[,*&[\]<>-]|>>)$/;

export class TokenStream {
  position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly endColumn: number,
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? { kind: 'end', text: '', column: this.endColumn };
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Whether one of these comes next. */
  at(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  accept(...texts: string[]): boolean {
    if (!this.at(...texts)) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  expected(what: string): ExpressionError {
    const { kind, text, column } = this.peek();
    const shown = /^['"]/.test(text) ? text : `'${text}'`;
    const found = kind === 'end' ? 'the expression ends' : `found ${shown}`;
    return new ExpressionError(`Expected ${what}, but ${found}`, column);
  }

  /** Counts one level of nesting while `parse` runs. */
  nested<T>(parse: () => T): T {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.peek().column);
    const result = parse();
    this.depth--;
    return result;
  }

  atName(): boolean {
    return ['name', 'quoted'].includes(this.peek(this.at('::') ? 1 : 0).kind);
  }

  /** Such as `count`, `::count`, `'main.c'::count` or `Ring<int, 4>::capacity`, without its quotes. */
  qualifiedName(): string {
    let name = this.accept('::') ? '::' : '';
    for (;;) {
      const { kind, text } = this.peek();
      if (kind !== 'name' && kind !== 'quoted') throw this.expected('a name');
      this.position++;
      name += kind === 'quoted' ? text.slice(1, -1) : text + this.templateArguments();
      if (!this.accept('::')) return name;
      name += '::';
    }
  }

  private templateArguments(): string {
    if (!this.at('<')) return '';
    let spelt = '';
    let length = 0;
    for (let depth = 0; length === 0 || depth > 0; length++) {
      const { kind, text } = this.peek(length);
      if (kind !== 'name' && kind !== 'number' && !IN_TEMPLATE.test(text)) return '';
      if (text === '<') depth++;
      if (text.startsWith('>')) depth -= text.length;
      if (depth < 0) return '';
      spelt += /,$/.test(spelt) || (/\w$/.test(spelt) && kind === 'name') ? ` ${text}` : text;
    }
    if (!AFTER_TEMPLATE.test([0, 1, 2, 3].map((i) => this.peek(length + i).text).join(''))) return '';
    this.position += length;
    return spelt;
  }
}
