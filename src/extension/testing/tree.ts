import * as vscode from 'vscode';

const SCRIPTS = '**/*.{lm3s,LM3S}';
/** `lm3s-sim test` skips these too. */
const PASSED_OVER = '**/{node_modules,.*}/**';

/** The scripts in or under these items, in the order shown. */
export function scriptsIn(items: vscode.TestItemCollection | readonly vscode.TestItem[]): vscode.TestItem[] {
  const list: vscode.TestItem[] = [];
  items.forEach((item: vscode.TestItem) => list.push(item));
  list.sort((a, b) => a.label.localeCompare(b.label));
  return list.flatMap((item) => (item.children.size > 0 ? scriptsIn(item.children) : [item]));
}

async function mayHoldScript(uri: vscode.Uri): Promise<boolean> {
  if (/(^|\/)(node_modules|\.[^/]*)\//.test(vscode.workspace.asRelativePath(uri, false))) return false;
  if (/\.lm3s$/i.test(uri.path)) return true;
  const isFolder = ({ type }: vscode.FileStat): boolean => (type & vscode.FileType.Directory) !== 0;
  // It may be gone again.
  return vscode.workspace.fs.stat(uri).then(isFolder, () => false);
}

/** Keeps the workspace's scripts in the Testing view, under their folders. */
export class ScriptTree implements vscode.Disposable {
  private watchers: vscode.Disposable | undefined;
  private searching = Promise.resolve();
  /** A search is queued, and will cover further changes too. A build may make many folders. */
  private isQueued = false;

  constructor(private readonly controller: vscode.TestController) {}

  /** Searches the workspace, and from then on follows it. */
  refresh(): Promise<void> {
    this.watchers ??= this.watch();
    if (this.isQueued) return this.searching;
    this.isQueued = true;
    const search = async (): Promise<void> => {
      this.isQueued = false;
      const found = await vscode.workspace.findFiles(SCRIPTS, PASSED_OVER);
      const ids = new Set(found.map((uri) => this.add(uri).id));
      for (const item of scriptsIn(this.controller.items)) if (!ids.has(item.id)) this.remove(item);
    };
    return (this.searching = this.searching.then(search, search));
  }

  dispose(): void {
    this.watchers?.dispose();
  }

  private watch(): vscode.Disposable {
    // When a folder is copied, moved or deleted, there is an event for it alone, and none for the scripts in it.
    const watcher = vscode.workspace.createFileSystemWatcher('**', false, true, false);
    const holdsScript = (uri: vscode.Uri): boolean =>
      scriptsIn(this.controller.items).some(({ id }) => `${id}/`.startsWith(`${uri}/`));
    return vscode.Disposable.from(
      watcher,
      watcher.onDidCreate(async (uri) => (await mayHoldScript(uri)) && this.refresh()),
      watcher.onDidDelete((uri) => holdsScript(uri) && this.refresh()),
      vscode.workspace.onDidRenameFiles(() => this.refresh()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
    );
  }

  private add(script: vscode.Uri): vscode.TestItem {
    const item = this.itemFor(script, vscode.workspace.asRelativePath(script).split('/'));
    // This puts the button that runs it beside its first line.
    item.range = new vscode.Range(0, 0, 0, 0);
    return item;
  }

  private itemFor(uri: vscode.Uri, names: readonly string[]): vscode.TestItem {
    const { controller } = this;
    const siblings =
      names.length > 1 ? this.itemFor(vscode.Uri.joinPath(uri, '..'), names.slice(0, -1)).children : controller.items;
    const known = siblings.get(String(uri));
    if (known) return known;
    const item = controller.createTestItem(String(uri), names[names.length - 1], uri);
    siblings.add(item);
    return item;
  }

  private remove({ id, parent }: vscode.TestItem): void {
    (parent?.children ?? this.controller.items).delete(id);
    if (parent?.children.size === 0) this.remove(parent);
  }
}
