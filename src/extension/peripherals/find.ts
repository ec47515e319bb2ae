import * as vscode from 'vscode';
import type { ChipRow } from './rows';
import { describeRow, RowSearch } from './search';

/** Asks for a block, register or field. VS Code's own filter knows neither separate words nor macros. */
export function pickRow(rows: readonly ChipRow[], { ignoreFocusOut = false } = {}): Promise<ChipRow | undefined> {
  const search = new RowSearch(rows);
  const box = vscode.window.createQuickPick<vscode.QuickPickItem & { row: ChipRow }>();
  const list = (query: string): void => {
    box.items = search
      .find(query)
      .map((row) => ({ label: row.name, description: describeRow(row), alwaysShow: true, row }));
  };
  box.placeholder = 'Find a block, register or field by name, macro, address or description';
  box.ignoreFocusOut = ignoreFocusOut;
  box.onDidChangeValue(list);
  list('');
  box.show();
  return new Promise((resolve) => {
    box.onDidAccept(() => {
      // Enter may come before the list for the last key is on show.
      const item = box.selectedItems.find((each) => box.items.includes(each)) ?? box.items.at(0);
      if (!item) return;
      box.hide();
      resolve(item.row);
    });
    box.onDidHide(() => {
      box.dispose();
      resolve(undefined);
    });
  });
}
