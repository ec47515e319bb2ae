import * as vscode from 'vscode';

/** Our language id, and those of other extensions. */
export const ASSEMBLY_LANGUAGES = ['asm', 'arm', 'gas', 'assembly', 'asm-collection', 'asm-intel-x86-generic'];

/**
 * VS Code sets no breakpoints in plain text, so unclaimed assembly files get our language. Claiming `.s` in the
 * manifest would take them from a real assembly extension.
 */
export function adoptAssemblyFiles(): vscode.Disposable {
  /** A change of language opens the same document again, and the user's choice must stand. */
  const seen = new WeakSet<vscode.TextDocument>();
  function adopt(document: vscode.TextDocument): void {
    if (seen.has(document) || !/\.(s|asm)$/i.test(document.uri.path)) return;
    seen.add(document);
    if (document.languageId === 'plaintext') void vscode.languages.setTextDocumentLanguage(document, 'asm');
  }
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.workspace.onDidOpenTextDocument(adopt);
}
