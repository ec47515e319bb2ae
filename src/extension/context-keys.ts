import * as vscode from 'vscode';

const values = new Map<string, boolean>();

/** Sets `lm3s.KEY` for the `when` clauses of the manifest. */
export function setContext(key: string, value: boolean): void {
  if (values.get(key) === value) return;
  values.set(key, value);
  void vscode.commands.executeCommand('setContext', `lm3s.${key}`, value);
}
