import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { type Offsets, type LineHover, SCRIPT_LANGUAGE, SOURCE_HOVER, type HoverQuery } from '../../language/protocol';
import { mayNameRegister } from '../../language/registers/macro-names';
import { DEBUG_TYPE } from '../tracked-session';
import type { Sessions } from '../sessions';
import { adoptAssemblyFiles, ASSEMBLY_LANGUAGES } from './assembly';
import { hoveredExpression } from './hovered-expression';

const C_FAMILY = ['c', 'cpp'];
const WORD = /0x[\w']*\w|\w+/i;

const rangeOf = ({ line }: vscode.Position, { start, end }: Offsets): vscode.Range =>
  new vscode.Range(line, start, line, end);

/** Starts the language server when a script is opened, or when a word is hovered that may name a register. */
export function registerLanguage(context: vscode.ExtensionContext, sessions: Sessions): void {
  let starting: Promise<LanguageClient> | undefined;
  let whileDebugging: vscode.Disposable | undefined;
  const client = (): Promise<LanguageClient> =>
    (starting ??= import('./client').then(({ startClient }) => startClient(context, sessions)));

  function noteDocument({ languageId }: vscode.TextDocument): void {
    if (languageId === SCRIPT_LANGUAGE) void client();
  }

  async function provideHover(document: vscode.TextDocument, at: vscode.Position): Promise<vscode.Hover | undefined> {
    const word = document.getWordRangeAtPosition(at, WORD);
    if (!word || !mayNameRegister(document.getText(word))) return undefined;
    if (!vscode.workspace.getConfiguration('lm3s', document).get('registerHovers')) return undefined;
    const line: HoverQuery = { text: document.lineAt(at).text, character: at.character };
    const hover = await (await client()).sendRequest<LineHover | null>(SOURCE_HOVER, line);
    return hover ? new vscode.Hover(new vscode.MarkdownString(hover.markdown), rangeOf(at, hover)) : undefined;
  }

  /** At a stop the debugger's hover hides all others, so give it no expression where a register hover applies. */
  const expressions: vscode.EvaluatableExpressionProvider = {
    async provideEvaluatableExpression(document, at) {
      const word = document.getWordRangeAtPosition(at, WORD);
      if (!word || (await provideHover(document, at))) return undefined;
      const extent = { start: word.start.character, end: word.end.character };
      return new vscode.EvaluatableExpression(rangeOf(at, hoveredExpression(document.lineAt(at).text, extent)));
    },
  };

  /** Other debuggers keep VS Code's own choice of expression. */
  function noteSession(): void {
    whileDebugging?.dispose();
    const isOurs = vscode.debug.activeDebugSession?.type === DEBUG_TYPE;
    whileDebugging = isOurs ? vscode.languages.registerEvaluatableExpressionProvider(C_FAMILY, expressions) : undefined;
  }

  vscode.workspace.textDocuments.forEach(noteDocument);
  context.subscriptions.push(
    adoptAssemblyFiles(),
    vscode.workspace.onDidOpenTextDocument(noteDocument),
    vscode.languages.registerHoverProvider([...C_FAMILY, ...ASSEMBLY_LANGUAGES, 'thumb-disassembly'], { provideHover }),
    vscode.debug.onDidChangeActiveDebugSession(noteSession),
    { dispose: () => whileDebugging?.dispose() },
  );
}
