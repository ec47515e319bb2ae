import type { DebugProtocol } from '@vscode/debugprotocol';
import { assign, complete, evaluate, type Completions } from '../../debugger/expressions';
import { InputError } from '../../engine';
import { completeCommand } from '../../script/completion';
import { CONSOLE_HELP, consoleHint } from '../console-hints';
import type { Topic } from '../adapter';
import { integer, text } from '../requests';
import { changing, present } from './variables';

const SCRIPT_PROMPT = /^\s*>/;

const COMPLETION_TYPES: Record<Completions['items'][number]['kind'], DebugProtocol.CompletionItemType> = {
  variable: 'variable',
  field: 'field',
  function: 'function',
  enumerator: 'enum',
  type: 'class',
  register: 'property',
};

/** Watches, hovers and the Debug Console. */
export const evaluation: Topic = (adapter) => ({
  async evaluate({ expression, frameId, context = 'repl', format }) {
    const { settled } = adapter;
    const isTyped = context === 'repl';
    if (SCRIPT_PROMPT.test(text(expression, 'expression')) && isTyped) {
      await settled.session.script?.enter(expression.replace(SCRIPT_PROMPT, ''));
      return { result: '', variablesReference: 0 };
    }
    try {
      const value = changing(adapter, () =>
        evaluate(expression, settled.references.context(frameId), { sideEffects: isTyped }),
      );
      const { value: result, ...rest } = present(settled, value, format);
      return { result, ...rest };
    } catch (error) {
      if (!isTyped || !(error instanceof InputError)) throw error;
      if (/^\s*(help\b[\w\s]*|\?\s*)$/.test(expression)) return { result: CONSOLE_HELP, variablesReference: 0 };
      const hint = consoleHint(expression);
      throw hint ? new InputError(hint) : error;
    }
  },
  setExpression({ expression, value, frameId, format }) {
    const { settled } = adapter;
    const target = evaluate(text(expression, 'expression'), settled.references.context(frameId));
    const assigned = changing(adapter, () => assign(target, text(value, 'value')));
    return present(settled, assigned, format);
  },
  completions({ text: typed, line, column, frameId }) {
    const { client, settled } = adapter;
    const rows = text(typed, 'text').split('\n');
    const row = rows.at(line === undefined ? 0 : client.fromLine(line) - 1) ?? '';
    const before = row.slice(0, client.fromColumn(integer(column, 'column')) - 1);
    const command = SCRIPT_PROMPT.test(before) ? completeCommand(before.replace(SCRIPT_PROMPT, '')) : undefined;
    const { words = [], length, takesNames = true } = command ?? {};
    const { start, items } = complete(before, settled.references.context(frameId));
    // With no `start`, the text before the cursor is replaced. Clients disagree on what `start` counts from.
    const replaced = before.length - start;
    const names = items.map(({ label, kind }) => ({ label, type: COMPLETION_TYPES[kind], length: replaced }));
    const keywords = words.map((label) => ({ label, type: 'keyword' as const, length }));
    return { targets: takesNames ? [...keywords, ...names] : keywords };
  },
});
