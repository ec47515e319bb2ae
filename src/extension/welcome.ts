import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { copyExamples } from './copy-examples';

const FOLDER_NAME = 'lm3s-examples';

async function chooseFolder(): Promise<string | undefined> {
  const usual = path.join(homedir(), FOLDER_NAME);
  const title = 'Open the LM3S8962 Examples';
  const picked = await vscode.window.showQuickPick(
    [
      { label: `$(home) ${existsSync(usual) ? 'Open' : 'Create'} ${FOLDER_NAME}`, description: homedir(), usual },
      { label: '$(folder-opened) Choose another place...', usual: undefined },
    ],
    { title, placeHolder: 'Select where your copy goes' },
  );
  if (!picked || picked.usual) return picked?.usual;
  const options = { title, canSelectFiles: false, canSelectFolders: true, openLabel: `Create ${FOLDER_NAME} Here` };
  const parent = (await vscode.window.showOpenDialog(options))?.[0];
  return parent && path.join(parent.fsPath, FOLDER_NAME);
}

async function openExamples(context: vscode.ExtensionContext): Promise<void> {
  const folder = await chooseFolder();
  if (!folder) return;
  try {
    await copyExamples(context.asAbsolutePath('examples'), folder);
  } catch (error) {
    return void vscode.window.showErrorMessage(`Cannot copy the examples to ${folder}: ${(error as Error).message}`);
  }
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(folder), { forceNewWindow });
}

export function registerWelcome(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand('lm3s.openExamples', () => openExamples(context)),
    vscode.commands.registerCommand('lm3s.getStarted', () =>
      vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
    ),
  );
}
