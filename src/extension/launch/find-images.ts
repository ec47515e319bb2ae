import { open } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { isArmProgram } from '../../formats/image';

/** The second is for Cargo, whose programs have no extension. */
const PATTERNS = ['**/*.{elf,axf,out,ELF,AXF,OUT}', '**/target/thumbv*/{*,*/examples}/*'];
const EXCLUDED = '**/{node_modules,.git,CMakeFiles}/**';
const MOST_FILES = 2000;

export interface FoundImage {
  readonly uri: vscode.Uri;
  readonly modified: number;
}

/** Undefined unless the file is a readable, linked ARM ELF file. */
export async function inspectElf(uri: vscode.Uri): Promise<FoundImage | undefined> {
  const file = await open(uri.fsPath).catch(() => undefined);
  if (!file) return undefined;
  try {
    const { buffer } = await file.read({ buffer: new Uint8Array(64) });
    return isArmProgram(buffer) ? { uri, modified: (await file.stat()).mtimeMs } : undefined;
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}

function sharedFolders(a: string, b: string): number {
  const [first, second] = [a, b].map((file) => path.dirname(file).split(path.sep));
  const index = first.findIndex((name, depth) => name !== second[depth]);
  return index < 0 ? first.length : index;
}

/** Nearest to the open file first, then newest. With no folder, searches them all. */
export async function findImages(folder: vscode.WorkspaceFolder | undefined): Promise<FoundImage[]> {
  const searches = PATTERNS.map((pattern) =>
    vscode.workspace.findFiles(folder ? new vscode.RelativePattern(folder, pattern) : pattern, EXCLUDED, MOST_FILES),
  );
  const files = new Map((await Promise.all(searches)).flat().map((uri) => [uri.fsPath, uri]));
  const images: FoundImage[] = [];
  for (const uri of files.values()) {
    const image = await inspectElf(uri);
    if (image) images.push(image);
  }
  const edited = vscode.window.activeTextEditor?.document.uri.fsPath;
  const nearness = ({ uri }: FoundImage): number => (edited ? sharedFolders(uri.fsPath, edited) : 0);
  return images.sort((a, b) => nearness(b) - nearness(a) || b.modified - a.modified);
}
