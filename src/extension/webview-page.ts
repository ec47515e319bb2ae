import { readFileSync } from 'node:fs';
import path from 'node:path';

export interface WebviewPage {
  /** The id of its body. */
  readonly id: string;
  /** In dist/panel. */
  readonly script: string;
  /** In media. */
  readonly styles: readonly string[];
}

/**
 * The page of a webview, with its script, styles and font inside. A webview that is closed or moved while it fetches a file
 * holds up VS Code's service worker, and the next one then stays blank for 30 seconds. Nothing here comes from firmware.
 */
export function pageOf({ id, script, styles: sheets }: WebviewPage, extensionPath: string): string {
  const read = (file: string, as: BufferEncoding = 'utf8'): string => readFileSync(path.join(extensionPath, file), as);
  const font = `url(data:font/ttf;base64,${read('dist/panel/codicon.ttf', 'base64')})`;
  const styles =
    read('dist/panel/codicon.css').replace(/url\(.*?\)/, font) + sheets.map((sheet) => read(`media/${sheet}`)).join('');
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; font-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <style nonce="${nonce}">${styles}</style>
  </head>
  <body id="${id}"><script nonce="${nonce}">${read(`dist/panel/${script}`)}</script></body>
</html>`;
}
