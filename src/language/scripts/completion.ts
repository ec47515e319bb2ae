import { readdirSync } from 'node:fs';
import { type CompletionItem, CompletionItemKind as Kind, type Position, Range } from 'vscode-languageserver';
import { complete as completeExpression, type Completions } from '../../debugger/expressions';
import { resolvePath } from '../../host/files';
import type { Form } from '../../script/command';
import { type FORMS, KEYWORDS, MAX_LINE_LENGTH } from '../../script/parser';
import type { Dimension } from '../../formats/units';
import { describeSubject } from '../registers/describe';
import { registers } from '../registers/hover';
import { claimant, fits, formsOf, formsOfLine, takesExpression, suggestionsAfter } from '../../script/suggestions';
import { describeForms, describePin } from './describe';
import { expressionContext, type ScriptText, seenFrom, settingsOf } from './project';

/** An item, and the offset in the line from which it replaces what was typed. */
type Proposal = CompletionItem & { readonly from: number };

const NAME_KINDS: Record<Completions['items'][number]['kind'], Kind> = {
  variable: Kind.Variable,
  field: Kind.Field,
  function: Kind.Function,
  enumerator: Kind.EnumMember,
  type: Kind.Class,
  register: Kind.Property,
};

/** Quoted text, which may lack its end; a comment; or a word. */
const PART = /"(?:\\.|[^"\\])*(?:"|\\?$)|#.*|[^\s#"]+/g;
const OPEN_QUOTE = /^"[^"]*$/;
const WORD_OR_MEASURE = /^[-+]?[\d.]*\w*$/;
/** The start of an expression, or an operator in it. */
const BEFORE_OPERAND = /(^\s*\w+\s+(not?\s+)?|[-+*/%&|^<>=!~?:,([.]\s*)$/i;

const markdown = (value: string): CompletionItem['documentation'] => ({ kind: 'markdown', value });

function keywords(from: number): Proposal[] {
  return KEYWORDS.map((label) => {
    const forms = formsOf(label);
    const kind = forms.every((form) => 'set' in form) ? Kind.Property : Kind.Keyword;
    return { from, label, kind, documentation: markdown(describeForms(forms)) };
  });
}

function word(label: string, form: Form, from: number): Proposal {
  const detail = describePin(label);
  // There are so many pins that they would bury the few other words.
  if (detail) return { from, label, kind: Kind.Constant, detail, sortText: `1${label}` };
  return { from, label, kind: Kind.Keyword, documentation: markdown(describeForms([form])), sortText: `0${label}` };
}

/** One spelling of each unit, in the letter case that the dimension's own messages have. */
function unitsOf({ units, examples, range }: Dimension): string[] {
  const written = [...examples, range].join(' ').match(/(?<=\d ?)[a-z]+/gi) ?? [];
  const firsts = [...units].filter(([, factor], index, all) => all.findIndex(([, f]) => f === factor) === index);
  return firsts.map(([unit]) => written.find((each) => each.toLowerCase() === unit) ?? unit);
}

function measures(dimension: Dimension, form: Form, before: string, typed: string): Proposal[] {
  const number = /^[-+]?[\d.]+/.exec(typed)?.[0];
  const labels = number ? unitsOf(dimension).map((unit) => number + unit) : dimension.examples;
  return labels
    .filter((label) => fits(form, before + label))
    .map((label) => ({ from: before.length, label, kind: Kind.Unit, detail: dimension.description }));
}

function paths(folder: string, from: number, typed: string): Proposal[] {
  const [, quote, parent] = /^("?)(.*[/\\]|)/.exec(typed) ?? ['', '', ''];
  try {
    return readdirSync(resolvePath(folder, parent), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.'))
      .map((entry) => {
        const label = entry.name + (entry.isDirectory() ? '/' : '');
        const kind = entry.isDirectory() ? Kind.Folder : Kind.File;
        if (quote) return { from: from + 1 + parent.length, label, kind };
        return { from, label, kind, filterText: parent + label, insertText: `"${parent}${label}"` };
      });
  } catch {
    // The folder is still being typed.
    return [];
  }
}

function operands(before: string, typed: string, folder: string | undefined): Proposal[] {
  const propose = (form: (typeof FORMS)[number]): Proposal[] => {
    const { words, dimensions, isPath } = suggestionsAfter(form, before);
    const files =
      isPath && folder !== undefined && fits(form, `${before}"a"`) ? paths(folder, before.length, typed) : [];
    if (typed.startsWith('"')) return files;
    return [
      ...Array.from(words, (label) => word(label, form, before.length)),
      ...[...dimensions].flatMap((dimension) => measures(dimension, form, before, typed)),
      ...files,
    ];
  };
  const forms = formsOfLine(before);
  // `expect` with a pin's name parses as an expression too, but the other forms are likelier.
  const specific = forms.filter((form) => !takesExpression(form)).flatMap(propose);
  return specific.length > 0 ? specific : forms.filter(takesExpression).flatMap(propose);
}

async function names(script: ScriptText, text: string): Promise<Proposal[]> {
  const before = text.replace(/[\w$]*$/, '');
  if (!BEFORE_OPERAND.test(before) || !takesExpression(claimant(`${before}x`))) return [];
  const context = await expressionContext(script);
  const { start, items } = completeExpression(text, context);
  const owner = /[\w$.]*$/.exec(before)?.[0] ?? '';
  return items
    .filter(({ kind }) => kind !== 'type')
    .map(({ label, kind }) => {
      const subject = kind === 'register' ? registers().inExpression(owner + label) : undefined;
      const about = subject && {
        detail: (subject.field ?? subject.register ?? subject.block).about,
        documentation: markdown(describeSubject(subject)),
      };
      const rank = kind === 'variable' ? 0 : label.startsWith('$') ? 3 : 2;
      return { from: start, label, kind: NAME_KINDS[kind], sortText: rank + label, ...about };
    });
}

async function proposals(script: ScriptText, text: string): Promise<Proposal[]> {
  const last = [...text.matchAll(PART)].at(-1);
  const typed = last && last.index + last[0].length === text.length ? last[0] : '';
  const before = text.slice(0, text.length - typed.length);
  if (typed.startsWith('#')) return [];
  if (typed.startsWith('"')) return OPEN_QUOTE.test(typed) ? operands(before, typed, script.folder) : [];
  if (before.trim() === '') {
    const all = keywords(before.length);
    return script.node ? all.filter(({ label, kind }) => kind === Kind.Keyword && label !== 'on') : all;
  }
  if (/^\s*on\s+$/i.test(before)) {
    const { nodes = [] } = settingsOf(script);
    return nodes.map(({ name }) => ({ from: before.length, label: name, kind: Kind.Module }));
  }
  const isInExpression = !WORD_OR_MEASURE.test(typed) && takesExpression(claimant(text));
  return [...(isInExpression ? [] : operands(before, typed, script.folder)), ...(await names(script, text))];
}

export async function complete(whole: ScriptText, position: Position): Promise<CompletionItem[]> {
  const { line, character } = position;
  const script = seenFrom(whole, position);
  if (character > MAX_LINE_LENGTH) return [];
  const all = await proposals(script, (script.lines.at(line) ?? '').slice(0, character));
  const items = new Map<string, CompletionItem>();
  for (const { from, insertText, ...item } of all) {
    const textEdit = { range: Range.create(line, from, line, character), newText: insertText ?? item.label };
    if (!items.has(item.label)) items.set(item.label, { ...item, textEdit });
  }
  return [...items.values()];
}
