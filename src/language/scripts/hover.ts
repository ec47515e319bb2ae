import type { Position } from 'vscode-languageserver';
import { evaluate } from '../../debugger/expressions';
import { describe } from '../../debugger/values';
import { caught, hex, InputError } from '../../engine';
import { parseScript } from '../../script/parser';
import type { LineHover } from '../protocol';
import { describeSubject } from '../registers/describe';
import { type AskLive, registers } from '../registers/hover';
import { plain, tokenAt } from '../text';
import { claimant, formsOfLine, takesExpression } from '../../script/suggestions';
import { describeForms, describePin } from './describe';
import { expressionContext, type ScriptText, seenFrom } from './project';

/** Quoted text and comments are tokens too, so that the words in them are not. */
const TOKEN = /"(?:\\.|[^"\\])*"?|#.*|[\w$]+/g;

/** The type and place of something in the firmware. Its names come from the ELF file, so they stay text. */
async function describeName(script: ScriptText, path: string): Promise<string | undefined> {
  const context = await expressionContext(script);
  const found = caught(() => describe(evaluate(path, context)));
  if (found instanceof InputError || found.address === undefined) return undefined;
  return `**${plain(path)}** · ${plain(found.type ?? '')} · \`${hex(found.address)}\``;
}

async function describeOperand(script: ScriptText, path: string, askLive: AskLive): Promise<string | undefined> {
  const subject = registers().inExpression(path) ?? registers().inSource(path);
  return subject ? describeSubject(subject, await askLive()) : describeName(script, path);
}

export async function scriptHover(whole: ScriptText, at: Position, askLive: AskLive): Promise<LineHover | null> {
  const script = seenFrom(whole, at);
  const line = script.lines.at(at.line) ?? '';
  const token = tokenAt(line, at.character, TOKEN);
  if (!token || /^["#]/.test(token.text)) return null;
  const { start, end, text } = token;
  const form = claimant(line);
  const isKeyword = start === line.search(/\S/);
  let markdown: string | undefined;
  if (!isKeyword && takesExpression(form)) {
    markdown = await describeOperand(script, /[\w$.]*$/.exec(line.slice(0, end))?.[0] ?? text, askLive);
  } else {
    const pin = isKeyword ? undefined : describePin(text);
    const isWhole = parseScript(line).diagnostics.length === 0;
    markdown = pin ? plain(pin) : describeForms(form && isWhole ? [form] : formsOfLine(line));
  }
  return markdown ? { start, end, markdown } : null;
}
