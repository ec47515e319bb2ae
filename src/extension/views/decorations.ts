import * as vscode from 'vscode';

const SCHEME = 'lm3s-row';

/** A tree item has no colour or badge of its own, but takes those of its `resourceUri`. */
export const DIMMED = vscode.Uri.from({ scheme: SCHEME, path: '/dimmed' });
export const CHANGED = vscode.Uri.from({ scheme: SCHEME, path: '/changed' });

const DECORATIONS: Record<string, vscode.FileDecoration> = {
  [DIMMED.path]: { color: new vscode.ThemeColor('list.deemphasizedForeground') },
  [CHANGED.path]: { badge: '•', tooltip: 'Has changed' },
};

export function registerDecorations(): vscode.Disposable {
  return vscode.window.registerFileDecorationProvider({
    provideFileDecoration: (uri) => (uri.scheme === SCHEME ? DECORATIONS[uri.path] : undefined),
  });
}
