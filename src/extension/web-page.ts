import * as vscode from 'vscode';
import type { Sessions } from './sessions';

const OPEN = 'Open in Browser';

/** Offers the link to a web server in the firmware, when a launch forwards a port to it. */
export function registerWebPage(sessions: Sessions): void {
  sessions.on('lm3s/webPage', async ({ url }) => {
    if ((await vscode.window.showInformationMessage(`The firmware's web page is at ${url}`, OPEN)) !== OPEN) return;
    // In a remote window, this brings the port to the user's own computer.
    await vscode.env.openExternal(await vscode.env.asExternalUri(vscode.Uri.parse(url)));
  });
}
