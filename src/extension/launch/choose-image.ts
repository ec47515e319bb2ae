import path from 'node:path';
import * as vscode from 'vscode';
import { findImages } from './find-images';

const IMAGE_EXTENSIONS = ['elf', 'axf', 'out', 'hex', 'ihex', 'ihx', 'srec', 's19', 's28', 's37', 'mot', 'bin'];
const TITLE = 'Debug in lm3s-sim';

/** The image whose editor is in front. A binary file has a tab, but no text editor. */
export function imageInFront(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom ? input.uri : undefined;
  return uri && IMAGE_EXTENSIONS.includes(path.extname(uri.path).slice(1).toLowerCase()) ? uri : undefined;
}

async function browse(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.Uri | undefined> {
  const filters = { Firmware: IMAGE_EXTENSIONS, 'All Files': ['*'] };
  const options = { title: TITLE, openLabel: 'Debug', defaultUri: folder?.uri, filters };
  return (await vscode.window.showOpenDialog(options))?.[0];
}

/** Asks the user, unless the folder holds exactly one ELF file. */
export async function chooseImage(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.Uri | undefined> {
  const images = await findImages(folder);
  if (images.length === 1) return images[0].uri;
  const items = images.map(({ uri }) => ({
    label: path.basename(uri.fsPath),
    description: path.dirname(vscode.workspace.asRelativePath(uri)).replace(/^\.$/, ''),
    iconPath: new vscode.ThemeIcon('file-binary'),
    uri,
  }));
  const iconPath = new vscode.ThemeIcon('folder-opened');
  const other = { label: 'Browse...', iconPath, uri: undefined, alwaysShow: true };
  const placeHolder =
    images.length > 0
      ? 'Select the firmware to run'
      : 'Found no ARM ELF file. Build your firmware, or browse for an image';
  const options = { title: TITLE, placeHolder, matchOnDescription: true };
  const picked = await vscode.window.showQuickPick([...items, other], options);
  return picked && (picked.uri ?? browse(folder));
}
