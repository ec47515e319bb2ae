import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { AlertEvent } from '../adapter/protocol';
import type { TrackedSession } from './tracked-session';
import type { Sessions } from './sessions';
import { run } from './workbench';

/** How long VS Code gets to open the source and ask for the explanation. */
const BOX_TIMEOUT_MS = 1000;
const [MOST_WAITS, MOST_REPAIRS] = [8, 2];
const [RESTART, SHOW_LINE, SHOW_CONSOLE] = ['Restart', 'Go to Line', 'Show Debug Console'];
const OPEN = 'Open in Browser';

const SHOW_MESSAGE = {
  information: vscode.window.showInformationMessage,
  warning: vscode.window.showWarningMessage,
  error: vscode.window.showErrorMessage,
};

async function show(session: TrackedSession, alert: AlertEvent): Promise<void> {
  const { severity, message, offersRestart, path, line } = alert;
  // The firmware's text must not become a link, which could run a command.
  const text = message.replaceAll('](', '] (');
  const sentence = severity === 'warning' ? text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()) : text;
  // Without a button, a notification shows only its first line.
  const choice = await SHOW_MESSAGE[severity](sentence, offersRestart ? RESTART : path ? SHOW_LINE : SHOW_CONSOLE);
  if (choice === SHOW_CONSOLE) await run('workbench.debug.action.focusRepl');
  if (choice === SHOW_LINE && path) {
    const start = new vscode.Position((line ?? 1) - 1, 0);
    await vscode.window.showTextDocument(vscode.Uri.file(path), { selection: new vscode.Range(start, start) });
  }
  if (choice !== RESTART) return;
  const { id, workspaceFolder, configuration } = session.debugSession;
  if (session.hasEnded) await vscode.debug.startDebugging(workspaceFolder, configuration);
  else await run('workbench.action.debug.restart', undefined, { sessionId: id });
}

/**
 * VS Code explains an exception in a box at its line, but not without source, nor when its Call Stack view races it for
 * the top frame. Selecting that frame again fixes the race; failing that, show a notification.
 */
async function ensureExplained(session: TrackedSession, explanation: string): Promise<void> {
  const { stop } = session;
  let isShown = false;
  const listener = session.onWillShowException(() => (isShown = true));
  const isMissing = async (): Promise<boolean> => {
    await sleep(BOX_TIMEOUT_MS);
    return !isShown && session.stop === stop && !session.hasEnded;
  };
  for (let waits = 0, repairs = 0; await isMissing(); waits++) {
    if (repairs === MOST_REPAIRS || waits === MOST_WAITS) {
      void show(session, { severity: 'error', message: explanation });
      break;
    }
    // On a busy machine, VS Code may not even have chosen the frame yet.
    const item = vscode.debug.activeStackItem;
    if (item?.session.id !== session.debugSession.id || !(item instanceof vscode.DebugStackFrame)) continue;
    await run('workbench.action.debug.callStackTop');
    repairs++;
  }
  listener.dispose();
}

/** Offers the link to a web server in the firmware, when a launch forwards a port to it. */
async function offerWebPage(url: string): Promise<void> {
  if ((await vscode.window.showInformationMessage(`The firmware's web page is at ${url}`, OPEN)) !== OPEN) return;
  // In a remote window, this brings the port to the user's own computer.
  await vscode.env.openExternal(await vscode.env.asExternalUri(vscode.Uri.parse(url)));
}

/** Shows alerts as notifications, since a UART's terminal usually covers the Debug Console. */
export function registerAlerts(sessions: Sessions): void {
  sessions.on('lm3s/alert', (alert, session) => void show(session, alert));
  sessions.on('stopped', ({ reason, text }, session) => {
    if (reason === 'exception' && text) void ensureExplained(session, text);
  });
  sessions.on('lm3s/webPage', ({ url }) => offerWebPage(url));
}
