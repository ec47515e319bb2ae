import type { EvalContext } from '../values/target';
import { type Format, localsOf } from '../values/value';
import { ExpressionError, MAX_LENGTH, MAX_TOKENS } from './errors';
import { tokenise, type Token } from './lexer';
import { MacroExpander } from './macros';
import { isTypeName } from './names';
import { Parser } from './parser';
import type { Node } from './syntax';
import { TokenStream } from './token-stream';

const FORMATS: Readonly<Record<string, Format>> = {
  x: 'hex',
  h: 'hex',
  d: 'decimal',
  u: 'unsigned',
  o: 'octal',
  b: 'binary',
  t: 'binary',
  c: 'character',
  s: 'string',
};
const LETTER = `([${Object.keys(FORMATS).join('')}])`;
/** `,x`, `,10`, `,10x` and `,10,x`. */
const SUFFIX = new RegExp(`,\\s*(?:(\\d+)(?:\\s*,?\\s*${LETTER})?|${LETTER})\\s*$`, 'i');
/** GDB's `/x`. */
const PREFIX = new RegExp(`^\\s*/${LETTER}\\s`, 'i');

export interface Tree {
  readonly root: Node;
  readonly assigns: boolean;
}

/** A well-formed expression. What its names mean depends on where it is evaluated. */
export class Expression {
  /** Without its format. */
  readonly source: string;
  readonly format: Format | undefined;
  /** The number of elements that a suffix such as `,10` asks for. */
  readonly count: number | undefined;
  private readonly tokens: readonly Token[];
  private readonly endColumn: number;
  /** Cached, since a breakpoint's condition is evaluated at one address many times. */
  private last: { readonly place: readonly unknown[]; readonly tree: Tree } | undefined;

  constructor(readonly text: string) {
    if (text.length > MAX_LENGTH) {
      throw new ExpressionError(`The expression is longer than ${MAX_LENGTH} characters`, MAX_LENGTH + 1);
    }
    const prefix = PREFIX.exec(text);
    const suffix = SUFFIX.exec(text);
    const body = text.slice(0, suffix?.index).replace(PREFIX, (found) => ' '.repeat(found.length));
    this.source = body.trim();
    this.format = FORMATS[(suffix?.[2] ?? suffix?.[3] ?? prefix?.[1] ?? '').toLowerCase()];
    this.count = suffix?.[1] === undefined ? undefined : Number(suffix[1]);
    this.tokens = tokenise(body);
    this.endColumn = body.trimEnd().length + 1;
    const excess = this.tokens.at(MAX_TOKENS);
    if (excess) throw new ExpressionError(`The expression has more than ${MAX_TOKENS} tokens`, excess.column);
  }

  /** Checks all that can be checked with no symbols. */
  checkSyntax(): void {
    new Parser(new TokenStream(this.tokens, this.endColumn)).whole();
  }

  /** C cannot be parsed in full without knowing its macros, and which names are types. */
  treeIn(context: EvalContext): Tree {
    const { symbols } = context.target;
    const { pc, source } = context.frame;
    const place = [symbols, pc, source?.function];
    if (this.last?.place.every((each, i) => each === place[i])) return this.last.tree;
    // If a local has the name, the macro must have been defined after it, so the local wins.
    const isLocal = (name: string): boolean => localsOf(context).some((local) => local.name === name);
    const tokens = new MacroExpander((name) => {
      const macro = symbols.findMacro(name, pc);
      return macro?.parameters || !isLocal(name) ? macro : undefined;
    }).expand(this.tokens);
    const parser = new Parser(new TokenStream(tokens, this.endColumn), (name) => isTypeName(name, context));
    const tree = { root: parser.whole(), assigns: parser.assigns };
    this.last = { place, tree };
    return tree;
  }
}
