import * as vscode from 'vscode';
import { run } from '../workbench';

/** In pixels: an editor area that is smaller than this is not split, since neither half would be of use. */
const LEAST_TO_SPLIT = { width: 700, height: 560 };
const CODE_SHARE = 0.56;
const [COLUMNS, ROWS] = [0, 1];

interface EditorLayout {
  readonly groups: readonly { readonly size?: number }[];
}

/** The size of the only editor group, in the direction in which it would be split. */
async function measure(orientation: number): Promise<number> {
  await run('vscode.setEditorLayout', { orientation, groups: [{}] });
  return (await run<EditorLayout>('vscode.getEditorLayout')).groups[0].size ?? Infinity;
}

/**
 * Makes room for the panel where a stop will not open a source file over it: beside the code, or below it in a narrow
 * window. In a window too small for either, it is a tab among the files.
 */
export async function makeRoom(): Promise<vscode.ViewColumn> {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  const others = all.filter((group) => group !== activeTabGroup);
  if (all.length > 1) return Math.max(...others.map(({ viewColumn }) => viewColumn));
  const isWide = (await measure(COLUMNS)) >= LEAST_TO_SPLIT.width;
  if (!isWide && (await measure(ROWS)) < LEAST_TO_SPLIT.height) return vscode.ViewColumn.One;
  // VS Code would put an editor that is opened to the side of an empty group into that group.
  await run('vscode.setEditorLayout', {
    orientation: isWide ? COLUMNS : ROWS,
    groups: [{ size: CODE_SHARE }, { size: 1 - CODE_SHARE }],
  });
  return vscode.ViewColumn.Two;
}

/**
 * A stop opens its file in the active group unless that is locked. VS Code locks a group that holds only the panel;
 * this locks a shared one, from when the panel activates it until the panel closes.
 */
export function keepUncovered(view: vscode.WebviewPanel): void {
  let lockedColumn: vscode.ViewColumn | undefined;
  view.onDidChangeViewState(() => {
    const { all } = vscode.window.tabGroups;
    const group = all.find(({ viewColumn }) => viewColumn === view.viewColumn);
    if (!view.active || all.length < 2 || !group || group.tabs.length < 2 || lockedColumn === group.viewColumn) return;
    lockedColumn = group.viewColumn;
    void run('workbench.action.lockEditorGroup');
  });
  view.onDidDispose(async () => {
    // The last group is not removed when it is emptied, and would stay locked.
    const isLast = (await run<EditorLayout>('vscode.getEditorLayout')).groups.length === 1;
    if (isLast || vscode.window.tabGroups.activeTabGroup.viewColumn === lockedColumn)
      await run('workbench.action.unlockEditorGroup');
  });
}
