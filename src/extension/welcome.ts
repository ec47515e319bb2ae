import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { copyExamples } from './copy-examples';
import { run } from './workbench';

const FOLDER_NAME = 'lm3s-examples';
const FIRST_SOURCE = 'hello/hello.c';
const MANUAL_CONTENTS = 'docs/contents.md';
const WALKTHROUGH_TRIES = 30;
const WALKTHROUGH_RETRY_MS = 100;

/** Opening a folder starts a new extension host. This file tells it where to show the first steps. */
const noteFile = (context: vscode.ExtensionContext): string =>
  path.join(context.globalStorageUri.fsPath, 'examples-to-greet');

const isOpen = (folder: string): boolean =>
  vscode.workspace.workspaceFolders?.some(({ uri }) => uri.fsPath === vscode.Uri.file(folder).fsPath) ?? false;

/**
 * VS Code loads walkthroughs just after the first request for one, and until then would open its own.
 * `markStepIncomplete` fails until ours is known, so poll with that.
 */
async function openWalkthrough(
  { extension }: vscode.ExtensionContext,
  step: string,
  { toSide = false } = {},
): Promise<void> {
  const category = `${extension.id}#start`;
  const isKnown = (): Thenable<boolean> =>
    run('welcome.markStepIncomplete', `${category}#${step}`).then(
      () => true,
      () => false,
    );
  for (let tries = 0; tries < WALKTHROUGH_TRIES && !(await isKnown()); tries++) await sleep(WALKTHROUGH_RETRY_MS);
  await run('workbench.action.openWalkthrough', { category, step }, toSide);
}

/** The first example's source, and beside it the walkthrough at its next step. */
async function showFirstSteps(context: vscode.ExtensionContext, folder: string): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(folder, FIRST_SOURCE)), { preview: false });
  await openWalkthrough(context, 'debug', { toSide: true });
}

async function greet(context: vscode.ExtensionContext): Promise<void> {
  const folder = await readFile(noteFile(context), 'utf8').catch(() => undefined);
  if (folder === undefined || !isOpen(folder)) return;
  await rm(noteFile(context), { force: true });
  // The window may have opened on a Welcome page, or on another walkthrough, which ours would not replace.
  const { tabGroups } = vscode.window;
  await tabGroups.close(tabGroups.all.flatMap(({ tabs }) => tabs.filter(({ input, isDirty }) => !input && !isDirty)));
  await showFirstSteps(context, folder);
}

async function chooseFolder(): Promise<string | undefined> {
  const usual = path.join(homedir(), FOLDER_NAME);
  const title = 'Open the lm3s-sim Examples';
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
  if (isOpen(folder)) return showFirstSteps(context, folder);
  await mkdir(context.globalStorageUri.fsPath, { recursive: true });
  await writeFile(noteFile(context), folder);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await run('vscode.openFolder', vscode.Uri.file(folder), { forceNewWindow });
}

async function openManual({ extensionUri }: vscode.ExtensionContext): Promise<void> {
  await run('markdown.showPreview', vscode.Uri.joinPath(extensionUri, MANUAL_CONTENTS));
}

export function registerWelcome(context: vscode.ExtensionContext): void {
  void greet(context);
  context.subscriptions.push(
    vscode.commands.registerCommand('lm3s.openExamples', () => openExamples(context)),
    vscode.commands.registerCommand('lm3s.getStarted', () => openWalkthrough(context, 'examples')),
    vscode.commands.registerCommand('lm3s.openManual', () => openManual(context)),
  );
}
