import * as vscode from 'vscode';

export const run = vscode.commands.executeCommand;

/** Whether the user lets a view open when debugging starts. */
export const opensOnStart = (view: 'panel' | 'peripherals'): boolean =>
  vscode.workspace.getConfiguration('lm3s').get(`${view}.openOnStart`, true);

const values = new Map<string, boolean>();

/** Sets `lm3s.KEY` for the `when` clauses of the manifest. */
export function setContext(key: string, value: boolean): Thenable<unknown> | undefined {
  if (values.get(key) === value) return undefined;
  values.set(key, value);
  return run('setContext', `lm3s.${key}`, value);
}
