import * as vscode from 'vscode';

/** The only folders that the webview can load from. */
export const resourceRoots = (extension: vscode.Uri): vscode.Uri[] =>
  ['dist/panel', 'media'].map((folder) => vscode.Uri.joinPath(extension, folder));

/** It holds nothing that comes from firmware, and allows no inline script or style. */
export function pageOf(webview: vscode.Webview, extension: vscode.Uri): string {
  const address = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(extension, file)).toString();
  const nonce = crypto.randomUUID();
  const own = webview.cspSource;
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${own}; font-src ${own}; script-src 'nonce-${nonce}'`;
  const styles = [
    'dist/panel/codicon.css',
    ...['frame', 'board', 'pins', 'logic', 'loader', 'can'].map((name) => `media/panel/${name}.css`),
  ];
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>LM3S8962</title>
    ${styles.map((file) => `<link rel="stylesheet" href="${address(file)}">`).join('')}
  </head>
  <body><script nonce="${nonce}" src="${address('dist/panel/panel.js')}"></script></body>
</html>`;
}
