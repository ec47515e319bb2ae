import * as vscode from 'vscode';

const values = new Map<string, boolean>();

/** Sets `lm3s.KEY` for the `when` clauses of the manifest. */
export function setContext(key: string, value: boolean): Thenable<unknown> | undefined {
  if (values.get(key) === value) return undefined;
  values.set(key, value);
  return vscode.commands.executeCommand('setContext', `lm3s.${key}`, value);
}
